"""The built book in Chromium, served on loopback and opened from disk."""

import functools
import re
import shutil
import zipfile
from urllib.parse import unquote, urldefrag, urljoin
from xml.etree import ElementTree

import pypdf
import pypdfium2
import pytest
from browsing import HTML, check_axe
from bs4 import BeautifulSoup, SoupStrainer
from exploring import check_play, check_sliders, check_sliders_on_a_phone, check_votes
from playwright.sync_api import expect
from projects import build
from support import ROOT, python

import windlib
from windlib.book import _claims, _notebooks
from windlib.book._display import payloads

pytestmark = [pytest.mark.slow, pytest.mark.browser]
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
CHAPTERS = [name for name in PAGES if re.fullmatch(r"notebooks/(?!lab)\w+", name)]


def unfold(page):
    page.evaluate("""() => {
        document.querySelectorAll("article details").forEach(d => d.open = true);
        for (const box of document.querySelectorAll(".toggle-hidden"))
            box.classList.remove("toggle-hidden");
    }""")


def stored(name, role):
    return list(payloads(_notebooks.read(ROOT / f"{name}.ipynb"), role))


# Loading and typesetting a page takes longer than most checks, so each visit serves several.
@pytest.mark.parametrize("name", PAGES)
def test_a_page_on_a_desktop(visit, name):
    page = visit(name, color_scheme="light")
    if name.startswith("notebooks/"):
        check_first_load(page, name)
    if name == "notebooks/ishizaki":
        check_play(page)
    if name in CHAPTERS:
        check_figures_claims_and_solutions(page, name)
        check_sliders(page, stored(name, "explorer"))
    unfold(page)
    check_mathematics_and_markup(page, name)
    if name in CHAPTERS:
        assert too_wide(page, "pre") == []
    check_axe(page)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_opened_from_disk(visit, name):
    page = visit(name, "file")
    if name in CHAPTERS:
        check_sliders(page, stored(name, "explorer"))
    if name == "notebooks/naito":
        check_votes(page, _notebooks.read(ROOT / f"{name}.ipynb"))
    unfold(page)
    check_mathematics_and_markup(page, name)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_on_a_phone_in_the_dark_theme(visit, name):
    phone = {"viewport": {"width": 390, "height": 800}, "has_touch": True}
    page = visit(name, color_scheme="dark", **phone)
    unfold(page)
    check_axe(page)
    check_phone(page)


def too_wide(page, selector):
    return page.locator(f"article {selector}").evaluate_all(
        "all => all.filter(e => e.scrollWidth > e.clientWidth + 2).map(e => e.textContent)"
    )


def check_mathematics_and_markup(page, name):
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
    expect(page.locator("mjx-merror, mjx-container [style*='color: red']")).to_have_count(0)
    assert name not in CHAPTERS or page.locator("mjx-container").count() > 20
    prose = page.evaluate("""() => {
        const copy = document.querySelector("article").cloneNode(true);
        copy.querySelectorAll("pre, code, .sig, .math, script").forEach(node => node.remove());
        return copy.textContent;
    }""")
    assert re.findall(r".{0,20}(?:\$|\\[a-z]|\*\*|`|\]\().{0,20}", prose) == []


