"""The figures of book/speed.md, side by side with a peer where there is one.

    python scripts/benchmark.py [PART ...]

Without a part it runs them all, which takes about 25 minutes. Needs Linux.
"""

import argparse
import contextlib
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import psutil

from windlib import datasets
from windlib.book import _notebooks

ROOT = Path(__file__).resolve().parent.parent
DAY = 20 * 86400
HARNESS = """
import re, time
{setup}
start = time.perf_counter()
{job}
seconds, status = time.perf_counter() - start, open("/proc/self/status").read()
print(seconds, int(re.search(r"VmHWM:\\s*(\\d+)", status)[1]) * 1024 / 1e6)
"""
# Times every position of each slider as the widget draws it, in place of the widget.
REDRAWS = """
from windlib.book import _explorer
def _timed(frames, alt):
    import time
    for at, slider in enumerate(frames.sliders.values()):
        for index in range(len(slider.values)):
            indices, start = list(frames.start), time.perf_counter()
            indices[at] = index
            _explorer.encode(frames.at(indices)[0], "png")
            print("redraw", frames.draw.__name__, time.perf_counter() - start)
_explorer._widget = _timed
"""


def race(setup: str, jobs: Mapping[str, str], repeats: int) -> pd.DataFrame:
    """Median seconds and peak megabytes. Each job gets a new process, and the jobs take turns."""

    def run(job: str) -> list[float]:
        code = HARNESS.format(setup=setup, job=job)
        words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
        return [float(word) for word in words[-2:]]

    medians = np.median([[run(job) for job in jobs.values()] for _ in range(repeats)], axis=0)
    return pd.DataFrame(medians, list(jobs), ["seconds", "megabytes"])


def report(work: str, results: pd.DataFrame) -> None:
    for name, (seconds, megabytes) in zip(results.index, results.to_numpy(), strict=True):
        print(f"| {work} | {name} | {seconds:.3g} s | {megabytes:.0f} MB |", flush=True)


@contextlib.contextmanager
def timed(work: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"| {work} | {time.perf_counter() - start:.0f} s |", flush=True)


