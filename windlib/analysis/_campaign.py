"""``windlib.analyse``: every step on every period."""

import importlib.util
import math
import os
import sys
import warnings
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from windlib._arrays import gapless, non_negative
from windlib._paths import EXTRA
from windlib._progress import Bar
from windlib.analysis import _files, _output, _periods, _rows
from windlib.analysis._findings import EAST, Findings
from windlib.analysis._several import Places
from windlib.analysis._statistics import THIN
from windlib.analysis._stretch import Results, Stretch
from windlib.analysis._voice import Voice
from windlib.reading import Note, Record
from windlib.reading._errors import ReadError
from windlib.reading._record import listed


def analyse(
    sources: _files.Sources,
    out: str | os.PathLike[str] | None = None,
    *,
    minutes: float = 30,
    sensor: str | float | None = None,
    north_offset: float | None = None,
    displacement: float = 0,
    places: Places | None = None,
    drop_spikes: bool = False,
    drop_flags: Collection[float | str] = (),
    max_gap: float | None = None,
    name_format: str | None = None,
    book: str | None = None,
    progress: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """The statistics of a campaign, with a row for each sensor and period.

    A value that cannot be had is NaN, and the column ``status`` says why. A file that cannot be
    read has a row too, and stops nothing. The book's page *Analysing a campaign* lists the columns.

    Parameters
    ----------
    sources, minutes, north_offset, name_format, options
        As for :func:`periods`.
    out
        A folder for ``periods.csv`` and ``report.html``. The report needs the notebooks extra.
    sensor
        The name or the height of the only sensor to analyse.
    displacement
        Of the ground by crops, trees or houses [m].
    places
        Metres east and north by sensor name, for sensors side by side.
    drop_spikes, drop_flags
        As for :func:`screen`.
    max_gap
        As for :func:`gapless`.
    book
        The address of the book, for the report's links. By default they lead to the local copy.
    progress
        Count the files on standard error.

    Examples
    --------
    >>> from windlib import datasets
    >>> table = analyse(datasets.example_file("usda").parent, minutes=15, heights=7.11)
    >>> table.vector_speed.round(3).tolist()
    [1.479, 1.57]
    """
    voice: Voice = options.pop("_voice", Voice())
    found, passed = _files.find(sources)
    choices = _choices(drop_spikes, drop_flags, max_gap, displacement, places or {})
    findings = Findings(choices.displacement, passed=[path.name for path in passed])
    rows: list[Results] = []
    names: set[str] = set()
    flagged: list[str] = []
    oriented: list[str] = []

    def tell(name: str, outcome: Record | ReadError) -> None:
        bar.update()
        if isinstance(outcome, Record):
            notes = [note for note in outcome.notes if note.kind != "recognised"]
            if any("flag" in each.data for each in outcome.sensors):
                flagged.append(name)
            assumes = any(note.text.startswith(EAST) for note in notes)
            if not assumes and any(each.axes == "compass" for each in outcome.sensors):
                oriented.append(Path(name).name)
            notes = [Note(note.kind, voice.note(note.text)) for note in notes]
            findings.notes.update(n for n in notes if north_offset is None or "north" not in n.text)
            names.update(each.name for each in outcome.sensors)
        else:
            status = f"not analysed: {voice.fault(name, outcome)}"
            rows.append({"file": Path(name).name, "path": name, "status": status})

    stream = _periods.stream(found, minutes, north_offset, name_format, options, tell)
    if out is not None:
        _output.prepare(Path(out), found)
    drawn = out is not None and all(map(importlib.util.find_spec, ["matplotlib", "PIL"]))
    watch = findings.watch if drawn else lambda eddies, row: None
    pause = 0.2 if progress and sys.stderr.isatty() else 10
    with Bar(total=len(found), unit="file", disable=not progress, mininterval=pause) as bar:
        for period in stream:
            if chosen := [stretch for stretch in period if _is(stretch, sensor)]:
                rows += _rows.measure(chosen, choices, watch)
    if names and sensor is not None and not any("sensor" in row for row in rows):
        raise ValueError(f"sensor {sensor!r} is none of {listed(sorted(names))}")
    if names and (unknown := choices.places.keys() - names):
        _warn(
            f"places names {listed(sorted(unknown))}, but the sensors are {listed(sorted(names))}"
        )
    if names and len(drop_flags) and not flagged:
        _warn("no row is dropped for its flag, since no file has a column that is read as one")
    if north_offset is not None and oriented and (turn := (north_offset + 90) % 360 - 180):
        _warn(
            f"the north offset also turns by {turn:g}° the directions in {listed(oriented, 3)}, "
            "which count from north already. If they are right, analyse those files without it"
        )
    voice.finish(findings)

    _point_out_twins(rows)
    table = _table(rows)
    if out is not None:
        texts = {_output.TABLE: _output.as_csv(table)}
        if drawn:
            from windlib.analysis import _report

            try:
                texts[_output.REPORT] = _report.page(table, findings, minutes, book)
            except Exception as error:  # an hour's work is in the table
                _warn(f"the table is written, but the report failed: {_files.cause(error)}")
        else:
            _warn(f"the table is written, but the report needs Matplotlib; {EXTRA}")
        _output.write(Path(out), texts)
    return table


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)


def _choices(
    drop_spikes: bool,
    drop_flags: Collection[float | str],
    max_gap: float | None,
    displacement: float,
    places: Places,
) -> _rows.Choices:
    for name, value in [("max_gap", max_gap or 0), ("displacement", displacement)]:
        if non_negative(name, value).ndim or math.isnan(value):
            raise ValueError(f"{name} must be one number, got {value!r}")
    points = {str(name): gapless("places", place) for name, place in places.items()}
    if any(point.shape != (2,) for point in points.values()):
        raise ValueError("places must give metres east and north, as in {'1': (0, 14)}")
    pairs = {name: (float(east), float(north)) for name, (east, north) in points.items()}
    return _rows.Choices(drop_spikes, drop_flags, max_gap, float(displacement), pairs)


def _is(stretch: Stretch, sensor: str | float | None) -> bool:
    def plain(name: object) -> str:
        return (f"{name:g}" if isinstance(name, float) else str(name)).lower().replace(" ", "")

    return sensor is None or plain(sensor) in (plain(stretch.sensor), plain(stretch.height))


def _point_out_twins(rows: list[Results]) -> None:
    """A period in two parts is likelier one instrument, whose clock or settings changed."""
    dated = [row for row in rows if isinstance(row.get("start"), pd.Timestamp)]
    counts = Counter((row["start"], row["sensor"]) for row in dated)
    for row in dated:
        if THIN in row["status"] and counts[row["start"], row["sensor"]] > 1:
            row["status"] += "; this period has another row, from a file that does not fit this one"


def _table(rows: list[Results]) -> pd.DataFrame:
    """Dated periods by time, then the others in the order of their files, then the faults."""

    def order(row: Results) -> tuple[int, int]:
        start = row.get("start")
        return (0, start.value) if isinstance(start, pd.Timestamp) else (1 + (start is None), 0)

    table = pd.DataFrame(sorted(rows, key=order))
    present = set(table.columns[table.notna().any()])
    table = table.reindex(columns=[c for c in _rows.COLUMNS if c in present or c in _rows.ALWAYS])
    table["n_samples"] = table.n_samples.fillna(0).astype(int)
    return table.astype({"height": float})
