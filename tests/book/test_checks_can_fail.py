"""Damage a copy of the project, and see that the checks notice."""

import json
import shutil

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError
from nbformat import v4
from projects import build, check_against_stored_outputs, copy_project
from pytest_notebook.nb_regression import NBRegressionError
from support import edit, python

pytestmark = pytest.mark.slow
CLAIMS = """
title = "Toy"
authors = "Nobody"
order = 1

[[claim]]
id = "speed"
statement = "The scalar speed."
place = "Table 1"
published = 1.9
tolerance = 0.1
reason = "Rounding."
evidence = "recomputed"
verdict = "agrees"
kind = "result"
rival = 1.62
rival_name = "no excess"
"""
CONCLUSION = """
[[conclusion]]
id = "excess"
statement = "The scalar mean is larger."
place = "Summary"
claims = ["speed"]
status = "reproduced"
finding = "It is {speed}."
"""
CODE = """
from windlib import datasets, gaussian
from windlib.book import Claims, Slider, explore

speed = datasets.table("mitsuta", "table1").value.vector_speed
Claims("mitsuta").report("speed", gaussian.scalar_mean_speed(speed, 0.92))

def draw(fig, x):
    fig.subplots().set(xlim=(0, 1), ylim=(0, 1), title="title")
    return f"<b>{12 / (4 - x)}</b>"

explore(draw, {"x": Slider("x", [1, 2, 3], 1, "m")}, caption="C.", source="theory", alt="A.")
"""
TABLE, FORMULA = "data/mitsuta/table1.csv", "windlib/gaussian.py"
NOTEBOOK = "notebooks/mitsuta.ipynb"


@pytest.fixture(scope="module")
def sound_toy(tmp_path_factory):
    """The project with one small chapter, which runs in seconds."""
    root = copy_project(tmp_path_factory.mktemp("toy"))
    for path in [*root.glob("notebooks/**/*.ipynb"), *root.glob("data/*/claims.toml")]:
        path.unlink()
    edit(root / "_config.yml", "    windlite: book/_ext\n", "")  # most of the toy's build
    (root / "data/mitsuta/claims.toml").write_text(CLAIMS + CONCLUSION)
    (root / "book/index.md").write_text("# Toy\n\n```{conclusions}\n```\n```{scorecard}\n```\n")
    (root / "_toc.yml").write_text(
        f"format: jb-book\nroot: book/index\nchapters:\n- file: {NOTEBOOK}"
    )
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell("# Chapter"), v4.new_code_cell(CODE)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, root / NOTEBOOK)
    run = python(root, "-m", "windlib.book._refresh", NOTEBOOK)
    assert run.returncode == 0, run.stderr
    return root


@pytest.fixture
def toy(sound_toy, tmp_path):
    return shutil.copytree(sound_toy, tmp_path / "toy")


def reproduce(root, *arguments):
    return python(root, "-m", "windlib", "reproduce", *arguments)


def built_pages(root):
    run = build(root)
    assert run.returncode == 0, run.stdout + run.stderr
    names = ["notebooks/mitsuta.html", "book/index.html", f"_sources/{NOTEBOOK}"]
    pages = [(root / "_build/html" / name).read_text(encoding="utf-8") for name in names]
    return pages, "executing mitsuta" in run.stdout


def assert_build_fails(root, message):
    run = build(root)
    assert run.returncode != 0
    assert message in run.stdout + run.stderr


def test_the_undamaged_toy_passes_even_with_other_pixels(toy):
    edit(toy / NOTEBOOK, 'title=\\"title', 'title=\\"another')
    check_against_stored_outputs(toy, "mitsuta")
    run = reproduce(toy, "--json")
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout) == [
        {
            "study": "mitsuta",
            "id": "speed",
            "published": 1.9,
            "value": pytest.approx(1.91, abs=0.005),
            "unit": "",
            "evidence": "recomputed",
            "verdict": "agrees",
            "inconclusive": False,
            "kind": "result",
            "tolerance": 0.1,
            "interval": None,
            "rival": 1.62,
        }
    ]


