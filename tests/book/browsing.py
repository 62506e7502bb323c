"""What the tests of built pages share."""

import contextlib
import threading

import serve
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import ROOT

HTML = ROOT / "_build/html"
expect.set_options(timeout=30_000)  # other tests run beside these


@contextlib.contextmanager
def served(site):
    """The address of a folder on loopback, under a sub-path as on GitHub Pages."""
    with serve.server(site.parent, "127.0.0.1", 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


def check_axe(page):
    page.wait_for_timeout(500)  # for the theme's transitions, which would blur the contrast
    options = {"preload": False, "resultTypes": ["violations"]}
    glyphs = {"exclude": ["mjx-math"]}  # hidden from screen readers, and most of a page's elements
    found = Axe().run(page, glyphs, options).response["violations"]
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert [
        (v["id"], v["nodes"][0]["html"][:150], v["nodes"][0]["failureSummary"]) for v in serious
    ] == []
