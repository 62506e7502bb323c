"""One column into SI units, with its fill values masked."""

import re

import numpy as np
import pandas as pd

from windlib._arrays import FloatArray
from windlib.reading import _numbers, _units
from windlib.reading._errors import Blank, Hint, ReadError
from windlib.reading._options import Options
from windlib.reading._record import Note, counted, listed
from windlib.reading._table import UNSTATED, Column, Table

SPEED_ASSUMED = "the unit is m/s"
"""The start of the note that the command repeats as a warning."""
# No wind or air near the ground lies outside these. Some vanes count on to 540 degrees.
_POSSIBLE = {
    "speed": (0, 90),
    "speed_std": (0, 90),
    "direction": (-180, 540),
    "temperature": (180, 345),
    "sound_speed": (260, 380),
}
_FILL = re.compile(
    r"-?(?:9{2,}(?:\.9+)?|990|[67]999|8888|9\.9\d*e\+\d+|1e\+\d+|3276[78]|65535|2\.14748e\+09)"
)
_THERMAL = ("temperature", "sound_speed")


def marks(column: Column, table: Table, options: Options) -> list[str | float]:
    """What the format and the user call a gap in this column."""
    own = [*table.missing.get("all", ()), *table.missing.get(column.quantity, ())]
    return [*own, *options.fill_values]


def unit_of(column: Column, table: Table, options: Options) -> str:
    """As the user gives it, or else the column, or else the format."""
    keys = [column.name, column.quantity] + ["wind"] * (_key(column.quantity) == "wind")
    given = next((options.units[key] for key in keys if key in options.units), "")
    fixed = {key.lower(): unit for key, unit in table.units.items()}
    usual = next((fixed[key.lower()] for key in keys if key.lower() in fixed), "")
    return given or column.meaning.unit or usual


def to_si(
    column: Column, cells: "pd.Series[float]", table: Table, options: Options, notes: list[Note]
) -> tuple[str, FloatArray] | None:
    """The quantity and its values; None for a temperature that cannot be told what it is."""
    quantity, values = column.quantity, np.asarray(cells, np.float64)
    codes = [float(m) for m in marks(column, table, options) if _is_number(str(m).lower())]
    if (lacking := ~np.isfinite(values)).any():
        notes.append(Note("masked", f"{counted(int(lacking.sum()), 'value')} missing in the file"))
    if (chosen := np.isin(values, codes)).any():
        whose = "listed in fill_values" if options.fill_values else "that the format marks as gaps"
        notes.append(Note("masked", f"{counted(int(chosen.sum()), 'value')} {whose}"))
    if (gaps := chosen | lacking).any():
        values = np.where(gaps, np.nan, values)

    units, written = _units.of(quantity), unit_of(column, table, options)
    if written == UNSTATED and quantity == "temperature":  # beside mph it may well be Fahrenheit
        written = UNSTATED * ("mph" in options.units.values())
    unit = _units.find(written, units) if written else _usual_unit(column, values, cells.index)
    if unit is None and quantity in _THERMAL:
        notes.append(Note("skipped", f"an unclear unit; name it in units, under {quantity}"))
        return None
    if unit is None:
        fault = "does not state its unit" if written == UNSTATED else f"is in {written!r}"
        fault += "" if written == UNSTATED else ", which is not one unit that is known here"
        raise ReadError(f"column {column.name!r} {fault}", _unit_hint(quantity, list(units)))
    if quantity == "temperature" and unit in _units.SPEED:
        quantity = "sound_speed"
    _, factor, offset = units[unit]
    if not written:
        whose = "its" if quantity == "sound_speed" else "the"  # see SPEED_ASSUMED
        notes.append(Note("assumed", f"{whose} unit is {unit}"))
    if (factor, offset) != (1, 0):
        notes.append(Note("converted", f"{unit} to {next(iter(_units.of(quantity)))}"))
    if unit == "16 points" and np.isin(values[~np.isnan(values)], range(17)).all():
        notes.append(Note("converted", "the numbers of 16 compass points to degrees"))
        factor = 22.5

    converted = values * factor + offset
    if (suspect := _suspect(quantity, values, converted, factor)).any():
        codes = [code for code in np.unique(values[suspect])[:1000] if _FILL.fullmatch(f"{code:g}")]
        filled = np.isin(values, codes)
        if codes:
            text = f"{counted(int(filled.sum()), 'value')} of {listed(f'{c:.10g}' for c in codes)}"
            notes.append(Note("masked", f"{text}, taken as the mark of a gap".replace("'", "")))
        if (wild := values[suspect & ~filled]).size:
            text = f"{counted(wild.size, 'value')} such as {wild[0]:g}, impossible in {unit}"
            rest = values[~filled & ~np.isnan(values)]
            if wild.size <= max(1, rest.size / 20) and wild.size < rest.size:
                notes.append(Note("masked", text))
            elif quantity in _THERMAL:
                notes.append(Note("skipped", text))
                return None
            else:
                raise ReadError(
                    f"column {column.name!r} has {text}", *_ways_out(quantity, wild, rest)
                )
        converted[suspect] = np.nan
    return quantity, converted % 360 if quantity == "direction" else converted