@pytest.mark.parametrize(
    ("path", "old", "new", "culprit"),
    [
        (TABLE, "east_mean,1.12", "east_mean,1.21", "table1-vector-speed: "),
        (FORMULA, "2 * np.arcsin", "np.arcsin", "audit/mitsuta.ipynb, cell"),
    ],
    ids=["changed table value", "wrong formula"],
)
def test_the_real_chapter_notices(project, path, old, new, culprit):
    edit(project / path, old, new)
    run = reproduce(project, "mitsuta")
    assert run.returncode == 1
    assert f"mitsuta: {culprit}" in run.stderr


def test_a_status_changes_with_the_data_and_fails_the_build(toy):
    edit(toy / TABLE, "vector_speed,1.62", "vector_speed,1.1")
    run = reproduce(toy, "--conclusions", "--json")
    assert run.returncode == 1
    assert json.loads(run.stdout)[0]["status"] == "not supported"
    assert_build_fails(toy, "excess: it is not supported, but the recorded status is 'reproduced'")


def test_a_claim_reported_by_both_chapter_and_audit(toy):
    shutil.copy(toy / NOTEBOOK, toy / "notebooks/audit")
    assert "the notebooks report speed twice" in reproduce(toy).stderr


def test_a_change_too_small_to_turn_a_verdict_fails_the_stored_outputs(toy):
    edit(toy / TABLE, "vector_speed,1.62", "vector_speed,1.65")
    assert reproduce(toy).returncode == 0
    with pytest.raises(NBRegressionError, match=r"1\.93"):
        check_against_stored_outputs(toy, "mitsuta")


def test_a_claim_that_no_notebook_reports(toy):
    extra = CLAIMS[CLAIMS.index("[[claim]]") :].replace('"speed"', '"forgotten"')
    (toy / "data/mitsuta/claims.toml").write_text(CLAIMS + extra)
    run = reproduce(toy, "--json")
    assert run.returncode == 1
    assert "forgotten: the notebook does not report it" in run.stderr
    assert [row["verdict"] for row in json.loads(run.stdout)] == ["agrees", None]
    assert_build_fails(toy, "forgotten: the notebook does not report it")


def test_a_notebook_that_fails_reports_none_of_its_stored_values(toy):
    edit(toy / NOTEBOOK, "import datasets", "import nothing")
    run = reproduce(toy, "--json")
    assert run.returncode == 1
    assert "mitsuta.ipynb, cell 2: ImportError" in run.stderr
    assert json.loads(run.stdout)[0]["value"] is None


def test_an_exception_at_the_far_end_of_a_slider(toy):
    edit(toy / NOTEBOOK, "(4 - x)", "(3 - x)")
    with pytest.raises(CellExecutionError, match="ZeroDivisionError"):
        check_against_stored_outputs(toy, "mitsuta")
    assert_build_fails(toy, "ZeroDivisionError")


def test_a_changed_number_at_the_far_end_of_a_slider(toy):
    edit(toy / NOTEBOOK, "(4 - x)", "max(4 - x, 1.5)")
    with pytest.raises(NBRegressionError, match=r"8\.0"):
        check_against_stored_outputs(toy, "mitsuta")


def test_a_rebuild_never_shows_an_old_number(toy):
    pages, _ = built_pages(toy)
    assert all("1.91" in page for page in pages)
    assert "&lt;b&gt;4.0&lt;/b&gt;" in pages[0]  # a read-out stays text

    edit(toy / NOTEBOOK, "# Chapter", "# Renamed")
    pages, executed = built_pages(toy)
    assert "Renamed" in pages[0]
    assert not executed
    assert len(list(toy.glob("_build/html/_static/explorers/*.webp"))) == 1

    for path, old, new, shown, stale in [
        (TABLE, "vector_speed,1.62", "vector_speed,1.65", "1.93", "1.91"),
        (FORMULA, "speed = sigma *", "speed = 1.02 * sigma *", "1.97", "1.93"),
    ]:
        edit(toy / path, old, new)
        pages, executed = built_pages(toy)
        assert executed
        assert all(f">{shown}<" in page and f">{stale}<" not in page for page in pages)


def test_the_binder_button_appears_once_an_address_is_set(toy):
    assert "mybinder.org" not in built_pages(toy)[0][0]
    edit(toy / "_config.yml", 'url: ""', "url: https://github.com/OWNER/NAME")
    assert (
        "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/notebooks/" in built_pages(toy)[0][0]
    )
