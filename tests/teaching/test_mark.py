"""Marks and feedback for files as they come back from a class."""

import csv
import json
import math
import os
import shutil
import zipfile
from pathlib import Path

import assignment_solutions
import assignment_trial
import openpyxl
import pandas as pd
import pytest
from scipy import signal

from windlib._teaching import folder, judge
from windlib._teaching.course import ASSIGNMENTS
from windlib._teaching.key import Key
from windlib.cli import main

pytestmark = pytest.mark.xdist_group("teaching")


@pytest.fixture
def root(assigned, tmp_path):
    shutil.copytree(assigned / "teacher-only", tmp_path / "teacher-only")
    (tmp_path / "handed-in").mkdir()
    return tmp_path


@pytest.fixture(scope="module")
def pupils(assigned):
    """The one with the odd name, two Annas and Yamada."""
    return folder.students(assigned)


def written(student, name="fluxes", source=None, **changes):
    right = {question: a[1] for question, a in (source or student).keys[name].answers.items()}
    lines = [f"{question}: {value}" for question, value in (right | changes).items()]
    head = ["format: windlib-answers 1", f"student: {student.code}", f"assignment: {name}"]
    return "\n".join(head + lines)


def hand_in(root, name, content, encoding="utf-8"):
    (path := root / "handed-in" / name).parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return path


def marked(root, *flags):
    assert main(["mark", str(root), *flags]) == 0
    with (root / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["code"]: row for row in csv.DictReader(file)}


def feedback(root, student, name="1-fluxes"):
    return " ".join((root / "feedback" / student.folder / f"{name}.txt").read_text("utf-8").split())


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_independent_solutions_get_their_due(assigned, root, pupils, name):
    student = pupils[1]
    for case, slips, answers in assignment_trial.solve(
        assigned / "students" / student.folder, name
    ):
        assignment_trial.hand_in(root, student.code, name, answers)
        row = marked(root)[student.code]
        assert (row[name] == "8") == (not slips), case
        if case in ("no_rotation", "spikes", "root", "squared", "unit"):
            told = feedback(root, student, assignment_trial.stem(name))
            assert ASSIGNMENTS[name].mistakes[case] in told


@pytest.mark.parametrize("band", [(0.5, 1), (1, 1.5), (2.5, 3), (0.5, 3)])
def test_any_band_that_the_sheet_allows_gives_the_dissipation(assigned, pupils, band):
    for student in pupils:
        path = assigned / "students" / student.folder / "2-spectra.csv"
        raw = pd.read_csv(path, skiprows=[0, 2, 3], index_col=0, na_values="NAN")
        u, _ = assignment_solutions._two_series(raw, "lecture", [])
        n, density = signal.periodogram(u, 10)
        level = (n ** (5 / 3) * density)[(n >= band[0]) & (n <= band[1])].mean()
        dissipation = 2 * math.pi / u.mean() * (level / 0.55) ** 1.5
        assert student.keys["spectra"].accepts("dissipation", dissipation)


def test_an_error_is_charged_once(root, pupils):
    key = pupils[1].keys["fluxes"].answers
    wrong = {"friction_velocity": 2 * key["friction_velocity"][1]}
    for times, marks in [(2**3, "7"), (2**2, "6")]:
        length = times * key["obukhov_length"][1]
        hand_in(root, "a.txt", written(pupils[1], **wrong, obukhov_length=length))
        assert marked(root)[pupils[1].code]["fluxes"] == marks


def test_a_wrong_answer_without_a_known_cause_gets_a_hint(root, pupils):
    assert all(a.hints.keys() == a.questions.keys() for a in ASSIGNMENTS.values())
    hand_in(root, "a.txt", written(pupils[1], tilt=45))
    marked(root)
    told, hints = feedback(root, pupils[1]), ASSIGNMENTS["fluxes"].hints
    assert [name for name, hint in hints.items() if hint in told] == ["tilt"]


def test_a_near_miss_is_not_blamed_on_a_mistake_that_changes_other_answers():
    right = {"dissipation": 1.0, "kolmogorov_length": 1.0, "decay": 20.0}
    ranges = {name: [0.9 * x, x, 1.1 * x] for name, x in right.items()}
    key = Key("", {}, ranges, {"root": [right | {"decay": 10.0}]})
    assert judge.mistakes(key, right | {"dissipation": 1.15, "kolmogorov_length": 0.89}) == []
    assert judge.mistakes(key, right | {"decay": 10.5}) == ["root"]


def test_a_whole_folder_handed_in_does_not_make_later_assignments_due(assigned, root, pupils):
    anna = pupils[1]
    shutil.copytree(assigned / "students" / anna.folder, root / "handed-in/mine")
    hand_in(root, "mine/answers.txt", written(anna))
    hand_in(root, "mine/blank.txt", "\n".join(written(anna, "load").splitlines()[:3]))
    row = marked(root)[anna.code]
    assert [row[f"{name}_status"] for name in ASSIGNMENTS] == ["marked", "", ""]
    assert {path.name for path in root.glob("feedback/*/*")} == {"1-fluxes.txt"}


def test_a_bad_file_stops_nothing(root, pupils, capsys):
    odd, anna, namesake, yamada = pupils
    hand_in(root, "anything.txt", written(anna, tilt="steep"), "utf-16")
    hand_in(root, f"answers-fluxes-{namesake.code}.txt", bytes(range(256)))
    hand_in(root, "山田 太郎_81_assignsubmission_file_/report.pdf", "%PDF-1.7")
    hand_in(root, "broken.zip", b"PK\x03\x04")
    hand_in(root, ".DS_Store", b"\0")
    rows = marked(root)
    found = [(rows[s.code]["fluxes"], rows[s.code]["fluxes_status"]) for s in pupils]
    assert found == [("", "missing"), ("7", "marked"), ("", "unreadable"), ("", "unreadable")]
    assert rows[anna.code]["spectra_status"] == ""  # not yet due
    assert '"steep" is not a number' in feedback(root, anna)
    assert "not plain text" in feedback(root, yamada)
    assert "No answers were marked" in feedback(root, odd)
    complaints = capsys.readouterr().err
    assert "broken.zip was not marked" in complaints
    assert "DS_Store" not in complaints


