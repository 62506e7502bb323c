"""Explorers: one plotting function, shown with widgets or drawn ahead for the static book.

The environment variable ``WINDLIB_EXPLORERS`` chooses what :func:`explore` does:

``widgets`` (default)
    Real ipywidgets that redraw in the kernel, at the sliders' fine positions.
``check``
    Draw every frame and output the first picture and all read-outs. An exception or a changed
    number anywhere on the grid then shows, which it never would inside a widget's callback.
    One frame between those of the grid is tried too.
``frames``
    The same, with every picture attached for the book build, and the first also as SVG and PDF.
    Only in this mode does :func:`show` attach those two.
"""

import functools
import gc
import itertools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from html import escape
from typing import Any

import ipywidgets
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from windlib._style import encode, figure
from windlib.book._display import emit, with_unit
from windlib.book._figures import MODE as MODE
from windlib.book._figures import emit_caption, full_caption
from windlib.book._vector import vector_files


@dataclass(frozen=True)
class Slider:
    """One control of an explorer."""

    label: str
    values: Sequence[float]
    """The positions, from left to right."""
    start: float
    unit: str
    """Empty for a pure number."""
    _: KW_ONLY
    fine: Sequence[float] = ()
    """The positions in Jupyter, which draws only those that are visited. They include `values`."""
    play: bool = False
    """Whether the slider gets a play button, as suits one that stands for time."""

    def __post_init__(self) -> None:
        if len(self.values) < 2 or len(set(self.texts)) < len(self.values):
            raise ValueError(f"values of slider {self.label!r} must be two or more, all different")
        if not np.isclose(self.values, self.start, atol=1e-12).any():
            raise ValueError(f"start of slider {self.label!r} must be one of its values")
        if len(self.fine) and [t for t in _refined(self).texts if t in self.texts] != self.texts:
            raise ValueError(f"fine of slider {self.label!r} must include its values, in order")

    @property
    def texts(self) -> list[str]:
        return [with_unit(f"{value:g}", self.unit) for value in self.values]

    @property
    def start_index(self) -> int:
        return int(np.argmin(np.abs(np.subtract(self.values, self.start))))


def _refined(slider: Slider) -> Slider:
    return replace(slider, values=slider.fine, fine=()) if len(slider.fine) else slider


