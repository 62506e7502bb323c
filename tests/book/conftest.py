import os
import re
import shutil

import chromium
import pytest
from browsing import HTML, served
from filelock import FileLock
from playwright.sync_api import sync_playwright
from projects import build, copy_project
from support import ROOT


@pytest.fixture
def project(tmp_path):
    """A copy of the project to damage."""
    return copy_project(tmp_path)


# Module scope: Playwright's event loop must be gone before other tests start a kernel.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = chromium.path() or shutil.which(playwright.chromium.executable_path)
        if path is None:
            stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            stop(f"no Chromium found: {chromium.ADVICE}")
        with playwright.chromium.launch(executable_path=path, args=chromium.OFFLINE) as launched:
            yield launched


@pytest.fixture(scope="module")
def sites(browser, testrun_uid):
    (ROOT / "_build").mkdir(exist_ok=True)
    with FileLock(ROOT / "_build/.tests.lock"):  # one worker builds, and the others wait for it
        stamp = ROOT / "_build/.tests"
        built = stamp.exists() and stamp.read_text() == testrun_uid
        if not built and not os.environ.get("BOOK_IS_BUILT"):
            run = build(ROOT)
            assert run.returncode == 0, run.stdout + run.stderr
            stamp.write_text(testrun_uid)
    with served(HTML) as address:
        yield {"http": address, "file": f"{HTML.as_uri()}/"}


@pytest.fixture
def visit(browser, sites):
    """Open a page. Any console error, failed request or outside request fails the test."""
    faults, pages = [], []

    def visit(name, scheme="http", **options):
        page = browser.new_page(**options)
        pages.append(page)
        outside = re.compile(f"^(?!data:|blob:|{re.escape(sites[scheme])})")
        page.route(
            outside,
            lambda route: (faults.append(f"outside: {route.request.url}"), route.abort()),
        )
        page.on("console", lambda note: note.type == "error" and faults.append(note.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(f"{sites[scheme]}{name}.html")
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield visit
    for page in pages:
        page.close()
    assert faults == []
