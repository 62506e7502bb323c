"""The notebooks in JupyterLite, with real Pyodide. No host but loopback can be reached."""

import json
import re
import shutil
import subprocess
import sys
import zipfile

import lite_driver as lite
import nbformat
import pyodide_copy
import pytest
from browsing import HTML
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from support import ROOT, field_record
from windlite import pyodide, site, wheels

from windlib.book import _notebooks
from windlib.book._display import payload_of

pytestmark = [pytest.mark.slow, pytest.mark.browser]
CHAPTERS = sorted(path.stem for path in ROOT.glob("notebooks/*.ipynb"))
one_kernel = pytest.mark.xdist_group("lite")


@pytest.fixture(scope="module")
def running(browser, sites, tmp_path_factory):
    """One started kernel, since a start takes as long as a lecture."""
    with (
        lite.site(tmp_path_factory.mktemp("site")) as (server, cdn),
        browser.new_context() as context,
    ):
        page = context.new_page()
        page.goto(f"{server.address}html/notebooks/primer.html")
        assert cdn.requests == []
        server.requests.clear()
        page.get_by_role("link", name="Run in your browser").click()
        expect(page.locator("#wl-bar")).to_contain_text(" MB", timeout=lite.LONG)
        lite.wait_until_ready(page)
        page.cdn = cdn
        page.loaded = [HTML.parent / path[1:].partition("?")[0] for path in server.requests]
        yield page


def run(page, name):
    """Put a chapter of the site into the open notebook, and run it with no names defined."""
    lite.execute(page, "%reset -f")
    page.evaluate(
        """async name => {
            const file = await (await fetch(`../files/${name}.ipynb`)).json();
            jupyterapp.shell.currentWidget.model.fromJSON(file);
        }""",
        name,
    )
    return lite.run_all(page)


def text_of(cell):
    parts = []
    for output in cell["outputs"]:
        data = output.get("data", {})
        if payload_of(output).get("role") != "explorer" and "widget-view" not in " ".join(data):
            parts += output.get("text") or output.get("traceback") or data.get("text/plain", "")
    return "".join(parts).replace(" Run this cell to get the sliders.", "")


@one_kernel
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_gives_the_stored_text(running, name):
    cells = _notebooks.read(ROOT / f"notebooks/{name}.ipynb").cells
    code = [
        c for c in cells if c.cell_type == "code" and "solution" not in c.metadata.get("tags", [])
    ]
    found = {cell["id"]: cell for cell in run(running, name)}
    assert [text_of(found[cell.id]) for cell in code] == [text_of(cell) for cell in code]

    outputs = [output for cell in code for output in cell.outputs]
    stored = [o.data["text/plain"] for o in outputs if payload_of(o).get("role") == "explorer"]
    views = running.locator(".widget-html:has(img)")
    expect(views).to_have_count(len(stored))
    live = views.evaluate_all(
        "all => all.map(v => `${v.querySelector('img').alt} ${v.querySelector('p').textContent}`)"
    )
    assert live == stored


@one_kernel
def test_a_slider_has_a_step_between_the_frames_and_a_check_answers(running):
    run(running, "mitsuta")
    explorer = running.locator(".widget-vbox", has_text="Vector mean speed")
    expect(explorer).to_contain_text("Intensity 0.15")  # 0.6 m/s over 4 m/s
    before = explorer.locator("img").get_attribute("src")
    explorer.get_by_role("slider").first.press("ArrowLeft")
    expect(explorer.locator("img")).not_to_have_attribute("src", before)
    speed = float(explorer.locator(".widget-readout").first.inner_text().split()[0])
    assert 3 < speed < 4  # two neighbours on the reading page
    expect(explorer).to_contain_text(f"Intensity {0.6 / speed:.2f}")

    running.evaluate("""() => jupyterapp.shell.currentWidget.model.fromJSON({
        nbformat: 4, nbformat_minor: 4, metadata: {},
        cells: [0.43, 0.19].map(answer => (
            {cell_type: "code", source: `check("naito-1", ${answer})`, metadata: {}, outputs: []})),
    })""")
    right, wrong, *_ = map(text_of, lite.run_all(running))
    assert "Right" in right
    assert "squared" in wrong


