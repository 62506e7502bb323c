"""Figures that carry a caption, a source and alt text."""

import os

from matplotlib.figure import Figure

from windlib._style import encode
from windlib.book._display import emit
from windlib.book._vector import vector_files

MODE = "WINDLIB_EXPLORERS"
SOURCES = {
    "published": "Published values.",
    "measured": "Measured data.",
    "synthetic": "Synthetic data.",
    "theory": "Theory.",
    "schematic": "Schematic.",
}


def show(fig: Figure, *, caption: str, source: str, alt: str) -> None:
    """Show a figure.

    Parameters
    ----------
    fig
        From :func:`figure`.
    caption
        What to see, in Markdown.
    source
        Where the data come from: one or more of ``published``, ``measured``, ``synthetic``,
        ``theory`` and ``schematic``, with spaces between.
    alt
        What the figure shows, for a reader who cannot see it.
    """
    caption = full_caption(caption, source, alt)
    bundle = {"image/png": encode(fig, "png"), "text/plain": alt}
    files = vector_files(fig) if os.environ.get(MODE) == "frames" else None
    emit("figure", bundle, metadata=files, caption=caption, alt=alt)
    emit_caption(caption)


def full_caption(caption: str, source: str, alt: str) -> str:
    if not caption.strip() or not alt.strip():
        raise ValueError("caption and alt must not be empty")
    if not source.split() or not set(source.split()) <= set(SOURCES):
        raise ValueError(f"source must be one or more of {list(SOURCES)}, got {source!r}")
    return f"{' '.join(caption.split())} *{' '.join(SOURCES[word] for word in source.split())}*"


def emit_caption(caption: str) -> None:
    emit("caption", {"text/markdown": f"> {caption}", "text/plain": caption})
