"""Print the book, once it is built as a single page, with Chromium. ``make pdf`` does both."""

import shutil
import sys
from pathlib import Path

import chromium
from playwright.sync_api import sync_playwright

BUILD = Path(__file__).resolve().parent.parent / "_build"
PAGE, TARGET = BUILD / "singlehtml/book/index.html", BUILD / "wind-turbulence.pdf"
PREPARE = """async () => {
    await MathJax.startup.promise;
    document.querySelectorAll("details:not(.hide)").forEach(box => box.open = true);
    for (const box of document.querySelectorAll(".toggle-hidden"))
        box.classList.remove("toggle-hidden");
    await Promise.all([...document.querySelectorAll("article img")].map(image => image.decode()));
    await document.fonts.ready;

    // One page has no table of contents, and its links to itself would point at this disk.
    const contents = document.createElement("ol");
    contents.className = "wl-contents";
    document.querySelectorAll(".toctree-wrapper > section > h2").forEach((heading, number) => {
        heading.id = `chapter-${number}`;
        const link = Object.assign(document.createElement("a"), { href: `#${heading.id}` });
        link.textContent = heading.textContent.replace(/#$/, "");
        contents.appendChild(document.createElement("li")).append(link);
    });
    document.querySelector(".wl-front").after(contents);
    for (const link of document.querySelectorAll("article a[href]")) {
        if (link.protocol != "file:") continue;
        const target = decodeURIComponent(link.href).split("#").slice(1).reverse()
            .find(id => document.getElementById(id));
        target ? link.setAttribute("href", `#${target}`) : link.removeAttribute("href");
    }
}"""
# Paper does not scroll, so a table that is too wide is made smaller.
FIT_TABLES = """() => {
    for (const box of document.querySelectorAll(".wl-table"))
        if (box.scrollWidth > box.clientWidth)
            box.querySelector("table").style.zoom = 0.97 * box.clientWidth / box.scrollWidth;
}"""
SCALE, MARGIN = 0.85, 18  # the margin in mm
TEXT_WIDTH = int((210 - 2 * MARGIN) / 25.4 * 96 / SCALE)  # of A4, in CSS pixels
FOOTER = '<div style="font-size:9px;width:100%;text-align:center" class="pageNumber"></div>'


def main() -> None:
    if not chromium.path() or not PAGE.exists():
        sys.exit(f"pdf: run make pdf, and {chromium.ADVICE}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium.path())
        page = browser.new_page(
            color_scheme="light", viewport={"width": TEXT_WIDTH, "height": 1000}
        )
        # Sphinx writes the page into a subfolder, with addresses that count from the top.
        page.goto(
            Path(shutil.copy(PAGE, PAGE.parent.parent / "print.html")).as_uri(), timeout=300_000
        )
        page.evaluate(PREPARE)
        page.emulate_media(media="print")
        page.evaluate(FIT_TABLES)
        margin = f"{MARGIN}mm"
        page.pdf(
            path=TARGET,
            format="A4",
            scale=SCALE,
            margin={"top": margin, "bottom": margin, "left": margin, "right": margin},
            print_background=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=FOOTER,
            outline=True,
            tagged=True,
        )
    print(f"wrote {TARGET}")


if __name__ == "__main__":
    main()