@one_kernel
def test_a_file_is_uploaded_to_the_lab(running, tmp_path):
    (tmp_path / "mine.csv").write_text("time (s),speed,direction\n0,4.25,90\n600,4.25,90\n")
    lite.execute(running, "from windlib.book import _lab")
    running.evaluate("""async () => {
        const file = await (await fetch("../files/lab.ipynb")).json();
        file.cells.length = 1 + file.cells.findIndex(cell => /upload\\(\\)/.test(cell.source));
        jupyterapp.shell.currentWidget.model.fromJSON(file);
    }""")
    lite.run_all(running)
    with running.expect_file_chooser() as chooser:
        running.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(running.get_by_text("Received mine.csv")).to_be_visible()
    assert re.search(
        r"vector_speed +4\.25", "".join(text_of(c) for c in run(running, "lab") if "outputs" in c)
    )
    lite.execute(running, "from windlib.book import _lab; _lab._uploads.clear()")


@one_kernel
def test_python_shares_the_files_and_completes_names(running):
    running.evaluate("""() => jupyterapp.serviceManager.contents.save("mast.csv",
        {type: "file", format: "text", content: "time (s),speed\\n0,3\\n600,5\\n"})""")
    code = "import windlib; record = windlib.read('mast.csv'); print(record.data.speed.mean())"
    assert lite.execute(running, code) == "4.0\n"
    matches = running.evaluate("""async () => {
        const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
        const reply = await kernel.requestComplete({code: "record.sens", cursor_pos: 11});
        return reply.content.matches;
    }""")
    assert any(match.endswith("sensors") for match in matches)


@one_kernel
def test_field_data_can_be_fetched(running):
    folder = field_record("*.ghg").parent
    shutil.copytree(folder, running.cdn.changed / "mirror" / folder.name)
    mirror = f"{running.cdn.address}mirror"
    code = f"""import windlib
folder = windlib.datasets.fetch("{folder.name}", mirror="{mirror}")
print("files", len(list(folder.glob("*.ghg"))))"""
    text = lite.execute(running, code)
    assert f"files {len(list(folder.glob('*.ghg')))}" in text
    assert "Warning" not in text


@one_kernel
def test_the_announced_size_is_what_a_start_loads(running):
    ours = sum(path.stat().st_size for path in set(running.loaded) if path.is_file())
    theirs = sum(path.stat().st_size for path in pyodide.files(pyodide_copy.folder()))
    assert theirs == pyodide.BYTES
    assert pyodide.MEGABYTES - 10 < (ours + theirs) / 1e6 <= pyodide.MEGABYTES
    asked = {path[1:] for path in running.cdn.requests if "mirror" not in path}
    assert asked == {path.name for path in pyodide.files(pyodide_copy.folder())}


def test_an_edit_outlasts_a_reload_and_a_new_edition_even_if_python_fails(browser, sites, tmp_path):
    with lite.site(tmp_path) as (server, _), browser.new_context() as context:
        lite.put(tmp_path / pyodide.LOCK, "<h1>Welcome to the hotel</h1>")
        page, bar = (page := context.new_page()), page.locator("#wl-bar")
        page.goto(f"{server.address}html/notebooks/naito.html")
        page.get_by_role("link", name="Do Exercise 3 in your browser").click()
        expect(bar).to_contain_text("ask you to log in", timeout=lite.LONG)
        expect(bar.get_by_role("button", name="Try again")).to_be_visible()
        expect(page.get_by_role("heading", name="Exercise 3")).to_be_in_viewport()

        page.locator(".cm-content", has_text='check("naito-3"').click()
        page.keyboard.type("  # my own idea")
        bar.get_by_role("link", name="The book").click()  # at once
        page.get_by_role("link", name="Do Exercise 3 in your browser").click()
        expect(page.get_by_text("# my own idea")).to_be_visible(timeout=lite.LONG)
        expect(bar).to_contain_text("ask you to log in")
        expect(bar.get_by_role("button", name="Get the new edition")).to_be_hidden()
        with context.new_page() as second:
            second.goto(page.url)
            expect(second.locator("#wl-bar")).to_contain_text("another tab", timeout=lite.LONG)
        with context.expect_page() as opened:
            page.get_by_role("link", name="Naito (1978)").first.click()
        expect(opened.value.locator("article")).to_contain_text("Naito")
        opened.value.close()
        page.locator(".cm-content", has_text='check("naito-2"').click()
        page.keyboard.type("  # and another")
        page.wait_for_function("() => !jupyterapp.shell.currentWidget.model.dirty")

        text = (HTML / "lite/files/naito.ipynb").read_text(encoding="utf-8")
        lite.put(
            new := tmp_path / "html/lite/files/naito.ipynb", text.replace("four arrows", "4 arrows")
        )
        lite.put(tmp_path / "html/lite/editions.json", json.dumps({new.name: site._stamp(new)}))
        page.reload()
        expect(page.get_by_text("# my own idea")).to_be_visible(timeout=lite.LONG)
        bar.get_by_role("button", name="Get the new edition").click()
        expect(page.get_by_role("heading", name="4 arrows")).to_be_visible(timeout=lite.LONG)
        expect(page.get_by_text("# my own idea")).to_have_count(0)

        page.goto(f"{server.address}html/lite/notebooks/index.html?path=naito-mine-1.ipynb")
        with page.expect_download(timeout=lite.LONG) as download:
            bar.get_by_role("button", name="Download").click(timeout=lite.LONG)
        kept = nbformat.read(download.value.path(), as_version=4)
        for words in ("# my own idea", "# and another"):
            assert any(cell.source.endswith(words) for cell in kept.cells)


