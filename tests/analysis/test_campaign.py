"""``windlib analyse`` as a whole: its faults, its files and its report."""

import csv
import gzip
import re
import tracemalloc

import pandas as pd
import pytest
from sonics import save, sonic
from support import ROOT, python

from windlib import analyse, analysis, cli, datasets
from windlib.analysis import _output, _rows

WIND = sonic()


def run(capsys, *words):
    status = cli.main(["analyse", *map(str, words)])
    return status, *capsys.readouterr()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr("windlib.analysis._report._figure", lambda *arguments: "")


def test_bad_files_get_a_row_and_no_input_changes(tmp_path, capsys, no_figures):
    folder = save(tmp_path / "in", good=WIND)
    WIND.to_csv(folder / "timeless.csv", index=False)
    (folder / "empty.dat").touch()
    (folder / "cut.gz").write_bytes(gzip.compress(WIND.to_csv().encode())[:9000])
    (folder / "noise.bin").write_bytes(bytes(range(256)) * 9)
    (folder / "README.md").write_text("About the site")
    before = contents(folder)
    for _ in range(2):  # the second run must not take the first one's table for a record
        status, out, err = run(capsys, folder, "--out", folder / "out")
        table = pd.read_csv(folder / "out/periods.csv", index_col=0)
        assert table.n_samples.to_dict() == {"good.csv": 2400} | dict.fromkeys(
            ["cut.gz", "empty.dat", "noise.bin", "timeless.csv"], 0
        )
    assert status == 0
    assert "--rate HZ" in table.status["timeless.csv"]
    assert "1 row with wind; 4 files not analysed" in out
    assert "5/5" in err
    assert "README.md" in err
    assert {path: path.read_bytes() for path in before} == before


def test_a_folder_without_wind_exits_with_1(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("x,y\n1,2\n")
    assert run(capsys, tmp_path / "*.csv", "--out", tmp_path / "out")[0] == 1
    assert "No period could be analysed" in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--minutes", "0"], "minutes must be positive"),
        (["--rate", "-1"], "rate must be"),
        (["--sensor", "9"], "sensor '9' is none of 'wind'"),
        (["--displacement", "-2"], "displacement must not be negative"),
        (["--north-offset", "999"], "north_offset must be a bearing"),
    ],
)
def test_a_wrong_argument_is_no_files_fault(tmp_path, capsys, words, message):
    status, _, err = run(capsys, save(tmp_path / "in", a=WIND), "--out", tmp_path / "out", *words)
    assert status == 2
    assert message in err
    assert not (tmp_path / "out/periods.csv").exists()


def test_a_users_own_file_is_never_overwritten(tmp_path, capsys):
    before = contents(save(tmp_path, periods=WIND, other=WIND))
    assert "one of the inputs" in run(capsys, tmp_path, "--out", tmp_path)[2]
    assert "not from an earlier" in run(capsys, tmp_path / "other.csv", "--out", tmp_path)[2]
    assert "it is a file" in run(capsys, tmp_path, "--out", tmp_path / "other.csv")[2]
    assert "no such file" in run(capsys, tmp_path / "none", "--out", tmp_path / "out")[2]
    assert contents(tmp_path) == before


def test_a_failure_while_writing_leaves_the_last_output(tmp_path, monkeypatch, no_figures):
    analyse(WIND, tmp_path)
    before, write = contents(tmp_path), type(tmp_path).write_bytes

    def full_disk(path, content):
        if content.startswith(b"<!doctype"):
            write(path, content[:20])
            raise OSError("No space left on device")
        return write(path, content)

    monkeypatch.setattr(type(tmp_path), "write_bytes", full_disk)
    with pytest.raises(OSError, match="No space"):
        analyse(sonic(seed=1), tmp_path)
    assert contents(tmp_path) == before


def test_without_matplotlib_the_table_is_written_and_the_extra_named(tmp_path):
    (tmp_path / "report.html").write_text(_output.MARK)
    words = ["analyze", "data/usda", "--out", str(tmp_path)]
    code = (
        f"import sys; sys.modules['matplotlib'] = None; from windlib import cli; cli.main({words})"
    )
    assert "[notebooks]" in python(ROOT, "-c", code).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["periods.csv"]


def test_reading_ahead_in_other_processes_changes_nothing(tmp_path):
    hour = sonic(60)
    folder = save(tmp_path, **{f"f{i}": hour[1800 * i : 1800 * (i + 1)] for i in range(8)})
    (folder / "f3x.csv").write_text("nothing")
    done = python(ROOT, "-m", "windlib", "analyse", folder, "--out", tmp_path / "o", "--quiet")
    assert done.returncode == 0, done.stderr
    found, whole = pd.read_csv(tmp_path / "o/periods.csv"), analyse(hour)
    assert found.tke[:2].tolist() == pytest.approx(whole.tke.tolist(), rel=1e-6)
    assert found.file.tolist() == ["f0.csv", "f4.csv", "f3x.csv"]


def test_periods_that_stay_incomplete_do_not_pile_up_in_memory(tmp_path, monkeypatch):
    # Each reading thread has a buffer of 4 MB, and whether two overlap is chance.
    monkeypatch.setattr("windlib.analysis._files._pool", lambda: None)

    def peak(count):
        bursts = {f"f{i}": WIND.shift(freq=f"{30 * i}min") for i in range(count)}
        folder = save(tmp_path / str(count), **bursts)
        tracemalloc.start()
        assert sum(1 for _ in analysis.periods(folder)) == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    one_file = 7 * 8 * len(WIND)
    assert peak(30) - peak(6) < 12 * one_file