def test_notebooks_documents_and_archives_are_read_and_never_run(root, pupils):
    trap = f"open({str(root / 'ran')!r}, 'w')"
    cell = {"source": trap, "outputs": [{"text": written(pupils[0]).splitlines(keepends=True)}]}
    hand_in(root, "work.ipynb", json.dumps({"cells": [cell]}))
    hand_in(root, "work.py", trap)
    with zipfile.ZipFile(root / "handed-in/work.docx", "w") as archive:
        lines = (f"<w:p><w:t>{line}</w:t></w:p>" for line in written(pupils[1]).splitlines())
        archive.writestr("word/document.xml", "<w:body>" + "".join(lines))
    with zipfile.ZipFile(root / "handed-in/all.zip", "w") as archive:
        archive.writestr("../../berganna_17_4411_answers.txt", written(pupils[2]))
        archive.writestr("onlinetext.html", "<p>" + written(pupils[3]).replace("\n", "<br>"))
    assert [row["fluxes"] for row in marked(root).values()] == ["8"] * 4
    assert not (root / "ran").exists()


def test_the_latest_file_counts_and_not_the_best(root, pupils):
    anna = pupils[1]
    os.utime(hand_in(root, "z.txt", written(anna)), (1e9, 1e9))
    hand_in(root, "a.txt", written(anna, tilt=45))
    hand_in(root, "blank.txt", "\n".join(written(anna).splitlines()[:3]))
    row = marked(root)[anna.code]
    assert row["fluxes"] == "7"
    assert "marked handed-in/a.txt, and not handed-in/z.txt" in row["fluxes_notes"]


@pytest.mark.parametrize("how", ["numbers", "whole file"])
def test_only_the_teacher_learns_whose_answers_they_are(root, pupils, how):
    anna, yamada = pupils[1], pupils[3]
    hand_in(root, "Anna Berg_1/answers.txt", written(anna))
    copy = written(yamada if how == "numbers" else anna, source=anna)
    hand_in(root, "山田 太郎_2/answers.txt", copy)
    rows = marked(root)
    assert (rows[anna.code]["fluxes"], rows[anna.code]["fluxes_notes"]) == ("8", "")
    assert int(rows[yamada.code]["fluxes"]) < 5
    assert "Anna Berg (00123)" in rows[yamada.code]["fluxes_notes"]
    assert "do not fit your record" in feedback(root, yamada)
    assert "Anna" not in feedback(root, yamada)
    assert anna.code not in feedback(root, yamada)


def test_the_key_is_revealed_only_on_request_and_only_after_handing_in(root, pupils):
    anna, late = pupils[1:3]
    hand_in(root, "a.txt", written(anna, sigma_u=9))
    right = f"{anna.keys['fluxes'].answers['sigma_u'][1]:.4g}"
    marked(root)
    assert right not in feedback(root, anna)
    marked(root, "--reveal")
    assert f"key: {right}" in feedback(root, anna)
    assert "key:" not in feedback(root, late)


def test_names_stay_text(root, pupils):
    name = pupils[0].person.name
    assert marked(root)[pupils[0].code]["name"] == f"'{name}"
    assert (root / "marks.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(openpyxl.load_workbook(root / "marks.xlsx").active.rows)
    assert [(c.value, c.data_type) for c in rows[1][:2]] == [(name, "s"), ("00126", "s")]
    assert rows[4][0].value == "山田 太郎"


def test_what_the_teacher_edited_is_kept(root, pupils, capsys):
    hand_in(root, "a.txt", written(pupils[1]))
    marked(root)
    edited = [root / "marks.csv", root / "feedback" / pupils[1].folder / "1-fluxes.txt"]
    for path in edited:
        path.write_text("mine")
    for student in pupils[2:]:
        hand_in(root, f"{student.code}.txt", written(student))
        assert main(["mark", str(root)]) == 0
    assert [path.read_text() for path in edited] == ["mine"] * 2
    assert "The new one is marks-2.csv" in capsys.readouterr().err
    assert sorted(p.name for p in root.glob("marks*")) == ["marks-2.csv", "marks.csv", "marks.xlsx"]
    assert (root / "marks-2.csv").read_text("utf-8").count('"marked"') == 3


def test_a_class_of_format_1_keeps_its_marks(tmp_path):
    """Never regenerate the folder. Each answer file says what it should get, and why."""
    root = shutil.copytree(Path(__file__).parent / "version1", tmp_path / "class")
    (row,) = marked(root).values()
    assert [row[name] for name in ("fluxes", "spectra", "load", "total")] == ["8", "7", "6", "21"]
    assert row["spectra_notes"] == "likely: root"
    (student,) = folder.students(root)
    for name, key in student.keys.items():
        assert key.mistakes.keys() <= ASSIGNMENTS[name].mistakes.keys()


@pytest.mark.slow
def test_a_simulated_class(tmp_path):
    """book/assignments.md has the trial of 200, which takes too long for every commit."""
    shares, _ = assignment_trial.trial(tmp_path, 50, secret="c1")
    careful = shares.index.get_level_values("case").str.startswith("careful")
    assert shares["full marks"][careful].min() >= 0.98
    assert shares["full marks"][~careful].max() <= 0.05
    assert shares.named[shares.index.isin(["no_rotation", "spikes", "root"], "case")].min() >= 0.9