def test_run_all_at_first_sight_waits_for_python_and_asks_nothing(browser, sites, tmp_path):
    with lite.site(tmp_path) as (server, _), browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{server.address}html/lite/notebooks/index.html?path=primer.ipynb")
        at_once = """() => window.jupyterapp?.shell.currentWidget?.context?.isReady
            && Boolean(jupyterapp.commands.execute("notebook:run-all-cells"))"""
        page.wait_for_function(at_once, polling=5, timeout=lite.LONG)
        dialog = page.locator(".jp-Dialog")
        expect(dialog.or_(page.get_by_text("[*]")).first).to_be_visible(timeout=lite.LONG)
        expect(page.locator("#wl-bar")).to_contain_text(
            re.compile("Loading|Starting"), timeout=60_000
        )
        expect(dialog).to_have_count(0)


def test_every_chapter_and_exercise_has_a_button_that_names_the_cost(sites):
    for path in ROOT.glob("notebooks/**/*.ipynb"):
        name = path.relative_to(ROOT / "notebooks").as_posix()
        student = (HTML / "lite/files" / name).read_text(encoding="utf-8")
        numbers = re.findall(r"### Exercise (\d+)", student)
        html = (HTML / "notebooks" / name).with_suffix(".html").read_text(encoding="utf-8")
        boxes = BeautifulSoup(html, "html.parser").select(".wl-run")
        queries = [f"path={name}", *(f"path={name}&exercise={number}" for number in numbers)]
        assert [box.a["href"].partition("?")[2] for box in boxes] == queries
        assert all(f"{pyodide.MEGABYTES}\xa0MB" in box.small.text for box in boxes)
        assert '"solution"' not in student


def test_from_disk_the_buttons_explain_that_they_need_a_server(visit):
    page = visit("book/run", "file")
    page.get_by_role("link", name="Run in your browser").click()
    expect(page.locator(".wl-run")).to_contain_text("make serve")
    page = visit("book/own", "file")
    page.get_by_role("button", name="A sonic").click()
    expect(page.locator("#wl-own")).to_contain_text("make serve")


def test_the_zip_and_the_wheel_install_the_course(visit, tmp_path):
    page = visit("book/run")
    for label in ("Download the notebooks", "Download the wheel"):
        with page.expect_download() as download:
            page.get_by_role("link", name=label).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    names = zipfile.ZipFile(tmp_path / f"{site.ZIP}.zip").namelist()
    assert {f"{site.ZIP}/{name}.ipynb" for name in CHAPTERS} <= set(names)

    command = page.locator(".wl-install").inner_text().removeprefix("%").split()
    assert page.locator("article").inner_text().count(wheels.WINDLIB) == 2  # and on a computer
    options = ["--no-deps", "--no-index", "--no-compile", "--target", "there"]
    subprocess.run([sys.executable, "-m", *command, *options], cwd=tmp_path, check=True)
    assert (tmp_path / "there/windlib/_bundled/data/naito/claims.toml").exists()