def write_toa5(path: Path, rows: int) -> None:
    """The bundled USDA record over and over, on a running clock and in the logger's spelling."""
    lines = datasets.example_file("usda").read_text(encoding="ascii").splitlines()
    values = [line.split(",", 2)[2] for line in lines[4:]]
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        print(*lines[:4], sep="\n", file=file)
        for second in range(rows // 20):
            clock = str(pd.Timestamp("2012-06-07") + pd.Timedelta(seconds=second))
            for tick in range(20):
                row, fraction = 20 * second + tick, f"{tick / 20:g}"[1:]
                print(f'"{clock}{fraction}",{row},{values[row % len(values)]}', file=file)


def reading(folder: Path) -> None:
    jobs = {
        "pandas.read_csv": 'pandas.read_csv(path, skiprows=[0, 2, 3], na_values="NAN", '
        'parse_dates=["TIMESTAMP"], date_format="ISO8601", index_col=0)',
        "windlib.read": "windlib.read(path)",
        "windlib summary": 'windlib.cli.main(["summary", path, "--json"])',
    }
    for rows in (DAY // 48, DAY):
        write_toa5(path := folder / "day.dat", rows)
        setup = f"import pandas, windlib.cli, windlib.reading\npath = {str(path)!r}"
        report(f"{rows:,} rows", race(setup, jobs, repeats=7))


def campaign(folder: Path) -> None:
    """Whole programs, imports included, with the memory of all their processes."""
    write_toa5(folder / "first", DAY // 48)
    text = (folder / "first").read_text(encoding="ascii")
    stamps = [f'"2012-06-07 00:{minute:02}' for minute in range(30)]
    minutes = re.split(r'(?="2012-06-07 00:\d\d:00")', text)

    def write(days: range) -> None:
        (folder / "files").mkdir(exist_ok=True)
        for number in range(48 * days.start, 48 * days.stop):
            start = pd.Timestamp("2012-06-01") + pd.Timedelta(minutes=30 * number)
            moved = (
                part.replace(stamp, f'"{start + pd.Timedelta(minutes=i):%Y-%m-%d %H:%M}')
                for i, (stamp, part) in enumerate(zip(stamps, minutes[1:], strict=True))
            )
            (folder / f"files/{number}.dat").write_text(minutes[0] + "".join(moved), "ascii")

    loop = """
import glob, pandas
for path in sorted(glob.glob("files/*")):
    table = pandas.read_csv(path, skiprows=[0, 2, 3], na_values="NAN")
    table[["Ux", "Uy", "Uz", "Ts"]].cov()"""
    ours = ["-m", "windlib", "analyse", "files", "--out", "out", "--heights", "7.11", "--quiet"]
    jobs = {"a pandas loop": ["-c", loop], "windlib analyse": ours}
    write(range(7))
    runs = [[watched(job, folder) for job in jobs.values()] for _ in range(3)]
    report("a week", pd.DataFrame(np.median(runs, axis=0), list(jobs)))
    write(range(7, 30))
    report("a month", pd.DataFrame([watched(ours, folder)], ["windlib analyse"]))


def watched(arguments: list[str], folder: Path) -> tuple[float, float]:
    """Seconds, and the peak megabytes of a process and its children, shared pages counted once."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(
        [sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL
    ) as run:
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [parent := psutil.Process(run.pid), *parent.children()]
                peak = max(peak, sum(each.memory_full_info().pss for each in family))
            with contextlib.suppress(subprocess.TimeoutExpired):
                run.wait(0.5)
    if run.returncode:
        raise subprocess.CalledProcessError(run.returncode, arguments)
    return time.perf_counter() - start, peak / 1e6


def synthesis(_folder: Path) -> None:
    ours = """synthesis.multipoint(T, nt / T, lambda n: spectra.kaimal(n, 2.1, 340.2, 10),
    {}, rng=0)"""
    forms = {
        "windlib, told the separations": "lambda n, r: coherence_models.iec_root(n, r, 10), "
        "separation=gap",
        "windlib, any coherence": "lambda n: coherence_models.iec_root(n, gap, 10)",
    }
    jobs = {name: ours.format(form) for name, form in forms.items()}
    theirs = "gen_turb(grid, T=T, nt=nt, u_ref=10, z_ref=90, seed=0, nf_chunk={})"
    for across, up, steps in [(7, 4, 7200), (15, 15, 2400)]:
        setup = f"""
import numpy as np
from pyconturb import gen_spat_grid, gen_turb
from windlib import coherence_models, spectra, synthesis
T, nt = {steps} / 4, {steps}
grid = gen_spat_grid(10.0 * np.arange({across}), 60 + 10.0 * np.arange({up}), comps=[0])
y, z = grid.loc[["y", "z"]].to_numpy(float)
gap = np.hypot(np.subtract.outer(y, y), np.subtract.outer(z, z))"""
        chunks = {f"pyconturb, nf_chunk={n}": theirs.format(n) for n in (16, 64, 256, 1024, 4096)}
        results = race(setup, jobs | chunks, repeats=5)
        best, leanest = results.loc[list(chunks)].idxmin()
        shown = results.loc[list(dict.fromkeys([best, leanest, *jobs]))]
        report(f"{across * up} points, {steps:,} steps", shown)


def coherence(_folder: Path) -> None:
    setup = """
import itertools, numpy as np
from scipy import signal
from windlib import coherence
records = np.random.default_rng(0).normal(size=(28, 7200))"""
    jobs = {
        "scipy.signal.coherence": "[signal.coherence(a, b, 4, nperseg=512, detrend='linear') "
        "for a, b in itertools.combinations(records, 2)]",
        "windlib": "coherence.estimate(records, 4, segment_duration=128)",
    }
    report("378 pairs", race(setup, jobs, repeats=5))


def book(folder: Path) -> None:
    for name in ("book", "data", "notebooks", "windlib"):
        shutil.copytree(ROOT / name, folder / name)
    for path in filter(Path.is_file, ROOT.iterdir()):
        shutil.copy(path, folder)
    command = [str(Path(sys.executable).with_name("jupyter-book")), "build", "-W", "-n", "."]
    for work in ("cold build", "after a prose edit"):
        with timed(work):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        notebook = _notebooks.read(path := folder / "notebooks/naito.ipynb")
        notebook.cells[0].source += "\n\nOne more sentence."
        nbformat.write(notebook, path)


def lectures(_folder: Path) -> None:
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        with timed(path.stem):
            _notebooks.execute(path, "widgets")


def tests(_folder: Path) -> None:
    for work, paths in [("pytest tests/science", ["tests/science"]), ("make test", [])]:
        with timed(work):
            command = [sys.executable, "-m", "pytest", *paths]
            subprocess.run(command, cwd=ROOT, check=True, capture_output=True)


def explorers(folder: Path) -> None:
    rows = []
    for source in sorted((ROOT / "notebooks").glob("*.ipynb")):
        notebook = _notebooks.read(source)
        notebook.cells.insert(0, nbformat.v4.new_code_cell(REDRAWS))
        nbformat.write(notebook, folder / source.name)
        text = str(_notebooks.execute(folder / source.name, "widgets"))
        found = re.findall(r"redraw (draw\w*) ([\d.]+)", text)
        rows += [(f"{source.stem} {name}", float(seconds)) for name, seconds in found]
    times = pd.DataFrame(rows, columns=["explorer", "seconds"]).groupby("explorer").seconds
    table = times.agg(["median", "max", "count"]).sort_values("median")
    print(
        table.round(2).to_string(), f"\n{sum(s > 0.3 for _, s in rows)} of {len(rows)} over 0.3 s"
    )


def main() -> None:
    jobs = [reading, campaign, synthesis, coherence, book, lectures, explorers, tests]
    parts = {job.__name__: job for job in jobs}
    parser = argparse.ArgumentParser(description="Measure the figures of book/speed.md.")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; default: all")
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"no benchmark {unknown.pop()!r}")
    for name in names:
        print(f"\n## {name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
