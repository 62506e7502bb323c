"""Every notebook against its stored outputs, its recorded verdicts and independent values."""

import functools
import importlib
import json
import re
import shutil

import pytest
from nbformat import v4
from projects import check_against_stored_outputs
from support import ROOT, edit, python
from windbook import vote

from windlib.book import _claims, _notebooks, _report

FOLDER = ROOT / "notebooks"
PATHS = sorted([*FOLDER.glob("*.ipynb"), *FOLDER.glob("audit/*.ipynb")])
NOTEBOOKS = [path.relative_to(FOLDER).with_suffix("").as_posix() for path in PATHS]
STUDIES = _claims.study_names()


def together(names):
    """Tests of a chapter and its audit go to one worker, which executes each once."""
    group = pytest.mark.xdist_group
    return [pytest.param(name, marks=group(name.removeprefix("audit/"))) for name in names]


@functools.cache
def executed(name):
    return check_against_stored_outputs(ROOT, name)


def reference(study):
    return importlib.import_module(f"references.{study}")


@functools.cache
def expected(study):
    return reference(study).expected()


@pytest.mark.parametrize("name", together(NOTEBOOKS))
def test_outputs_are_the_stored_ones(name):
    outputs = [out for cell in executed(name).cells for out in cell.get("outputs", [])]
    assert outputs
    assert [out.text for out in outputs if out.get("name") == "stderr"] == []


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook_is_in_the_book_and_was_stored_by_make_refresh(name):
    assert f"file: notebooks/{name}\n" in (ROOT / "_toc.yml").read_text(encoding="utf-8")
    stored = _notebooks.read(ROOT / "notebooks" / f"{name}.ipynb")
    assert stored == _notebooks.for_storage(stored)


@pytest.mark.parametrize(
    ("options", "answer"),
    [
        ("ab", "**(c)** No."),
        ("ab", "It is (a)."),
        ("ab", None),
        ("ac", "**(a)** Yes."),
        ("a", None),
    ],
)
def test_a_vote_that_nobody_could_win_is_refused(options, answer):
    question = "Which?\n\n" + "".join(f"- **({letter})** This\n" for letter in options)
    cells = [v4.new_markdown_cell(question, metadata={"tags": ["predict"]})]
    if answer:
        folded = f"<details><summary>Answer</summary>\n\n{answer}\n\n</details>"
        cells.append(v4.new_markdown_cell(folded, metadata={"tags": ["answer"]}))
    with pytest.raises(ValueError, match="toy, cell 1"):
        vote.check(v4.new_notebook(cells=cells), "toy")


@pytest.mark.parametrize("study", together(STUDIES))
def test_claims_have_their_recorded_verdicts_and_independent_values(study):
    names = [name for name in NOTEBOOKS if name.removeprefix("audit/") == study]
    results = _report.reported(study, *map(executed, names))
    assert _claims.load_study(study).problems(results) == []
    assert {r.claim.id: r.value for r in results if not r.claim.quoted} == expected(study)


@pytest.mark.parametrize(
    "study", together(name for name in STUDIES if hasattr(reference(name), "tolerances"))
)
def test_computed_tolerances_are_what_their_reason_says(study):
    claims, computed = _claims.load_study(study).claims, reference(study).tolerances()
    assert {key: claims[key].tolerance for key in computed} == computed


@pytest.mark.parametrize("study", together(STUDIES))
def test_intervals_are_those_of_an_independent_route(study):
    names = [name for name in NOTEBOOKS if name.removeprefix("audit/") == study]
    results = _report.reported(study, *map(executed, names))
    found = {result.claim.id: result.interval for result in results if result.interval}
    assert found == reference(study).intervals()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("study", together(STUDIES))
def test_reproduce_passes_with_other_seeds(project, study, seed):
    paths = _claims.notebooks_of(study, project / "notebooks")
    for path in paths:
        cells = _notebooks.read(path).cells
        if any(re.search(r"\brng\b|default_rng", cell.source) for cell in cells):
            edit(path, "SEED = 0", f"SEED = {seed}")
    run = python(project, "-m", "windlib", "reproduce", "--json", study)
    assert run.returncode == 0, run.stderr
    rows = json.loads(run.stdout)
    assert [row["id"] for row in rows] == list(_claims.load_study(study).claims)
    assert {row["study"] for row in rows} == {study}
    assert {r["id"]: r["value"] for r in rows if r["evidence"] != "quoted"} == expected(study)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_the_two_routes_to_the_load_agree_for_other_seeds(tmp_path, seed):
    path = shutil.copy(ROOT / "notebooks/loads.ipynb", tmp_path / "loads.ipynb")
    edit(path, "SEED = 0", f"SEED = {seed}")
    text = str(_notebooks.execute(path, "widgets"))
    spectral, simulated = re.search(
        r"spectral route +\d+ +(\d+).*?simulation +\d+ +(\d+)", text
    ).groups()
    assert int(simulated) == pytest.approx(int(spectral), rel=0.03)
