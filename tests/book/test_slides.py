"""How cells become slides, and the built decks in Chromium."""

import io
import shutil

import pypdf
import pytest
from browsing import HTML, check_axe
from bs4 import BeautifulSoup
from nbformat import v4
from playwright.sync_api import expect
from support import ROOT
from windslides import cutting, pages, passages
from windslides.cutting import Line, Picture, Text

from windlib.book import _notebooks
from windlib.book._display import payloads

LECTURES = {
    path.stem: _notebooks.read(path)
    for path in sorted((ROOT / "notebooks").glob("*.ipynb"))
    if path.stem != "lab"
}
PROSE = r"""## Drag

By eq. (2), as Ito et al. found, $a. b$ is 0.4 in
all. The **drag** grows, and so
does the lift. Expand it:

$$
\begin{aligned}
F &= (a+b)^2\\
&= a^2+\dots.
\end{aligned} \tag{1}
$$"""
SCREEN = {"viewport": {"width": 1280, "height": 720}}


def cell(source, slide_type="slide", make=v4.new_markdown_cell, tags=(), **options):
    metadata = {"tags": list(tags), "slideshow": {"slide_type": slide_type, **options}}
    return make(source, metadata=metadata)


def cut(*cells):
    return cutting.cut(v4.new_notebook(cells=list(cells)), "drag.ipynb")


@pytest.mark.parametrize(
    ("reference", "passage"),
    [
        ("By eq.", "By eq. (2), as Ito et al. found, $a. b$ is 0.4 in all."),
        ("and so does", "and so does the lift."),
        ("The **drag** ... grows", "The **drag** grows"),
        ("does ... it:", "does the lift. Expand it:"),
    ],
)
def test_a_reference_finds_its_passage(reference, passage):
    assert passages.find(PROSE, reference) == passage


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"show": ["The thrust"]}, "'The thrust' must occur once in the cell, but occurs 0 times"),
        ({"show": ["and"]}, "occurs 2 times"),
        ({"show": ["The ... found"]}, "'found' does not follow 'The'"),
        ({"show": ["found ... $a"]}, "cuts through a formula"),
        ({"show": ["eq. 7"]}, "occurs 0 times"),
        ({"show": [["Expand", "The"]]}, "no equation"),
        ({"show": [["eq. 1", "", "", "The"]]}, "2 lines has 3 passages"),
        ({"show": "Expand"}, "show cannot be 'Expand'"),
        ({"show": [3]}, "show cannot hold 3"),
        ({"minutes": -1}, "positive"),
        ({"minuets": 2}, "'minuets' is none of"),
        ({"slide_type": "Slide"}, "slide_type cannot be"),
    ],
)
def test_a_mistake_names_the_cell_and_the_cause(options, cause):
    with pytest.raises(passages.SlideError, match=r"drag\.ipynb, cell 2 \('## Drag") as error:
        cut(cell("# Title"), cell(PROSE, **options))
    assert cause in str(error.value)


def test_a_derivation_comes_line_by_line_with_its_reasons():
    (slide,) = cut(cell(PROSE, show=["and so does ... lift", ["eq. 1", "", "Expand"]]))
    assert slide.title == "Drag"
    assert slide.items == [
        (0, Text("prose", "And so does the lift:")),
        (0, Line("F", "= (a+b)^2", "", "", first=True, last=False)),
        (1, Line("", r"= a^2+\dots", "Expand it", "1", first=False, last=True)),
    ]
    assert "Ito et al." in slide.notes[0].text


def test_the_standard_slide_types():
    code = cell("print(1)", "-", v4.new_code_cell)
    code.outputs = [v4.new_output("stream", text="1\n")]
    first, second = cut(
        cell("# Title\n\nA"),
        v4.new_markdown_cell("B"),
        cell("C", "fragment"),
        cell("D", "notes"),
        cell("E", "skip"),
        v4.new_markdown_cell("A new exercise"),
        cell("F", "subslide", minutes=5),
        code,
    )
    assert [(step, item.text) for step, item in first.items] == [(0, "A"), (0, "B"), (1, "C")]
    assert [note.text for note in first.notes] == list("ABCD")
    assert [item.text for _, item in second.items] == ["F", "print(1)", "1"]
    assert (second.title, second.minutes) == ("Title", 5)


def test_links_lead_into_the_book_and_code_stays_text(tmp_path):
    text = "# T\n\n[Ito](../book/bibliography.md#ito) [next](lab.ipynb) $a<b$"
    slides = cut(cell(text), cell('"<i>"', "-", v4.new_code_cell))
    pages.write([pages.Deck("notebooks/drag", 1, slides)], tmp_path, "Book", {"ito": "id7"})
    body = BeautifulSoup((tmp_path / "slides/drag.html").read_text("utf-8"), "html.parser")
    links = [(tmp_path / "slides" / a["href"]).resolve() for a in body.select(".words a")]
    assert links == [tmp_path / "book/bibliography.html#id7", tmp_path / "notebooks/lab.html"]
    assert body.select_one(".math").text == "a<b"
    assert body.select_one(".code").text.strip() == '"<i>"'


