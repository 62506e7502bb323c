"""Remake ``book/screenshot.png``, the README's picture, from the site that ``make book`` built."""

import sys
from io import BytesIO
from pathlib import Path

import chromium
from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
PAGE, TARGET = ROOT / "_build/html/book/index.html", ROOT / "book/screenshot.png"
FIRST_SCREEN = """() => {
    const { x, y, width } = document.querySelector("article h1").getBoundingClientRect();
    const { bottom } = document.querySelector(".wl-ways ul").getBoundingClientRect();
    return { x: x - 16, y: y - 16, width: width + 32, height: bottom - y + 32 };
}"""


def main() -> None:
    if not chromium.path() or not PAGE.exists():
        sys.exit(f"screenshot: run make book, and {chromium.ADVICE}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium.path())
        page = browser.new_page(
            color_scheme="light", reduced_motion="reduce", device_scale_factor=1.5
        )
        page.goto(PAGE.as_uri())
        shot = page.screenshot(clip=page.evaluate(FIRST_SCREEN))
    image = Image.open(BytesIO(shot)).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(TARGET, optimize=True)
    print(f"wrote {TARGET}, {TARGET.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
