"""A figure as SVG and PDF, for the book's downloads."""

import base64
import io

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

_MOST_BYTES = 150_000  # of SVG for one artist
_BYTES_PER_MARKER, _BYTES_PER_VERTEX = 100, 25


def vector_files(fig: Figure) -> dict[str, str]:
    """Both files in base64, of a figure that has been drawn. Only dense data become pixels."""
    for artist in fig.findobj(_is_dense):
        artist.set_rasterized(True)
    layout = fig.get_layout_engine()
    fig.set_layout_engine(None)  # the axes stay where the page's picture has them
    files = {}
    # Without dates and random ids, the same figure gives the same bytes.
    for kind, date in [("svg", "Date"), ("pdf", "CreationDate")]:
        with mpl.rc_context({"svg.hashsalt": "windlib"}):
            fig.savefig(buffer := io.BytesIO(), format=kind, dpi=200, metadata={date: None})
        files[kind] = base64.b64encode(buffer.getvalue()).decode()
    fig.set_layout_engine(layout)
    return files


def _is_dense(artist: Artist) -> bool:
    if isinstance(artist, QuadMesh):
        return True  # viewers also draw seams between its cells
    if isinstance(artist, Line2D):
        each = _BYTES_PER_VERTEX if artist.get_marker() == "None" else _BYTES_PER_MARKER
        return each * len(artist.get_path()) > _MOST_BYTES
    if isinstance(artist, Collection):
        markers, vertices = np.shape(artist.get_offsets())[0], sum(map(len, artist.get_paths()))
        return bool(markers * _BYTES_PER_MARKER + vertices * _BYTES_PER_VERTEX > _MOST_BYTES)
    return False
