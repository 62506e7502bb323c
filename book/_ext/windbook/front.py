"""The front page's picture: lecture 7's synthetic wind crossing its masts, in a loop.

The page holds a complete still. ``front.js`` sets it moving, from the numbers written here.
"""

import base64
import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import jinja2
import numpy as np
from matplotlib import colormaps
from numpy.typing import ArrayLike, NDArray
from PIL import Image
from scipy import fft, ndimage
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from windlib import datasets, spacetime
from windlib._arrays import FloatArray

MARK = "<!-- The built book shows the moving wind here. -->"
FIELD = "front-field.js"
SEED = 0

FRAMES, ROWS, COLUMNS = 40, 56, 80  # the grid, in time, across the wind and along it
PERIOD = 30.0  # s
ROW_GAP = 1.2  # m
LIMIT, LEVELS = 3.5, 64  # values within ±LIMIT σ are kept, each as one character
WIDTH, HEIGHT, PIXELS = 256, 64, 3  # the map [m], and its pixels per metre
MASTS = [(14 * column, 14 * row - 21) for row in range(4) for column in range(-3, 4)]
UPWIND, DOWNWIND, ACROSS = -42, 42, -7  # the two masts with a trace [m]


@dataclass(frozen=True)
class Wind:
    """One loop of u′/σ, on a grid that drifts by its own length in that time."""

    speed: float
    levels: NDArray[np.uint8]

    @classmethod
    def simulate(cls, seed: int) -> Self:
        """Filter white noise to the correlation of the lecture's `spacetime.Eddies`.

        `spacetime.simulate` would factorise a matrix of all pairs of points at each frequency,
        which is too slow for a map. The Fourier filter also closes the loop.
        """
        run = datasets.table("ishizaki", "table1").to_dict("index")[1]
        speed = run["speed"]
        eddies = spacetime.Eddies(run["length_x"], run["length_y"], speed, np.sqrt(0.14) * speed)
        rows = 128  # over half are dropped, or the map's two edges would be alike
        lag = PERIOD * fft.fftfreq(FRAMES)[:, None, None]
        across = rows * ROW_GAP * fft.fftfreq(rows)[:, None]
        along = speed * PERIOD * fft.fftfreq(COLUMNS)
        correlation = eddies.correlation(along + speed * lag, across, lag)
        gain = np.sqrt(fft.rfftn(correlation).real.clip(0))
        noise = np.random.default_rng(seed).standard_normal(correlation.shape)
        field = fft.irfftn(gain * fft.rfftn(noise))[:, :ROWS]
        levels = np.interp(field - field.mean(), [-LIMIT, LIMIT], [0, LEVELS - 1])
        return cls(speed, levels.round().astype(np.uint8))

    def at(self, time: ArrayLike, along: ArrayLike, across: ArrayLike) -> FloatArray:
        """u′/σ at a time [s] and a place on the ground [m], smoothed by a cubic B-spline."""
        t, x, y = np.broadcast_arrays(time, along, across)
        place = [
            FRAMES * t / PERIOD,
            y / ROW_GAP + (ROWS - 1) / 2,
            COLUMNS * (x / self.speed - t) / PERIOD,
        ]
        values = LIMIT * (2 / (LEVELS - 1) * self.levels - 1)
        return np.asarray(ndimage.map_coordinates(values, place, mode="grid-wrap", prefilter=False))


def _colours(values: FloatArray) -> NDArray[np.uint8]:
    """ColorBrewer's red and blue, which colour-blind readers can tell apart, in bands of σ/2."""
    nearest = np.round(2 * values)
    banded = (nearest + (2 * (2 * values - nearest)) ** 9 / 2) / 2  # soft edges do not flicker
    return np.asarray(colormaps["RdBu_r"](0.5 + banded / (2 * LIMIT), bytes=True))


def _still(wind: Wind, time: float) -> str:
    x, y = ((np.arange(size * PIXELS) + 0.5) / PIXELS - size / 2 for size in (WIDTH, HEIGHT))
    buffer = io.BytesIO()
    Image.fromarray(_colours(wind.at(time, x, y[:, None]))).save(buffer, "webp", quality=88)
    return base64.b64encode(buffer.getvalue()).decode()


def picture(wind: Wind) -> tuple[str, str]:
    """The figure as Markdown with HTML in it, and the script with the field that moves it."""
    times = np.linspace(0, PERIOD, 4 * FRAMES, endpoint=False)
    first = wind.at(times, UPWIND, ACROSS)
    trip = (DOWNWIND - UPWIND) / wind.speed
    start = times[first.argmax()] + trip + 2  # the strongest gust has just crossed both masts
    passages = {"gust": times[first.argmax()] - start, "lull": times[first.argmin()] - start}

    template = Path(__file__).with_name("front.html").read_text(encoding="utf-8")
    figure = jinja2.Template(template, trim_blocks=True, undefined=jinja2.StrictUndefined).render(
        width=WIDTH,
        height=HEIGHT,
        period=PERIOD,
        speed=wind.speed,
        trip=trip,
        still=_still(wind, start),
        masts=MASTS,
        upwind=UPWIND,
        downwind=DOWNWIND,
        across=ACROSS,
        passages={name: time % PERIOD for name, time in passages.items()},
        traces=[wind.at(start + times, x, ACROSS).tolist() for x in (UPWIND, DOWNWIND)],
        key=[colour.tobytes().hex() for colour in _colours(np.arange(-2.5, 2.6, 0.5))],
    )
    palette = _colours(np.linspace(-LIMIT, LIMIT, 8 * (LEVELS - 1) + 1))
    field = {
        "shape": wind.levels.shape,
        "levels": (wind.levels + ord("0")).tobytes().decode(),
        "palette": base64.b64encode(palette.tobytes()).decode(),
        "period": PERIOD,
        "start": start / PERIOD,
        "size": [WIDTH * PIXELS, HEIGHT * PIXELS],
        "pixel": [COLUMNS / (wind.speed * PERIOD * PIXELS), 1 / (ROW_GAP * PIXELS)],  # in cells
    }
    return figure, f"window.wlFrontField = {json.dumps(field)};\n"


def _always_reread(app: Sphinx, *_environment_and_changes: object) -> list[str]:
    """Sphinx cannot tell when windlib or its data change."""
    return [app.config.root_doc]


def _insert(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == app.config.root_doc and MARK in source[0]:
        figure, field = picture(Wind.simulate(SEED))
        source[0] = source[0].replace(MARK, figure)
        (app.outdir / "_static").mkdir(parents=True, exist_ok=True)
        (app.outdir / "_static" / FIELD).write_text(field, encoding="utf-8")


def _add_assets(
    app: Sphinx, _page: str, _template: str, context: dict[str, str], _tree: object
) -> None:
    if '<figure class="wl-front">' in context.get("body", ""):
        app.add_css_file("front.css", priority=900)
        if app.builder.name == "html":  # the single page is for printing
            for script in (FIELD, "front.js"):
                app.add_js_file(script, loading_method="defer")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("env-get-outdated", _always_reread)
    app.connect("source-read", _insert)
    app.connect("html-page-context", _add_assets)
    return {"parallel_read_safe": True}