def flags(column: Column, cells: "pd.Series[float]", notes: list[Note]) -> "pd.Series[float]":
    """A diagnostic column as it is, but of a CSAT3's word only the four bits that warn.

    Bits 0 to 5 of that word count the samples, and bits 6 to 11 give the ranges (CSAT3 manual,
    section 10.4). Later sonics, and loggers that shift the word, keep their warnings in low bits.
    """
    if cells.dtype.kind not in "if" or not cells.any():
        return cells
    known = cells[cells.between(0, 0xFFFF) & (cells % 1 == 0)]
    words = np.asarray(known, np.int64)
    if words.size < max(4, cells.count() / 2):
        return cells
    counts = (np.diff(words) % 64 == 1).mean() > 0.8 and (words.size > 16 or words.max() > 63)
    says_so = re.search("csat(?!_?3b)", column.name, re.I) and np.median(words & 0xFFF) > 63
    if not (counts or says_so):
        return cells
    notes.append(Note("converted", "the CSAT3's diagnostic word to its warnings, bits 12 to 15"))
    return cells.mask(cells.index.isin(known.index), cells // 4096 * 4096)


def _is_number(text: str) -> bool:
    return bool(_numbers.NUMBER.fullmatch(text)) and "," not in text and text.count(".") < 2


def _key(quantity: str) -> str:
    """The key of ``units`` that a hint uses."""
    return quantity if quantity in ("direction", *_THERMAL) else "wind"


def _unit_hint(quantity: str, choices: list[str]) -> Hint:
    return Hint(f"if it is one of {listed(choices)}", units={_key(quantity): Blank("UNIT")})


def _suspect(quantity: str, values: FloatArray, converted: FloatArray, factor: float) -> np.ndarray:
    """Where a value is impossible, or a likely code."""
    low, high = _POSSIBLE.get(quantity, (-90, 90))
    suspect = (converted < low) | (converted > high)
    if quantity == "direction" and np.unique(values[(values < 0) & ~suspect]).size == 1:
        suspect |= (values <= -99) | (values == -1)  # a code, where no other direction is negative
    if factor < 1:  # in a small unit a code is a possible wind, but stands far from the others
        odd = np.isin(np.abs(values), [99.9, 99.99, 999, 999.9, 6999, 7999, 9999, 99999])
        if (others := values[~odd & ~np.isnan(values)]).size:
            middle = np.median(others)
            suspect |= odd & (np.abs(values - middle) > 1.5 * np.abs(others - middle).max())
    return suspect


def _ways_out(quantity: str, wild: FloatArray, rest: FloatArray) -> list[Hint]:
    """One impossible value that recurs is a code. Many call for a unit that fits them all."""
    if np.ptp(wild) == 0 and wild.size < rest.size:
        return [Hint("if that marks a gap", fill_values=[float(wild[0])])]
    low, high = _POSSIBLE.get(quantity, (-90, 90))
    fitting = [
        name
        for name, (_, factor, offset) in _units.of(quantity).items()
        if not offset and low <= rest.min() * factor and rest.max() * factor <= high
    ]
    return [_unit_hint(quantity, fitting)] if fitting else []


def _usual_unit(column: Column, values: FloatArray, times: pd.Index) -> str | None:
    if column.quantity not in ("direction", "temperature"):
        return "m/s"
    usual = values[(np.abs(values) != 99) & (values > -99) & (values < 990)]
    if column.quantity == "temperature":
        # Above 320 it could be a speed of sound, and from 45 up degrees Fahrenheit.
        middle = np.median(usual) if usual.size else 0
        if 45 <= middle < 130 and column.name.lower().endswith("_f"):
            return "°F"
        return "°C" if middle < 45 else "K" if 220 < middle < 315 else None
    whole, top = not (usual % 1).any(), np.abs(usual).max(initial=0)
    if usual.size >= 10 and top < 6.3 and not whole:
        fault, unit = "under 6.3, as radians would", "rad"
    elif (
        usual.size >= 10
        and usual.min() < top <= 36
        and whole
        and (times[-1] - times[0]).total_seconds() > 7200
    ):
        fault, unit = "within 36, as tens of degrees would", "tens of degrees"
    else:
        return "degrees"
    hint = Hint("or else its true unit", units={"direction": unit})
    if whole and top <= 16:
        hint = _unit_hint("direction", ["16 points", "tens of degrees", "degrees"])
    raise ReadError(f"column {column.name!r} has no unit and stays {fault}", hint)