@pytest.mark.parametrize("name", LECTURES)
def test_a_deck_covers_its_lecture_in_90_minutes(name):
    notebook = LECTURES[name]
    slides = cutting.cut(notebook, name)
    items = [item for slide in slides for _, item in slide.items]
    assert 20 <= len(slides) <= 30
    assert 70 <= sum(slide.minutes for slide in slides) <= 90
    assert {"goals", "predict", "answer", "takeaways"} <= set().union(*(s.tags for s in slides))
    figures = sum(len(list(payloads(notebook, role))) for role in ("figure", "explorer"))
    assert {i.number for i in items if isinstance(i, Picture)} == set(range(1, figures + 1))
    assert not any(slide.tags & {"solution", "check", "starter"} for slide in slides)
    assert not any("*Level 1" in note.text for slide in slides for note in slide.notes)


def opened(visit, name):
    page = visit(f"slides/{name}", "file", **SCREEN)
    page.wait_for_selector(".reveal.ready")
    return page


# Judged by where things are drawn, and not by the measure that slides.js shrinks by.
FAULTS = """() => Reveal.getSlides().flatMap((slide, n) => {
    Reveal.slide(n, 0, 99);
    const top = slide.querySelector("h1, h2").getBoundingClientRect().bottom;
    const bottom = slide.querySelector("footer").getBoundingClientRect().top;
    const range = document.createRange();
    const parts = slide.querySelectorAll(".body :is(p, pre, td, label, .line > *, img)");
    return [...parts].flatMap(e => {
        range.selectNodeContents(e);
        const box = (e.matches("p, pre") ? range : e).getBoundingClientRect();
        const size = parseFloat(getComputedStyle(e).fontSize);
        const inside = box.top >= top && box.bottom <= bottom && box.left > 0 && box.right < 1270;
        const faults = {
            outside: box.height && !inside,
            small: e.matches("img") ? box.height < 300 : size < (e.matches("pre") ? 20 : 23),
            broken: e.matches("img") && !e.naturalWidth,
            markup: !e.matches("pre") && /[$\\\\]|\\*\\*/.test(e.textContent),
        };
        const found = Object.keys(faults).filter(fault => faults[fault]);
        return found.map(fault => `${n + 1} ${fault}: ${e.textContent}`);
    });
})"""


@pytest.mark.slow
@pytest.mark.browser
@pytest.mark.parametrize("name", LECTURES)
def test_every_slide_fits_and_is_legible(visit, name):
    page = opened(visit, name)
    assert page.evaluate(FAULTS) == []
    assert page.locator(".sheet .math svg").count() > 30
    assert page.locator(".math:not(:has(svg)), [data-mjx-error], .math [fill=red]").count() == 0

    chapter = BeautifulSoup((HTML / f"notebooks/{name}.html").read_text("utf-8"), "html.parser")
    assert chapter.select(f'a[href="../slides/{name}.html"]')
    numbers = {c.split(" ·")[0] for c in page.locator("figcaption").all_text_contents()}
    assert numbers == {span.text.strip() for span in chapter.select("figcaption .caption-number")}


@pytest.mark.slow
@pytest.mark.browser
def test_a_vote_from_the_question_to_the_answer_with_the_speakers_view(visit):
    page = opened(visit, "primer")
    slide = page.locator("section.present")
    expect(slide.get_by_text("May the crane go on?").first).to_be_hidden()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(slide.locator(".setting")).to_have_text("Averaging time: 600 s")
    slide.get_by_label("(c)").fill("12")
    page.keyboard.press("PageDown")
    expect(slide.get_by_label("(c)")).to_have_value("12")

    readouts = next(payloads(LECTURES["primer"], "explorer"))["readouts"]
    slide.get_by_role("slider").press("ArrowLeft")
    expect(slide.locator(".wl-readout")).to_have_text(readouts[-2])
    expect(mark := slide.locator("label", has_text="(c)").locator(".right")).to_be_hidden()
    page.keyboard.press("Space")
    expect(mark).to_be_visible()

    with page.expect_popup() as popup:
        page.keyboard.press("s")
    notes = popup.value.locator(".speaker-controls-notes")
    expect(notes).to_contain_text("3 min, from minute 4 to 7")
    expect(notes).to_contain_text("unusually gusty")
    preview = popup.value.frame_locator("#current-slide iframe").locator("section.present")
    preview.get_by_role("slider").press("Home")
    expect(slide.locator(".wl-readout")).to_have_text(readouts[0])
    popup.value.close()


@pytest.mark.slow
@pytest.mark.browser
def test_an_overfull_slide_shrinks_and_says_so(visit):
    slides = cut(cell("# Title"), cell("\n\n".join(["A line."] * 30), title="Full"))
    site = HTML / "_overfull"
    try:
        pages.write([pages.Deck("notebooks/full", 1, slides)], site, "Book", {})
        (site / "_static").symlink_to(HTML / "_static")
        page = visit("_overfull/slides/full", **SCREEN)
        page.wait_for_selector(".reveal.ready")
        assert set(page.evaluate(FAULTS)) == {"2 small: A line."}
        assert "Split it" in page.locator(".present .notes").text_content()
    finally:
        shutil.rmtree(site)


@pytest.mark.slow
@pytest.mark.browser
def test_the_index_leads_to_a_pdf_with_a_page_for_each_slide(visit):
    page = visit("slides/index")
    check_axe(page)
    assert page.get_by_role("link", name="Print").count() == len(LECTURES)
    page.get_by_role("link", name="Print").last.click()
    page.wait_for_selector(".pdf-page")
    pdf = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    assert len(pdf.pages) == len(cutting.cut(LECTURES["loads"], "loads"))
    assert "How strong must its foot be?" in pdf.pages[0].extract_text()
