"""Reading a wind record from a logger's or a spreadsheet's file."""

import os
from collections.abc import Mapping, Sequence
from typing import IO, Literal

import pandas as pd

from windlib.reading import _normalise, _source, formats
from windlib.reading._errors import ReadError
from windlib.reading._options import Options
from windlib.reading._record import Note, Record, Sensor
from windlib.reading.formats import archive, frame

__all__ = ["Note", "Record", "Sensor", "read"]


def read(
    path: str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame,
    *,
    columns: Mapping[str, str | int | None] | None = None,
    rate: float | None = None,
    units: str | Mapping[str, str] | None = None,
    heights: float | Mapping[str, float] | None = None,
    dayfirst: bool | None = None,
    time_format: str | None = None,
    encoding: str | None = None,
    fill_values: Sequence[float | str] = (),
    repeated: Literal["first", "last"] | None = None,
    sheet: str | None = None,
    services: str | os.PathLike[str] | None = None,
) -> Record:
    """Read the wind from a file, in SI units, with an account of how it was read.

    The format is told from the content: Campbell TOA5, LI-COR, Scintec FORMAT-1, the streams of
    Gill, Metek and TriSonica, NetCDF, MATLAB, the tables of many services, other delimited text
    or xlsx, also in gzip or zip. No argument but `path` is needed unless an error asks for it.
    Spikes and flagged rows are kept, and gaps are not filled.

    Parameters
    ----------
    path
        A path, an open file or a DataFrame. It is never changed. A file may have 1 GB when
        unpacked; an open one is read from where it stands, and left open.
    columns
        Which column holds what, by name or by number from 1: ``{"u": "East", "v": 3}``. The keys
        are ``time``, ``date``, ``year`` to ``second``, ``height``, ``station``, ``u``, ``v``,
        ``w``, ``speed``, ``direction``, ``speed_std``, ``temperature``, ``sound_speed`` and
        ``flag``, and may carry a height, as ``u_10m`` does. A speed or a component without one
        selects that sensor. Other columns are still known by their names. None ignores a quantity.
    rate
        Samples per second [Hz], for a file without times or with times too coarse.
    units
        The unit of all wind speeds, or units by quantity or column name:
        ``{"speed": "knots", "time": "ms"}``. They overrule the file's.
    heights
        The height [m] of the only sensor, or heights by sensor name.
    dayfirst
        Whether 01/02/2024 is the first of February.
    time_format
        A ``strptime`` format, for times that are not recognised.
    encoding
        For text that is neither Unicode, Shift-JIS nor Windows-1252.
    fill_values
        Further numbers or words that mark a missing value.
    repeated
        Which row to keep where several have one time and different values.
    sheet
        The sheet of a workbook or the file in a zip archive, if several hold wind.
    services
        A TOML file that describes further formats by their names, units and marks.

    Raises
    ------
    ValueError
        If the file holds no wind, or could be read in more than one way. The message names the
        cause, and the argument that settles it.

    Examples
    --------
    >>> from windlib import datasets
    >>> record = read(datasets.example_file("usda"))
    >>> record.sampling_rate, list(record.data.columns)
    (20.0, ['u', 'v', 'w', 'speed', 'direction', 'temperature', 'flag'])
    """
    if not isinstance(path, str | os.PathLike | pd.DataFrame) and not hasattr(path, "read"):
        raise TypeError(f"path must be a path, an open file or a DataFrame, not {type(path)}")
    options = Options(
        columns or {},
        rate,
        {"wind": units} if isinstance(units, str) else units or {},
        heights,
        dayfirst,
        time_format,
        encoding,
        fill_values,
        repeated,
        sheet,
        services,
    )
    notes: list[Note] = []
    try:
        if isinstance(path, pd.DataFrame):
            name: object = "the DataFrame"
            return _normalise.record(frame.parse(path, options), options, notes)
        name = path if isinstance(path, str | os.PathLike) else getattr(path, "name", "the file")
        with _source.opened(path) as source:
            return _normalise.record(formats.parse(source, options, notes), options, notes)
    except archive.DAMAGE as error:
        raise ReadError(f"{name}: a damaged or unusual archive ({error})") from None
    except ReadError as error:
        offered = [*error.hints, *_source.if_garbled(error, notes)]
        hints = (hint.added_to(vars(options)) for hint in offered)
        raise ReadError(f"{name}: {error.cause}", *hints) from None