def test_names_stay_text_in_the_table_and_the_page(tmp_path):
    names = ["=1+1", "@a", "-2", "a&amp;b"]
    stations = pd.concat(WIND[:400].assign(station=name) for name in ["<b>$x^$", "=cmd"])
    folder = save(tmp_path / "in", **{name: sonic(2, seed=i) for i, name in enumerate(names)})
    save(folder, stations=stations)
    (folder / "columns.csv").write_text("<script>alert(1)</script>,b\n1,2\n")
    table = analyse(folder, tmp_path)
    assert {f"{name}.csv" for name in names} <= set(table.file)
    with (tmp_path / "periods.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {"'=1+1.csv", "'@a.csv", "'-2.csv", "a&amp;b.csv"} <= {row["file"] for row in rows}
    assert [cell for row in rows for cell in row.values() if cell.startswith(("=", "@"))] == []
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "<b>" not in page
    assert "&lt;script&gt;" in page


def test_the_report_of_a_full_record_has_every_figure_and_needs_no_network(tmp_path):
    places = {"10m": (0, 0), "10m 2": (14, 0), "10m 4": (2, 8), "10m 5": (16, 10)}
    places |= {"5m": (0, 0), "20m": (0, 0)}
    table = analyse(
        datasets.example_file("masts"), tmp_path, places=places, book="https://example.org/b/"
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count('<img src="data:image/') == 9
    assert "is not on it" not in page
    chapters = ["mitsuta", "naito", "maruyama", "ishizaki", "hibi"]
    assert re.findall(r'(?:href|src)="(?!data:)(.*?)"', page) == [
        "periods.csv",
        *(f"https://example.org/b/notebooks/{name}.html" for name in chapters),
    ]
    assert set(table) == set(_rows.COLUMNS)


def test_the_report_of_ten_minute_means_says_what_they_lack(tmp_path):
    analyse(datasets.example_file("mast"), tmp_path, minutes=720)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("<img") == 7
    assert "This needs samples of all three components" in page
    assert "Your site is not on it: that needs samples" in page


def test_the_manual_names_every_column():
    manual = (ROOT / "book/analysis.md").read_text(encoding="utf-8")
    stems = {re.sub(r"^(above|beside)_|(?<!band)_(low|high)$", "", name) for name in _rows.COLUMNS}
    assert [name for name in stems if f"`{name}`" not in manual] == []


def broken(*arguments):
    raise KeyError("surprise")


def test_a_figure_that_fails_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr("windlib.analysis._report._STUDIES", {})
    monkeypatch.setattr("windlib.analysis._plots.daily_cycle", broken)
    analyse(WIND, tmp_path, heights=3)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "This could not be drawn: KeyError" in page
    assert page.count("<img") == 3
    assert "1 period of up to 30 minutes, starting at 2024-05-01 10:00" in page


def test_neither_a_step_nor_the_report_can_cost_the_table(tmp_path, monkeypatch):
    monkeypatch.setattr("windlib.analysis._report.page", broken)
    monkeypatch.setattr("windlib.analysis._eddies.scales_of", broken)
    with pytest.warns(UserWarning, match="the report failed"):
        analyse(WIND, tmp_path)
    (row,) = pd.read_csv(tmp_path / "periods.csv").itertuples()
    assert row.n_samples == 2400
    assert "KeyError" in row.status


@pytest.mark.parametrize(
    ("names", "rows", "value", "remark"),
    [
        (["u (m/s)"], slice(None), 1.5, "one value of u lasts"),
        (["u (m/s)", "v (m/s)"], slice(500, 700), 3, "one value of u, v lasts"),
        (["u (m/s)", "v (m/s)"], slice(None), 0, "no gust factor: it is calm"),
        (["u (m/s)"], slice(None, None, 300), 40, "spikes that were kept"),
        (["u (m/s)"], slice(None, None, 10), float("nan"), "no 3 s are free of gaps"),
    ],
)
def test_status_tells_of_a_faulty_channel(names, rows, value, remark):
    faulty = WIND.copy()
    faulty.loc[faulty.index[rows], names] = value
    assert remark in analyse(faulty).status[0]
    assert remark not in analyse(WIND).status[0]
    assert "spikes" not in analyse(faulty, drop_spikes=True).status[0]


def test_a_stuck_vane_is_told():
    cup = pd.DataFrame({"speed (m/s)": WIND["u (m/s)"], "direction": 200.0})
    assert "one value of direction lasts" in analyse(cup).status[0]


def test_flags_as_words():
    flagged = WIND.assign(flag=["OK"] * 2390 + ["ice"] * 7 + ["rain"] * 3)
    (row,) = analyse(flagged, drop_flags=["hail", " ice"]).itertuples()
    assert (row.n_flagged, row.n_dropped) == (10, 7)


def test_arguments_that_miss_their_aim_are_warned_of():
    with pytest.warns(UserWarning, match="no row is dropped"):
        analyse(WIND, drop_flags=[64])
    cup = pd.DataFrame({"speed (m/s)": WIND["u (m/s)"], "direction": 200.0})
    with pytest.warns(UserWarning, match="also turns by 150°"):
        assert analyse(cup, north_offset=240).direction[0] == pytest.approx(350)
