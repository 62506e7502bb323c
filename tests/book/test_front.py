"""The front page's first screen, and the wind that crosses it."""

import functools
import io

import numpy as np
import pytest
from browsing import HTML
from matplotlib import colormaps
from PIL import Image
from playwright.sync_api import expect
from windbook import front

U, LX, LY = 12.9, 59.1, 14.7  # Ishizaki et al. (1985), table 1, run 1
V = 0.37 * U  # lecture 7

# The test hands out the animation frames, so it knows their times and when one is wanted.
CLOCK = """() => {
    const wanted = new Map();
    let id = 1e6;
    window.requestAnimationFrame = step => (wanted.set(++id, step), id);
    window.cancelAnimationFrame = id => wanted.delete(id);
    window.isRunning = () => [...wanted.values()].some(step => step.name == "step");
    window.tick = seconds => {
        const steps = [...wanted.values()];
        wanted.clear();
        steps.forEach(step => step(1000 * seconds));
    };
}"""


def test_the_field_has_the_lectures_scales():
    """Half the mean square difference is 1 - R, with R from eq. (4) of the lecture."""
    fields = np.array([front.Wind.simulate(seed).levels for seed in range(8)]) * (7 / 63)
    for axis, step in [(1, 0.75 * V / LX), (2, 1.2 / LY), (3, 30 * U / 80 / LX)]:
        fields_by_step = np.moveaxis(fields, axis, 0)
        loss = np.mean((fields_by_step[3:] - fields_by_step[:-3]) ** 2) / 2
        assert loss == pytest.approx(1 - np.exp(-3 * step), rel=0.1)


# Opening a page costs more than all the checks, so one visit serves them.
@pytest.mark.slow
@pytest.mark.browser
def test_the_front_page(visit):
    page = visit("book/index", "file", color_scheme="light")
    check_it_moves_only_while_it_is_wanted_and_seen(page)
    page.emulate_media(reduced_motion="reduce")
    page.reload()
    check_the_first_screen(page)
    check_speed_traces_and_loop(page)
    check_only_this_page_carries_the_wind()


def check_the_first_screen(page):
    page.add_style_tag(content="* { transition: none !important }")  # the sidebar slides away
    for width, height in [(390, 800), (1280, 720)]:
        page.set_viewport_size({"width": width, "height": height})
        for box in boxes(page, "article h1, article h1 + p, .wl-front, .wl-ways li"):
            assert 0 <= box["left"] < box["right"] <= width
            assert 0 <= box["top"] < box["bottom"] <= height
    ways = {way.inner_text(): way.get_attribute("href") for way in page.locator(".wl-ways a").all()}
    assert ways == {
        "Read": "../notebooks/primer.html",
        "Run": "run.html",
        "Bring your data": "own.html",
    }


def check_only_this_page_carries_the_wind():
    assert "_static/front" not in (HTML / "book/guide.html").read_text(encoding="utf-8")
    html = (HTML / "book/index.html").read_text(encoding="utf-8")
    figure = html[html.index('<figure class="wl-front">') : html.index("</figure>")]
    assert len(figure) + sum(path.stat().st_size for path in HTML.glob("_static/front*")) < 250_000


def check_it_moves_only_while_it_is_wanted_and_seen(page):
    pen = page.locator(".wl-pen").first
    expect(pen).not_to_have_attribute("cy", pen.get_attribute("cy"))

    page.get_by_role("button", name="Pause").click()
    page.evaluate(CLOCK)
    hide = """hidden => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    click = functools.partial(page.locator(".wl-front button").dispatch_event, "click")
    for act, running in [
        (click, True),
        (click, False),
        (click, True),
        (lambda: page.evaluate("scrollTo({ top: 1000, behavior: 'instant' })"), False),
        (lambda: page.evaluate("scrollTo({ top: 0, behavior: 'instant' })"), True),
        (lambda: page.evaluate(hide, True), False),
        (lambda: page.evaluate(hide, False), True),
        (lambda: page.emulate_media(reduced_motion="reduce"), False),
    ]:
        act()
        page.wait_for_function("running => isRunning() == running", arg=running, polling=20)


def shown(page):
    """u′/σ on the screen, read back from its colours, at every second pixel."""
    marks = "svg { visibility: hidden } .wl-map { border-radius: 0 !important }"
    png = page.locator(".wl-map").screenshot(style=marks)
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), float)[1:-1:2, 1:-1:2]
    values = np.arange(-3.5, 3.6, 0.5)
    colours = 255 * colormaps["RdBu_r"](0.5 + values / 7)[:, :3]
    return values[((pixels[..., None, :] - colours) ** 2).sum(axis=-1).argmin(axis=-1)]


def boxes(page, selector):
    return page.evaluate(
        "s => [...document.querySelectorAll(s)].map(e => e.getBoundingClientRect())", selector
    )


def check_speed_traces_and_loop(page):
    still = shown(page)
    expect(page.locator(".wl-map canvas")).to_have_count(0)  # it has not begun by itself
    page.evaluate(CLOCK)
    page.get_by_role("button", name="Play").press("Enter")

    area, masts = boxes(page, ".wl-map")[0], boxes(page, ".wl-map .wl-named circle")
    means, maps = boxes(page, ".wl-traces .wl-named circle"), {}
    under_masts, pens = [], []
    for time in (0, 2, 9, 29.99):
        page.evaluate("time => tick(time)", time)
        maps[time] = shown(page)
        for mast, mean, pen in zip(masts, means, boxes(page, ".wl-pen"), strict=True):
            row = (mast["top"] + mast["bottom"]) / 2 - area["top"]
            column = (mast["left"] + mast["right"]) / 2 - area["left"]
            under_masts.append(maps[time][int(row / 2), int(column / 2)])
            pens.append(mean["top"] + mean["bottom"] - pen["top"] - pen["bottom"])

    # Most pixels stay in their band of colour, from the still to the start and from the end to it.
    assert np.mean(still == maps[0]) > 0.9
    assert np.mean(maps[29.99] == maps[0]) > 0.9
    assert np.corrcoef(under_masts, pens)[0, 1] > 0.95

    shifts = np.arange(1, 100)
    misfit = [np.mean((maps[2][:, shift:] - maps[0][:, :-shift]) ** 2) for shift in shifts]
    metres = 2 * shifts[np.argmin(misfit)] * 25 / boxes(page, ".wl-scale")[0]["width"]
    assert metres / 2 == pytest.approx(U, rel=0.1)
