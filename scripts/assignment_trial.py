"""Try `windlib assign` and `windlib mark` on a simulated class, and print the shares as a table.

    python scripts/assignment_trial.py [STUDENTS] [--secret HEX]

The students hand in real files, once for each careful style, each mistake, a pair of mistakes, and
their neighbour's numbers. The class needs 2.3 MB of temporary space for each student.
"""

import argparse
import json
import random
import re
import secrets
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import assignment_solutions as solutions
import numpy as np
import pandas as pd

from windlib._teaching.assign import assign
from windlib._teaching.course import ASSIGNMENTS, stem
from windlib._teaching.mark import mark

Case = tuple[str, Sequence[str], dict[str, float]]  # its name, its mistakes, and the answers


def with_secret(root: Path, secret: str) -> None:
    """So that a trial can be repeated."""
    (root / "teacher-only").mkdir(parents=True)
    stored = {"format": "windlib-secret", "version": 1, "secret": secret}
    (root / "teacher-only/secret.json").write_text(json.dumps(stored))


def solve(folder: Path, name: str) -> list[Case]:
    raw = pd.read_csv(
        folder / f"{stem(name)}.csv", skiprows=[0, 2, 3], index_col=0, na_values="NAN"
    )
    raw.index = pd.to_datetime(raw.index, format="ISO8601")
    sheet = (folder / f"{stem(name)}.ipynb").read_text(encoding="utf-8")
    mistakes = list(ASSIGNMENTS[name].mistakes)
    cases: list[tuple[str, str, list[str]]] = [(f"careful: {s}", s, []) for s in solutions.STYLES]
    chance = random.Random(folder.name)
    habit = chance.choice(solutions.STYLES)
    cases += [(mistake, habit, [mistake]) for mistake in mistakes]
    cases += [("two mistakes", habit, chance.sample(mistakes, 2))]
    with np.errstate(all="ignore"):
        return [
            (case, slips, getattr(solutions, name)(raw, sheet, style, slips))
            for case, style, slips in cases
        ]


def hand_in(root: Path, code: str, name: str, answers: dict[str, float]) -> None:
    """To three significant digits, the fewest that the sheets allow."""
    lines = ["format: windlib-answers 1", f"student: {code}", f"assignment: {name}"]
    lines += [f"{question}: {value:.3g}" for question, value in answers.items()]
    (root / f"handed-in/answers-{name}-{code}.txt").write_text("\n".join(lines))


def trial(root: Path, count: int, secret: str) -> tuple[pd.DataFrame, float]:
    """The share of students with each outcome in each case, and the seconds to assign one."""
    with_secret(root, secret)
    (root / "class.csv").write_text("name\n" + "".join(f"Pupil {i}\n" for i in range(count)))
    start = time.process_time()
    assign(root / "class.csv", root)
    seconds = (time.process_time() - start) / count
    folders = {path.name[-9:]: path for path in sorted((root / "students").iterdir())}
    work = {name: [solve(path, name) for path in folders.values()] for name in ASSIGNMENTS}
    for everyone in work.values():
        for index, cases in enumerate(everyone):
            cases.append(("neighbour", [], everyone[index - 1][0][2]))

    rows = []
    for turn in range(max(len(everyone[0]) for everyone in work.values())):
        due = {
            (code, name): cases[turn]
            for name, everyone in work.items()
            for code, cases in zip(folders, everyone, strict=True)
            if turn < len(cases)
        }
        for (code, name), (_, _, answers) in due.items():
            hand_in(root, code, name, answers)
        mark(root)
        marks = pd.read_csv(root / "marks.csv", index_col="code", keep_default_na=False)
        for (code, name), (case, slips, _) in due.items():
            notes = str(marks.loc[code, f"{name}_notes"])
            likely = re.match(r"likely: ([\w, ]+)", notes)
            named = set(re.findall(r"\w+", likely[1])) if likely else set()
            outcome = {
                "full marks": marks.loc[code, name] == len(ASSIGNMENTS[name].questions),
                "named": bool(named & set(slips)),
                "misnamed": bool(named - set(slips)),
                "suspected": "Pupil" in notes,
            }
            rows.append({"assignment": name, "case": case, **outcome})
    shares = pd.DataFrame(rows).groupby(["assignment", "case"], sort=False).mean()
    return shares.loc[list(ASSIGNMENTS)], seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", nargs="?", type=int, default=200)
    parser.add_argument("--secret", default=secrets.token_hex(8), help="default: a new one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        table, each = trial(Path(scratch), arguments.students, arguments.secret)
    print(f"{arguments.students} students, secret {arguments.secret}, {each:.2f} s to assign each")
    print((100 * table).round(1).to_string())