def _between(slider: Slider) -> float:
    """A position that only Jupyter offers, if there is one: a sample for the checks."""
    others = [value for value in slider.fine if value not in slider.values] or [slider.start]
    return others[len(others) // 2]


def explore(
    draw: Callable[..., str],
    sliders: Mapping[str, Slider],
    *,
    caption: str,
    source: str,
    alt: str,
    height: float = 3.4,
) -> None:
    """Show a figure with sliders.

    Parameters
    ----------
    draw
        Called as ``draw(fig, **values)`` with an empty figure. It must fix its axis limits, and
        return one plain sentence with the numbers that the frame shows, rounded.
    sliders
        One for each argument of `draw` after the figure. Every combination of their `values` is a
        picture in the book, so keep the grid to about fifty.
    caption, source, alt
        As for :func:`show`.
    height
        Of the figure [inches].
    """
    mode = os.environ.get(MODE, "widgets")
    if mode not in ("widgets", "check", "frames"):
        raise ValueError(f"{MODE} must be widgets, check or frames, got {mode!r}")
    if not sliders:
        raise ValueError("sliders must not be empty")
    caption = full_caption(caption, source, alt)
    _settle_imports()
    if mode == "widgets":
        fine = {name: _refined(slider) for name, slider in sliders.items()}
        display(_widget(_Frames(draw, fine, height), alt))
        emit_caption(caption)
    else:
        _emit_grid(_Frames(draw, sliders, height), caption, alt, with_pictures=mode == "frames")
        emit_caption(f"{caption} Run this cell to get the sliders.")


@functools.cache
def _settle_imports() -> None:
    """Spare the garbage collector the imported libraries; searching them stalls a redraw."""
    gc.collect()
    gc.freeze()


class _Frames:
    """Draws any frame, over the last one, with its axes where the starting frame has them."""

    def __init__(
        self, draw: Callable[..., str], sliders: Mapping[str, Slider], height: float
    ) -> None:
        self.draw, self.sliders = draw, sliders
        # One figure for all frames, since Matplotlib remembers the layout of its labels by canvas.
        self.figure = figure(height)
        self.start = [slider.start_index for slider in sliders.values()]
        first, _ = self._plot(self._values(self.start))
        first.draw_without_rendering()
        self.places = [axes.get_position(original=True) for axes in first.axes]
        self.limits = _limits(first)

    def at(self, indices: Sequence[int]) -> tuple[Figure, str]:
        return self.with_values(self._values(indices))

    def with_values(self, values: Mapping[str, float]) -> tuple[Figure, str]:
        fig, readout = self._plot(values)
        if _limits(fig) != self.limits:
            raise ValueError(
                f"the axes jump between the start and {values}: "
                "set their limits in the drawing function"
            )
        fig.set_layout_engine("none")
        for axes, place in zip(fig.axes, self.places, strict=True):
            axes.set_position(place)
        return fig, readout

    def _values(self, indices: Sequence[int]) -> dict[str, float]:
        pairs = zip(self.sliders.items(), indices, strict=True)
        return {name: slider.values[index] for (name, slider), index in pairs}

    def _plot(self, values: Mapping[str, float]) -> tuple[Figure, str]:
        (fig := self.figure).clear()
        fig.set_layout_engine("constrained")
        readout = self.draw(fig, **values)
        if not isinstance(readout, str) or not readout.strip():
            raise ValueError("draw must return a sentence with the numbers that the frame shows")
        return fig, readout


def _limits(fig: Figure) -> list[tuple[float, ...]]:
    return [(*axes.get_xlim(), *axes.get_ylim()) for axes in fig.axes]


def _emit_grid(frames: _Frames, caption: str, alt: str, with_pictures: bool) -> None:
    sliders = frames.sliders.values()
    readouts, pictures = [], []
    for indices in itertools.product(*(range(len(slider.values)) for slider in sliders)):
        fig, readout = frames.at(indices)
        readouts.append(readout)
        if with_pictures:
            pictures.append(encode(fig, "webp"))
        else:
            fig.draw_without_rendering()  # bad mathtext and the like fail only when drawn
    frames.with_values({name: _between(slider) for name, slider in frames.sliders.items()})
    first, readout = frames.at(frames.start)
    emit(
        "explorer",
        {"image/png": encode(first, "png"), "text/plain": f"{alt} {readout}"},
        metadata={"frames": pictures, **vector_files(first)} if with_pictures else None,
        caption=caption,
        alt=alt,
        size=first.canvas.get_width_height(),
        sliders=[
            {"label": s.label, "texts": s.texts, "start": s.start_index, "play": s.play}
            for s in sliders
        ],
        readouts=readouts,
    )


def _widget(frames: _Frames, alt: str) -> Any:
    controls = [
        ipywidgets.SelectionSlider(
            options=slider.texts,
            index=slider.start_index,
            description=slider.label,
            continuous_update=False,  # a drag would queue one redraw per position passed
            style={"description_width": "initial"},
            layout={"width": "95%", "max_width": "40rem"},
        )
        for slider in frames.sliders.values()
    ]
    view = ipywidgets.HTML()

    def redraw(_change: object = None) -> None:
        try:
            fig, readout = frames.at([control.index for control in controls])
            picture = encode(fig, "png")
        except Exception as error:
            # Jupyter sends a callback's traceback to its log, and would leave the old picture up.
            view.value = f'<p role="alert">The explorer failed: {escape(repr(error))}</p>'
            raise
        view.value = (
            f'<img src="data:image/png;base64,{picture}" alt="{escape(alt)}" '
            f'style="width:100%;max-width:44rem"><p>{escape(readout)}</p>'
        )

    redraw()
    for control in controls:
        control.observe(redraw, names="index")
    rows = [
        _with_play(control) if slider.play else control
        for control, slider in zip(controls, frames.sliders.values(), strict=True)
    ]
    return ipywidgets.VBox([*rows, view])


def _with_play(control: Any) -> Any:
    """Put play and stop buttons before a slider.

    The browser holds a widget's next message back while the kernel is busy with its last one, and
    merges those that wait. One step per message therefore skips no frame and queues none.
    """
    play = ipywidgets.Play(max=10**6, interval=300, show_repeat=False, layout={"flex": "none"})
    start = control.index

    def step(_change: object) -> None:
        if play.value == 0:  # the stop button
            control.index = start
        elif play.playing:
            control.index = (control.index + 1) % len(control.options)

    play.observe(step, names="value")
    return ipywidgets.HBox([play, control], layout={"max_width": "40rem"})
