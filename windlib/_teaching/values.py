"""A number as a student typed it, perhaps with a unit. It is converted or refused."""

import math
import re
import unicodedata

from windlib._teaching.key import Question
from windlib._teaching.site import RHO_CP
from windlib.reading import _units

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_DIGITS = r"\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?(?!\d)|\d+(?:[.,]\d+)*\.?|\.\d+"
_NUMBER = re.compile(
    rf"[~≈]? ?(?P<sign>[-+]?) ?(?P<digits>{_DIGITS})"
    r"(?:(?: ?[eE]| ?[x×*·] ?10 ?(?:\^|\*\*)[ (]?)(?P<power>[-+]?\^?\d{1,3})\)?)?"
    r"(?: ?(?:±|\+/?-) ?[\d.,]+)?[ ,;]*(?P<unit>.*)"
)
_GROUPED = r"[1-9]\d{0,2}(?:%s\d{3})+"


def _spelled(**factors: float) -> _units.Units:
    return {spelling: (re.compile(spelling), factor, 0) for spelling, factor in factors.items()}


_LENGTH = _units.LENGTH | _spelled(mm=1e-3, um=1e-6, μm=1e-6)
_UNITS = {  # for each unit that an answer has, those that it may be given in
    "m/s": _units.SPEED,
    "m": _LENGTH,
    "mm": _LENGTH,
    "s": {name: _units.TIME[name] for name in ("s", "ms", "min")},
    "degrees": {name: _units.ANGLE[name] for name in ("degrees", "rad")},
    "W/m2": _spelled(wm2=1, kwm2=1000, kms=RHO_CP, kms1=RHO_CP),
    "m2/s3": _spelled(m2s3=1, wkg=1, wkg1=1, cm2s3=1e-4),
    "kN m": _spelled(knm=1000, nm=1, mnm=1e6),
}


def plain(text: str) -> str:
    """Ordinary digits, signs and spaces. A superscript becomes a power."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    text = re.sub("[−‐-―]|ー(?=\\d)", "-", unicodedata.normalize("NFKC", text.replace("º", "°")))
    return re.sub("[\u200b\u200e\u200f]", "", text).replace("’", "'")


def has_decimal_comma(typed: str) -> bool:
    found = _NUMBER.match(typed)
    digits = found["digits"] if found else ""
    return bool(re.fullmatch(r"[\d .]*,\d+", digits)) and not re.fullmatch(_GROUPED % ",", digits)


def read(typed: str, label: str, question: Question, commas: bool) -> tuple[float, bool]:
    """The value in the question's unit, and whether the student should be told how it was read.

    `label` is the unit beside the question's name. `commas` says that the file has decimal commas.
    """
    found = _NUMBER.fullmatch(re.sub(r"^np\.float\d\d\((.*)\)", r"\1", typed))  # as NumPy shows it
    if found is None:
        raise ValueError("is not a number")
    unit = found["unit"].strip(" .")
    try:
        factor = _factor(unit or label, question.unit)
    except ValueError as error:
        raise ValueError(f"{error}" if unit else f"is labelled [{label}], so it {error}") from None
    power = (found["power"] or "0").replace("^", "")
    readings = [
        float(f"{found['sign']}{digits}e{power}") * factor
        for digits in _readings(re.sub("[ ']", "", found["digits"]).rstrip("."), commas)
    ]
    if doubtful := len(readings) > 1:
        low, high = question.sizes
        both = " or ".join(f"{reading:g}" for reading in readings)
        if not (readings := [reading for reading in readings if low <= abs(reading) <= high]):
            raise ValueError(f"could be {both}")
    if not math.isfinite(readings[0]):
        raise ValueError("is too large")
    return readings[0], doubtful or factor != 1


def _readings(digits: str, commas: bool) -> list[str]:
    if re.fullmatch(r"\d*[.,]?\d+", digits):
        decimal = digits.replace(",", ".")
        if re.fullmatch(_GROUPED % ("[.,]" if commas else ","), digits):
            return [decimal, decimal.replace(".", "")]
        return [decimal]
    for group, point in (",.", ".,"):
        if re.fullmatch(_GROUPED % re.escape(group) + rf"(?:\{point}\d+)?", digits):
            return [digits.replace(group, "").replace(point, ".")]
    raise ValueError("is not one number")


def _factor(unit: str, wanted: str) -> float:
    if unit in ("", wanted) or (not wanted and unit in ("-", "1")):
        return 1
    if not wanted and unit.lower() in ("%", "percent", "per cent"):
        return 0.01
    units = _UNITS.get(wanted, {})
    name = _units.find(unit, units) if re.match(r"[(\[]?(?:[^\W\d]|°)", unit) else None
    if name is None:
        raise ValueError(f"is not a number in {wanted}" if wanted else "is not a pure number")
    return units[name][1] / units[str(_units.find(wanted, units))][1]
