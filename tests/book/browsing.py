"""What the tests of built pages share."""

import contextlib
import threading

import serve
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import ROOT

HTML = ROOT / "_build/html"
expect.set_options(timeout=30_000)  # other tests run beside these

# Contrast takes axe milliseconds for each text, and a chapter has thousands that look alike. So it
# gets the first two of each look: one kind of type on one stack of backgrounds.
AXE = """() => {
    const behind = (element) => {
        if (!element) return "";
        const { backgroundColor, backgroundImage, opacity, filter } = getComputedStyle(element);
        const layer = [backgroundColor, backgroundImage, opacity, filter].join();
        const clear = layer == "rgba(0, 0, 0, 0),none,1,none";
        return behind(element.parentElement) + (clear ? "" : layer);
    };
    const counts = new Map();
    for (const element of document.querySelectorAll("body *:not(mjx-container *)")) {
        const words = [...element.childNodes].some(node => /\\w/.test(node.nodeValue ?? ""));
        if (!(words || "value" in element) || !element.checkVisibility()) continue;
        const { color, fontSize, fontWeight } = getComputedStyle(element);
        const look = [element.tagName, color, fontSize, fontWeight, behind(element)].join();
        counts.set(look, (counts.get(look) ?? 0) + 1);
        element.toggleAttribute("data-sample", counts.get(look) <= 2);
    }
    axe.configure({ rules: [{ id: "color-contrast", selector: "[data-sample]" }] });
    const glyphs = { exclude: ["mjx-math"] };  // hidden from screen readers
    return axe.run(glyphs, { preload: false, resultTypes: ["violations"] }).then(r => r.violations);
}"""


@contextlib.contextmanager
def served(site):
    """The address of a folder on loopback, under a sub-path as on GitHub Pages."""
    with serve.server(site.parent, "127.0.0.1", 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


def check_axe(page):
    page.wait_for_timeout(500)  # for the theme's transitions, which would blur the contrast
    page.evaluate(Axe().axe_script)
    faults = [
        (found["id"], found["nodes"][0]["html"][:150], found["nodes"][0]["failureSummary"])
        for found in page.evaluate(AXE)
        if found["impact"] in ("serious", "critical")
    ]
    assert not faults, faults
