"""What students receive, and what a second run does."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from support import ROOT, edit, python

import windlib
from windlib._teaching import assign, folder, key, site
from windlib._teaching.course import ASSIGNMENTS, stem
from windlib.cli import main

pytestmark = pytest.mark.xdist_group("teaching")


def contents(root):
    return {p.relative_to(root): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def again(root):
    return main(["assign", str(root / "class.csv"), str(root)])


def test_everyone_has_a_safe_folder_and_records_of_their_own(assigned):
    folders = sorted((assigned / "students").iterdir())
    names = ["1-1-b-x-code_00126", "Anna-Berg_00123", "Anna-Berg_00124", "山田-太郎_00125"]
    assert [path.name[:-10] for path in folders] == names
    assert [len(list(path.iterdir())) for path in folders] == [6] * 4
    records = [path.read_bytes() for path in assigned.glob("students/*/*.csv")]
    assert len(set(records)) == 12
    assert all(b"SYNTHETIC" in record[:30] and len(record) < 2e6 for record in records)


@pytest.mark.parametrize(("name", "rows"), [("fluxes", 18000), ("spectra", 18000), ("load", 2016)])
def test_a_notebook_runs_as_handed_out(assigned, tmp_path, monkeypatch, name, rows):
    import matplotlib
    import nbformat

    matplotlib.use("agg")
    student = folder.students(assigned)[0]
    monkeypatch.chdir(shutil.copytree(assigned / "students" / student.folder, tmp_path / "mine"))
    notebook, names = nbformat.read(f"{stem(name)}.ipynb", 4), {}
    nbformat.validate(notebook)
    assert "\n\n    Student: =1+1;<b>../$x$ <<code>>\n" in notebook.cells[0].source
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    assert len(names["raw"]) == rows
    assert f"{rows:,} rows" in str(windlib.read(f"{stem(name)}.csv"))
    page = "".join(cell.source for cell in notebook.cells)
    assert re.findall(r"\| `(\w+)` \|", page) == list(ASSIGNMENTS[name].questions)

    right = {question: value for question, (_, value, _) in student.keys[name].answers.items()}
    exec(notebook.cells[-1].source, names | right)
    shutil.copytree(assigned / "teacher-only", tmp_path / "teacher-only")
    shutil.copytree(".", tmp_path / "handed-in")
    assert main(["mark", str(tmp_path)]) == 0
    assert pd.read_csv(tmp_path / "marks.csv", index_col="code").total[student.code] == 8


def test_another_secret_gives_the_same_student_another_site(tmp_path):
    (tmp_path / "class.csv").write_text("name\nAnna Berg\n")
    absent = "import sys; sys.modules |= dict.fromkeys(['matplotlib', 'IPython', 'nbformat'])"
    commands = f"main(['assign', {str(tmp_path / 'class.csv')!r}, a]) or main(['mark', a])"
    code = f"{absent}; from windlib.cli import main; a = sys.argv[1]; sys.exit({commands})"
    assert python(ROOT, "-c", code, tmp_path / "a").returncode == 0  # with the core install
    assign.assign(tmp_path / "class.csv", tmp_path / "b")
    (one,), (other,) = (folder.students(tmp_path / name) for name in "ab")
    assert one.code != other.code
    assert all(one.keys[name].answers != other.keys[name].answers for name in ASSIGNMENTS)


def test_nothing_handed_out_holds_the_secret_or_an_answer(assigned):
    for student in folder.students(assigned):
        for name, stored in student.keys.items():
            path = assigned / "students" / student.folder / f"{stem(name)}.ipynb"
            seen = path.read_text("utf-8") + path.with_suffix(".csv").read_text()[:200]
            assert "5ec2e7" not in seen
            numbers = {float(number) for number in re.findall(r"\d+\.?\d*", seen)}
            assert not numbers & {float(f"{abs(a[1]):.5g}") for a in stored.answers.values()}


def test_a_second_run_adds_the_late_joiner_and_changes_nothing(root, capsys):
    next(root.glob("students/Anna*/1-fluxes.ipynb")).write_text("my work")
    header, *rows = (root / "class.csv").read_text("utf-8").replace("00", "").splitlines()
    late = "\n".join([header, "Anna Berg,99,", *rows[::-1]])
    (root / "class.csv").write_text(late, encoding="utf-16")
    before = contents(root)
    assert again(root) == 0
    assert "1 new, and 4 left" in capsys.readouterr().out
    after = contents(root)
    assert before.items() <= after.items()
    assert ["Anna-Berg_99_" in str(path) for path in after.keys() - before.keys()] == [True] * 7


def test_an_interrupted_run_is_completed(root, monkeypatch):
    whole, last = contents(root), folder.students(root)[-1].folder
    shutil.rmtree(root / "students" / last)
    (root / f"teacher-only/keys/{last}.json").unlink()

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(assign.sheet, "notebook", interrupt)
        assert again(root) == 130
    assert again(root) == 0
    assert contents(root) == whole


def test_a_record_that_cannot_be_made_again_is_not_replaced_by_another(root, monkeypatch, capsys):
    (path := next(root.glob("students/*/3-load.csv"))).unlink()
    monkeypatch.setattr(site, "RHO_CP", 1000)  # as a later version might
    assert again(root) == 0
    assert "its key is still good" in capsys.readouterr().err
    assert not path.exists()


def test_a_lost_secret_or_a_newer_key_stops_the_command(root, capsys):
    (root / "teacher-only/secret.json").unlink()
    assert again(root) == 2
    assert "secret.json is missing" in capsys.readouterr().err
    edit(path := next(root.glob("teacher-only/keys/*")), '"version": 1', '"version": 2')
    assert again(root) == main(["mark", str(root)]) == 2
    assert capsys.readouterr().err.count("version 2, and this windlib reads 1") == 2
    path.write_text(json.dumps({"format": "windlib-key", "version": 1}))
    assert main(["mark", str(root)]) == 2
    assert "is damaged" in capsys.readouterr().err


def test_the_rule_for_tolerances():
    assert key.accepted([100, 96, 106], None) == [96 - 5 - 2, 100, 106 + 5 + 2]
    assert key.accepted([-50, -50], None) == [-51, -50, -49]
    north = key.Key("", {}, {"direction": key.accepted([359.5], 1)}, {})
    assert [north.accepts("direction", x) for x in (0.3, -1, 0.7, 180)] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(("heat", "shear", "psi"), [(200, 0.743, 0.367), (-40, 1.143, -0.143)])
def test_a_site_obeys_similarity(heat, shear, psi):
    """At 8 m with u* = 0.5 m/s and 20 °C, so that z/L is -0.143 and 0.029."""
    zeta, rng = -8 * 0.4 * 9.81 * heat / 1200 / (0.5**3 * 293.15), np.random.default_rng(0)
    place = site.Site(roughness=0.03, gustiness=2.5, decay=24, lean=7.5)
    runs = [place.winds(rng, np.array([8.0]), 0.5, heat, 20)[:, 0] for _ in range(12)]
    covariance, speed = np.mean([np.cov(run) for run in runs], 0), runs[0][0].mean()
    assert speed == pytest.approx(0.5 / 0.4 * (np.log(8 / 0.03) - psi), rel=0.01)
    assert covariance[0, 2] == pytest.approx(-0.25, rel=0.1)
    assert 1200 * covariance[2, 3] == pytest.approx(heat, rel=0.1)
    stirred = (1 - 3 * min(zeta, 0)) ** (1 / 3)
    assert covariance[0, 0] ** 0.5 == pytest.approx(2.5 * 0.5 * stirred, rel=0.1)
    assert covariance[2, 2] ** 0.5 == pytest.approx(1.25 * 0.5 * stirred, rel=0.1)
    n = np.arange(2000, 6000) / 1800
    density = np.mean([2 * abs(np.fft.rfft(r[0])[2000:6000]) ** 2 / 18000 / 10 for r in runs], 0)
    dissipation = 2 * np.pi / speed * (np.mean(n ** (5 / 3) * density) / 0.55) ** 1.5
    assert dissipation == pytest.approx(0.5**3 / (0.4 * 8) * (shear - zeta), rel=0.1)


def test_the_labs_example_comes_from_the_same_generator():
    import lab_example

    made = lab_example.logged(np.random.default_rng(0))
    np.testing.assert_allclose(made, pd.read_csv(lab_example.TARGET, index_col=0), atol=0.00501)


def test_the_guides_plans_and_rubric_add_up():
    guide = (ROOT / "book/guide.md").read_text(encoding="utf-8")
    tables = [table for table in re.findall(r"(?m)(?:^\|.*\n)+", guide) if "**Total**" in table]
    assert len(tables) == 4
    for table in tables:
        *rows, totals = (line.split("|") for line in table.splitlines()[2:])
        for column, cell in enumerate(totals):
            if re.search(r"\d", cell):
                assert sum(float(row[column]) for row in rows) == float(cell.strip(" *"))