def check_phone(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    check_sliders_on_a_phone(page)


def check_figures_claims_and_solutions(page, name):
    figures = page.locator("article figure")
    assert figures.count() == len(stored(name, "figure")) + len(stored(name, "explorer"))
    for figure in figures.all():
        figure.scroll_into_view_if_needed()
        expect(figure.locator("img")).not_to_have_js_property("naturalWidth", 0)
        assert (
            figure.locator("img").evaluate("image => image.naturalWidth && image.alt.length") > 30
        )
        expect(figure.locator("figcaption")).to_be_visible()
    assert page.locator(".wl-vote").count() == len(stored(name, "explorer"))
    assert page.locator(".wl-reports").count() == len(stored(name, "claim"))

    solutions = page.locator(".wl-solution")
    assert solutions.count() == page.locator("h3", has_text="Exercise").count() >= 5
    for solution in solutions.all():
        output = solution.locator("p, pre").first
        expect(output).to_be_hidden()
        solution.locator("> summary").press("Enter")
        expect(output).to_be_visible()


def test_every_figure_has_files_with_its_number_and_is_in_the_archive(sites):
    archive = zipfile.ZipFile(HTML / "figures/figures.zip")
    listed = archive.read("CREDITS.txt").decode()
    for name in (name for name in PAGES if name.startswith("notebooks/")):
        page = HTML / f"{name}.html"
        only = SoupStrainer("figure")
        shown = BeautifulSoup(page.read_text("utf-8"), "html.parser", parse_only=only)
        assert len(shown("figure")) == len(stored(name, "figure")) + len(stored(name, "explorer"))
        for figure in shown("figure"):
            svg, pdf = (page.parent / link["href"] for link in figure.select("a[download]"))
            number = figure.select_one(".caption-number").text.strip()
            credit = f"Near the Ground, {number}, by the windlib contributors. CC BY 4.0"
            assert credit in ElementTree.parse(svg).findtext(".//{*}text")
            assert credit in pypdf.PdfReader(pdf).metadata["/Rights"]
            entry = listed.partition(f"\n{svg.name}")[2].partition("\n\n")[0]
            assert credit in entry
            assert figure.img["alt"] in entry
            for path in (svg, pdf):
                assert archive.read(f"{path.suffix[1:]}/{path.name}") == path.read_bytes()
                assert path.stat().st_size < 500_000, path.name


def test_the_mean_wind_chapter_shows_both_means_of_the_1245_record(visit):
    output = visit("notebooks/mitsuta").locator(".cell_output").first
    expect(output).to_contain_text("scalar mean 1.768 m/s, vector mean 1.479 m/s")


def test_the_scorecard_opens_with_one_screen_that_repeats_each_chapters_conclusions(visit):
    book = visit("book/scorecard", viewport={"width": 1280, "height": 800})
    box = book.locator(".wl-conclusions").bounding_box()
    assert box["y"] + box["height"] <= 800
    for study, body in zip(
        _claims.study_names(), book.locator(".wl-conclusions tbody").all(), strict=True
    ):
        chapter = BeautifulSoup(
            (HTML / f"notebooks/{study}.html").read_text("utf-8"), "html.parser"
        )
        own = [badge.text for badge in chapter.select(".wl-conclusions .wl-verdict")]
        assert body.locator(".wl-verdict").all_inner_texts() == own != []


def test_the_single_claims_are_folded_and_can_be_filtered(visit):
    book, studies = visit("book/scorecard", "file"), map(_claims.load_study, _claims.study_names())
    claims = [claim for study in studies for claim in study.claims.values()]
    assert book.locator("tr[data-kind]").count() == len(claims)
    assert book.locator("tr[data-kind]", has_text="tolerance").count() >= sum(
        not c.quoted for c in claims
    )
    expect(shown := book.locator("tr[data-kind]:visible")).to_have_count(0)
    book.locator("[name=kind]").select_option("result")
    book.locator("[name=verdict]").select_option("differs")
    expect(shown).to_have_count(sum((c.kind, c.verdict) == ("result", "differs") for c in claims))
    book.locator("[name=words]").fill("no claim says this")
    expect(shown).to_have_count(0)


def test_the_report_of_an_analysis_is_offline_and_accessible(visit, sites):
    windlib.analyse(ROOT / "data/usda", HTML / "_report", minutes=5, heights=7.11)
    try:
        page = visit("_report/report", "file", viewport={"width": 390, "height": 800})
        assert page.evaluate("[...document.images].filter(i => i.naturalWidth).length") == 9
        check_phone(page)
        check_axe(page)
    finally:
        shutil.rmtree(HTML / "_report")


def test_the_search_and_the_front_door_work(visit, sites):
    page = visit("search")
    page.goto(f"{page.url}?q=Yamartino")
    expect(page.locator("#search-results")).to_contain_text("Scalar and vector mean wind")
    page.goto(f"{sites['http']}index.html")
    expect(page.locator("article h1")).to_contain_text("Wind Turbulence Near the Ground")


def test_no_internal_link_is_broken(sites):
    base = sites["file"]

    @functools.cache
    def parsed(path):
        return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")

    @functools.cache
    def anchors(path):
        return {tag["id"] for tag in parsed(path).find_all(id=True)}

    links = {
        urljoin(f"{base}{name}.html", tag.get("href") or tag["src"])
        for name in PAGES
        for tag in parsed(HTML / f"{name}.html").select("[href], [src]")
    }
    assert len(links) > 50
    broken = []
    for url, anchor in (urldefrag(link) for link in links if link.startswith("file:")):
        path = HTML / unquote(url.removeprefix(base).partition("?")[0])
        if not path.is_file() or (anchor and unquote(anchor) not in anchors(path)):
            broken.append(f"{url}#{anchor}")
    assert broken == []


def check_first_load(page, name):
    page.wait_for_load_state("networkidle")
    sizes = page.evaluate("""() => performance.getEntries()
        .filter(entry => entry.decodedBodySize && !/mathjax/i.test(entry.name))
        .map(entry => [entry.name, entry.decodedBodySize])""")
    print(f"{name}: {sum(size for _, size in sizes) / 1e6:.2f} MB")
    assert 200_000 < sum(size for _, size in sizes) < 1_500_000, sorted(sizes, key=lambda s: -s[1])[
        :9
    ]
    assert sum("/explorers/" in url for url, _ in sizes) <= len(stored(name, "explorer"))


@pytest.mark.parametrize("name", CHAPTERS)
def test_no_line_of_prose_is_lost(sites, name):
    def words(text):
        return set(re.findall(r"[a-z]{4,} [a-z]{2,} [a-z]{2,}", " ".join(text.split())))

    html = (HTML / f"{name}.html").read_text(encoding="utf-8")
    soup = BeautifulSoup(html, "html.parser")
    for code in soup.select("pre"):
        code.decompose()
    shown = " ".join(soup.get_text().split())
    cells = _notebooks.read(ROOT / f"{name}.ipynb").cells
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    texts += [
        out.data["text/markdown"]
        for cell in cells
        for out in cell.get("outputs", [])
        if "text/markdown" in out.get("data", {})
    ]
    wanted = words(
        re.sub(
            r"\[.*?\]\(.*?\)|\$.*?\$|Run this cell to get the sliders",
            "|",
            "|".join(texts),
            flags=re.S,
        )
    )
    assert len(wanted) > 100
    assert [phrase for phrase in wanted if phrase not in shown] == []


def test_the_themes_icons_survive_the_trimming(visit):
    page = visit("notebooks/primer")
    expect(page.locator("svg[data-icon=download] path").first).to_be_attached()
    expect(page.locator("svg.svg-inline--fa .missing, svg.svg-inline--fa animate")).to_have_count(0)


def test_a_self_check_works_on_the_static_page(visit):
    form = visit("notebooks/naito", "file").locator(".wl-check").first
    for typed, reply in [
        ("0,43", "Right"),
        ("0.19", "squared"),
        ("0.47", "Near"),
        ("7", "Not yet"),
        ("<b>", "number"),
    ]:
        form.locator("input").fill(typed)
        form.locator("input").press("Enter")
        expect(form.locator("output")).to_contain_text(reply)


def test_the_pdf_holds_every_chapter_with_its_figures(sites):
    run = build(ROOT, "--builder", "singlehtml")
    assert run.returncode == 0, run.stdout + run.stderr
    run = python(ROOT, "scripts/pdf.py")
    assert run.returncode == 0, run.stderr
    with pypdfium2.PdfDocument(ROOT / "_build/wind-turbulence.pdf") as pdf:
        texts = [page.get_textpage().get_text_bounded() for page in pdf]
        images = sum(
            1 for page in pdf for _ in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        )
    text = "".join(texts)
    assert "Bibliography" in texts[0]  # the contents fit under the picture
    figures = sum(len(stored(name, role)) for name in CHAPTERS for role in ("figure", "explorer"))
    assert images >= figures
    assert len(re.findall(r"Exercise\s*\d:", text)) >= 55
    assert "\\frac" not in text
    assert re.search(r"slope_w\s+slope_T", text)  # the widest table keeps its last column
    assert re.search(r"\(c\)\s*More than twice the mean\.\s*Each shorter", text)  # an answer
    assert not re.search(r"I don’t know|a prediction first|SVG\s*PDF", text)
