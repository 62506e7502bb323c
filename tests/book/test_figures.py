"""The SVG and PDF files of a figure, their names and their credits."""

import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
from nbformat import v4
from sphinx.errors import SphinxError
from support import ROOT
from windbook import credits, figures, stamp

from windlib.book import _display, _explorer, _notebooks, figure, show
from windlib.book._vector import vector_files

NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb")) + sorted(ROOT.glob("notebooks/audit/*.ipynb"))
LABEL = stamp.Label("A <title>", "Us & them", "Dots.", "Data: O. Øiseth (NTNU) \\ <b>.")


def files(count):
    fig = figure(2)
    fig.subplots().plot(*np.random.default_rng(0).random((2, count)), ".")
    fig.draw_without_rendering()
    return {kind: base64.b64decode(file) for kind, file in vector_files(fig).items()}


def test_only_dense_data_become_pixels():
    assert b"<image" not in files(100)["svg"]
    dense = files(5000)["svg"]
    assert b"<image" in dense
    assert dense.count(b"<use") < 100


def test_the_credit_is_printed_under_the_figure_and_stays_text():
    plain = files(10)
    svg = ElementTree.fromstring(stamp.svg(plain["svg"], LABEL))
    assert svg.findtext(".//{*}text") == svg.findtext(".//{*}rights") == LABEL.credit
    assert 2 * 72 < float(svg.find(".//{*}text").get("y")) < float(svg.get("viewBox").split()[3])
    pdf = pypdf.PdfReader(io.BytesIO(stamp.pdf(plain["pdf"], LABEL)), strict=True)
    assert LABEL.credit in pdf.pages[0].extract_text()
    assert "0.4" in pdf.pages[0].extract_text()  # a tick of the figure itself
    assert (pdf.metadata.title, pdf.metadata["/Rights"]) == (LABEL.title, LABEL.credit)


@pytest.mark.parametrize(
    ("mode", "kinds"), [("widgets", []), ("check", []), ("frames", ["svg", "pdf"])]
)
def test_only_the_build_draws_the_files(monkeypatch, mode, kinds):
    shown = []
    monkeypatch.setattr(_display, "display", lambda data, **options: shown.append(options))
    monkeypatch.setenv(_explorer.MODE, mode)
    show(figure(1), caption="Caption.", source="theory", alt="Nothing.")
    assert list(shown[0]["metadata"]) == kinds


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("usda", "Ray Anderson.*CC0 1.0"),
        ("iowa-tower", "Iowa State University.*grant 1101284.*MIT"),
        ("hibi1997", r"Hibi and Meng \(1997\)"),
    ],
)
def test_a_credit_names_the_owner_and_the_licence(key, words):
    assert re.search(words, credits.credit(ROOT, key).short)


@pytest.mark.parametrize("key", ["nobody", "field"])
def test_an_unknown_or_shared_credit_is_an_error(key):
    with pytest.raises(ValueError, match=key):
        credits.credit(ROOT, key)


def test_every_figure_is_named_and_credits_the_data_of_others():
    for path in NOTEBOOKS:
        for shown in figures.shown(_notebooks.read(path), path.stem):
            assert not shown.stem[-1].isdigit(), f"{shown.stem} has no name in its cell's metadata"
            caption = _display.payload_of(shown.output)["caption"]
            borrowed = "Measured data." in caption or "Published values." in caption
            assert bool([credits.credit(ROOT, key) for key in shown.credits]) == borrowed, (
                shown.stem
            )


@pytest.mark.parametrize("names", [["a"], "ab", ["a", "a"], ["a", "../b"]])
def test_figures_need_names_of_their_own(names):
    output = v4.new_output("display_data", {_display.MIME: {"role": "figure"}})
    cell = v4.new_code_cell(outputs=[output, output], metadata={"figures": names})
    with pytest.raises(SphinxError, match="toy, cell 1"):
        list(figures.shown(v4.new_notebook(cells=[cell]), "toy"))
