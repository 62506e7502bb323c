"""What the page "Your own wind" runs in the browser: ``windlib analyse``, with fields for flags."""

import argparse
import json
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from windlib import _flags, analyse
from windlib.analysis import _files, _output
from windlib.analysis._voice import CommandVoice
from windlib.reading._errors import Blank, Hint, ReadError, _word

# For each flag of the command: the field's label, and an example or the choices.
SETTINGS: dict[str, tuple[str, str | dict[str, str]]] = {
    "heights": ("Heights in metres", "10, or by sensor: 1=5,2=10"),
    "minutes": ("Minutes in a period", "30, unless you say otherwise"),
    "units": ("Units", "knots, or speed=knots,time=ms"),
    "rate": ("Rows per second", "20"),
    "columns": ("Columns", "u=Ux,v=Uy, or by number: speed=2"),
    "north_offset": ("Bearing of the u axis", "degrees from north"),
    "displacement": ("Displacement in metres", "by crops, trees or houses"),
    "sensor": ("Only this sensor", "its name or height"),
    "places": ("Places of sensors", "metres east:north, as in A=0:0,B=9:0"),
    "drop_spikes": ("Spikes", {"": "count and keep", "true": "drop"}),
    "drop_flags": ("Flags to drop", "1,2"),
    "max_gap": ("Longest gap to bridge", "seconds"),
    "dayfirst": ("Order in a date", {"": "find out", "true": "day first", "false": "month first"}),
    "time_format": ("Format of the time", "%d.%m.%Y %H:%M"),
    "name_format": ("Format of the file names", "site_%Y%m%d_%H%M"),
    "repeated": ("Repeated times", {"": "ask", "first": "keep the first", "last": "keep the last"}),
    "fill_values": ("Marks of a gap", "-1,ERR"),
    "encoding": ("Encoding", "euc_jp"),
    "sheet": ("Sheet, or file in a zip", "its name"),
}
_SWITCHES = {
    ("dayfirst", "true"): "--dayfirst",
    ("dayfirst", "false"): "--monthfirst",
    ("drop_spikes", "true"): "--drop-spikes",
}
_NUMBERS = ("heights", "minutes", "rate", "north_offset", "displacement", "max_gap")
_ADVICE = re.compile(rf"(pass|name it in) --({'|'.join(SETTINGS).replace('_', '-')})\b")
_NETCDF = "This page cannot read NetCDF 4. The command windlib analyse can, with its netcdf extra"


class _Page(CommandVoice):
    def __init__(self) -> None:
        self.faults: dict[str, dict[str, Any]] = {}

    def fault(self, name: str, error: ReadError) -> str:
        """Files with one cause share an entry, so that a campaign asks its question once."""
        cause = _NETCDF if "[netcdf]" in error.cause else error.cause
        hints = [{"when": hint.when, "fields": list(_fields(hint))} for hint in error.hints]
        entry = {"cause": cause, "hints": hints}
        self.faults.setdefault(json.dumps(entry), entry | {"files": []})["files"].append(name)
        return cause


def run(paths: list[str], settings: Mapping[str, str], book: str) -> dict[str, Any]:
    """The table and the report as texts, with the warnings and the files that were not read."""
    page = _Page()
    with (
        tempfile.TemporaryDirectory() as out,
        warnings.catch_warnings(record=True, action="ignore") as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        try:
            options = _options(settings)
            options.update(sources=paths, out=out, book=book)
            table = analyse(**options, _voice=page)
        except (ValueError, OSError, MemoryError) as error:
            return {"error": _files.cause(error)}
        report = Path(out, _output.REPORT)
        return {
            "rows": int(table.scalar_speed.notna().sum()),
            "table": Path(out, _output.TABLE).read_bytes().decode(),
            "report": _reworded(report.read_text(encoding="utf-8")) if report.exists() else "",
            "warnings": [_reworded(str(warning.message)) for warning in caught],
            "faults": list(page.faults.values()),
        }


def _options(settings: Mapping[str, str]) -> dict[str, Any]:
    """By the command's own parser, so that a field takes what its flag takes."""
    parser = argparse.ArgumentParser(exit_on_error=False)
    _flags.add_analyse(parser)
    words = [".", "--out=.", "--quiet"]
    for name, typed in settings.items():
        if not (text := typed.strip()):
            continue
        if name in _NUMBERS and re.fullmatch(r"-?\d+,\d\d?", text):
            text = text.replace(",", ".")
        words.append(_SWITCHES.get((name, text), f"--{name.replace('_', '-')}={text}"))
        try:
            parser.parse_args(words)
        except argparse.ArgumentError as error:
            cause = f"{text!r} is no number" if "invalid float" in error.message else error.message
            raise ValueError(f"{SETTINGS[name][0]}: {cause}") from None
    return vars(parser.parse_args(words))


def _fields(hint: Hint) -> Iterator[dict[str, str]]:
    """One for each value of a hint. It is empty where only the user can know."""
    for name, given in hint.arguments.items():
        for key, value in given.items() if isinstance(given, Mapping) else [("", given)]:
            if isinstance(value, bool):
                text = str(value).lower()
            else:
                text = ",".join(map(_word, value if isinstance(value, list) else [value]))
            field = {"setting": name, "key": key, "value": text, "placeholder": ""}
            yield (
                field | {"value": "", "placeholder": text.lower()}
                if isinstance(value, Blank)
                else field
            )


def _reworded(text: str) -> str:
    def field(found: re.Match[str]) -> str:
        verb = "fill in" if found[1] == "pass" else found[1]
        return f"{verb} “{SETTINGS[found[2].replace('-', '_')][0]}”"

    return _ADVICE.sub(field, text)
