"""The flags of the commands that read files."""

import argparse
import re
from pathlib import Path


def add_summary(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE")
    add("--json", action="store_true", dest="as_json", help="print one JSON object")
    add("--sensor", metavar="NAME", help="a sensor's name or height; default: the lowest")
    _add_reading(command)


def add_analyse(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("sources", nargs="+", metavar="PATH", help="a file, a folder or a pattern")
    add("--out", required=True, metavar="DIR", help="for periods.csv and report.html")
    add("--minutes", type=float, default=30, help="the length of a period; default: 30")
    add("--sensor", metavar="NAME", help="a sensor's name or height; default: all")
    add("--north-offset", type=float, metavar="DEG", help="the compass bearing of the u axis")
    add("--displacement", type=float, default=0, metavar="M", help="by crops, trees or houses")
    add("--places", type=_places, metavar="A=0:0,B=9:0", help="metres east:north, by sensor")
    add("--drop-spikes", action="store_true", help="by default they are counted and kept")
    add("--drop-flags", type=_fills, default=(), metavar="A,B", help="drop rows with these flags")
    add("--max-gap", type=float, metavar="S", help="to bridge; default: a thousandth of the period")
    add("--name-format", metavar="FORMAT", help="a strptime format for a time in the file's name")
    add("--book", metavar="URL", help="of the book, for the report's links")
    add("--quiet", action="store_false", dest="progress", help="show no progress")
    _add_reading(command)


def add_assign(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "class_list", type=Path, metavar="CLASS.csv", help="names, with numbers or e-mail addresses"
    )
    add("folder", type=Path, metavar="DIR", help="one for each class")
    add("--encoding", metavar="NAME", help="of the list, such as cp1250, if an error asks for it")


def add_mark(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("folder", type=Path, metavar="DIR", help="as written by windlib assign")
    add("--reveal", action="store_true", help="put the right answers into the feedback")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--columns",
        type=_columns,
        metavar="u=A,v=B",
        help="columns by name or by number from 1; time=none ignores one",
    )
    add("--rate", type=float, metavar="HZ", help="samples per second")
    add("--units", type=_units, metavar="UNIT", help="of the wind, or as in speed=knots,time=ms")
    add("--heights", type=_heights, metavar="M", help="of the only sensor, or as in 1=5,2=10")
    order = command.add_mutually_exclusive_group().add_argument
    order("--dayfirst", action="store_true", default=None, help="01/02 is 1 February")
    order(
        "--monthfirst",
        action="store_false",
        default=None,
        dest="dayfirst",
        help="01/02 is 2 January",
    )
    add("--time-format", metavar="FORMAT", help="a strptime format")
    add("--encoding", metavar="NAME", help="of the text, such as euc_jp")
    add(
        "--fill-values",
        type=_fills,
        default=(),
        metavar="A,B",
        help="further marks of a gap; write --fill-values=-1,ERR",
    )
    add("--repeated", choices=["first", "last"], help="which of the rows with one time to keep")
    add("--sheet", metavar="NAME", help="of a workbook, or a file in a zip archive")
    add("--services", metavar="FILE", help="a TOML file that describes further formats")


def _pairs(text: str) -> dict[str, str]:
    # A comma ends a value only if another key follows, so that names may hold commas.
    items = [item.partition("=") for item in re.split(r",(?=[^,=]+=)", text)]
    pairs = {key.strip(): value.strip() for key, _, value in items}
    if len(pairs) < len(items) or not all([*pairs, *pairs.values()]):
        raise argparse.ArgumentTypeError(f"{text!r} must be KEY=VALUE,... with each key once")
    return pairs


def _columns(text: str) -> dict[str, str | int | None]:
    return {
        key: int(value) if value.isdecimal() else None if value.lower() == "none" else value
        for key, value in _pairs(text).items()
    }


def _units(text: str) -> str | dict[str, str]:
    return _pairs(text) if "=" in text else text


def _heights(text: str) -> float | dict[str, float]:
    try:
        return (
            {key: float(value) for key, value in _pairs(text).items()}
            if "=" in text
            else float(text)
        )
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must give numbers, in metres") from None


def _fills(text: str) -> list[str]:
    return text.split(",")


def _places(text: str) -> dict[str, tuple[float, float]]:
    try:
        pairs = {key: value.split(":") for key, value in _pairs(text).items()}
        return {key: (float(east), float(north)) for key, (east, north) in pairs.items()}
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be NAME=EAST:NORTH,...") from None
