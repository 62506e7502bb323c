"""The ``windlib`` command."""

import argparse
import importlib.util
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from windlib import _course, _flags
from windlib._paths import EXTRA

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Returns 0 if all is well, 1 if a check fails, and 2 if it cannot start."""
    parser = argparse.ArgumentParser(prog="windlib", description="Wind Turbulence Near the Ground.")
    commands = parser.add_subparsers(dest="command", required=True)
    reproduce = commands.add_parser(
        "reproduce",
        help="execute the study notebooks and print the scorecard",
        description="Execute the study notebooks and print the scorecard. Exits with 1 if a "
        "notebook fails, a claim is missing, or a verdict is not the recorded one.",
    )
    reproduce.add_argument("studies", nargs="*", metavar="STUDY", help="default: every study")
    reproduce.add_argument("--json", action="store_true", help="print a JSON list")
    reproduce.add_argument(
        "--conclusions", action="store_true", help="print the conclusions, and not every claim"
    )
    notebooks = commands.add_parser(
        "notebooks",
        help="copy the course notebooks into a folder",
        description="Copy the course notebooks into a folder. Files already there are kept.",
    )
    notebooks.add_argument("folder", type=Path, metavar="DIR")
    notebooks.add_argument("--solutions", action="store_true", help="include the solutions")
    _flags.add_summary(
        commands.add_parser(
            "summary",
            help="print the statistics of a wind record",
            description="Print the statistics of a wind record, and how it was read. Takes "
            "the files of Campbell, LI-COR, Scintec, Gill, Metek and TriSonica, those of many "
            "weather services, NetCDF, MATLAB, delimited text and xlsx, also in gzip or zip, up "
            "to 1 GB. No option is needed unless an error asks for it.",
        )
    )
    _flags.add_analyse(
        commands.add_parser(
            "analyse",
            aliases=["analyze"],
            help="turn a campaign's files into a table and a report",
            description="Write the statistics of each sensor and period to DIR/periods.csv, and a "
            "report to DIR/report.html. A file that cannot be read gets a row that says why. "
            "Exits with 1 if no period at all could be analysed.",
        )
    )
    fetch = commands.add_parser(
        "fetch",
        help="download a public data set",
        description="Download a public data set once, check it, and print its folder. "
        "WINDLIB_FIELD_DATA names a local copy, and WINDLIB_CACHE the place for downloads.",
    )
    fetch.add_argument("name", nargs="?", metavar="NAME", help="without it, the sets are listed")
    fetch.add_argument("--mirror", metavar="URL", help="default: WINDLIB_MIRROR, or the origin")
    _flags.add_assign(
        commands.add_parser(
            "assign",
            help="give each student three assignments, from a site of their own",
            description="Write three notebooks and three synthetic logger files for each student "
            "to DIR/students, and their keys to DIR/teacher-only. Running it again overwrites "
            "nothing, and adds the students who are new to the list.",
        )
    )
    _flags.add_mark(
        commands.add_parser(
            "mark",
            help="mark the answers that students handed in",
            description="Mark the answer files in DIR/handed-in, and write DIR/marks.csv, "
            "DIR/marks.xlsx and DIR/feedback. No student's code is run. A missing or unreadable "
            "file is reported for that student, and a result that you have edited is kept.",
        )
    )
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for consoles without a degree sign
    try:
        if arguments.command == "summary":
            return _summary(**vars(arguments))
        if arguments.command in ("analyse", "analyze"):
            return _analyse(**vars(arguments))
        if arguments.command == "fetch":
            return _fetch(arguments.name, arguments.mirror)
        if arguments.command == "notebooks":
            return _notebooks(arguments.folder, arguments.solutions)
        if arguments.command == "assign":
            from windlib._teaching.assign import assign

            return _tell(*assign(arguments.class_list, arguments.folder, arguments.encoding))
        if arguments.command == "mark":
            from windlib._teaching.mark import mark

            return _tell(*mark(arguments.folder, arguments.reveal))
        from windlib.book._reproduce import reproduce as run  # needs the notebooks extra

        return run(arguments.studies, arguments.json, arguments.conclusions)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `windlib ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except ModuleNotFoundError as error:
        _complain(f"{error.name} is missing; {EXTRA}")
    except (OSError, ValueError) as error:
        _complain(str(error))
    return 2


def _summary(command: str, file: str, as_json: bool, sensor: str | None, **options: Any) -> int:
    from windlib import _summary, reading
    from windlib.reading._errors import ReadError

    try:
        summary = _summary.summarise(reading.read(file, **options), sensor)
    except ReadError as error:
        raise ValueError(error.message(command_line=True)) from None
    except OSError as error:
        raise ValueError(f"{file}: {error.strerror or error}") from None
    for warning in _summary.warnings(summary):
        _complain(f"warning: {file}: {warning}")
    print(
        json.dumps(summary, indent=2) if as_json else _summary.as_text(summary, sensor is not None)
    )
    return 0


def _analyse(command: str, sources: list[str], out: str, **options: Any) -> int:
    from windlib import analyse
    from windlib.analysis._voice import CommandVoice
    from windlib.reading._record import counted, listed

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        table = analyse(sources, out, _voice=CommandVoice(), **options)
    for warning in caught:
        _complain(f"warning: {warning.message}")
    failed = table[table.sensor.isna()]
    for name, status in zip(failed.file[:3], failed.status, strict=False):
        _complain(f"{listed([name])}: {status}")
    good = int(table.scalar_speed.notna().sum())
    faults = f"; {counted(len(failed), 'file')} not analysed" * bool(len(failed))
    print(f"{Path(out, 'periods.csv')}: {counted(good, 'row')} with wind{faults}")
    if (report := Path(out, "report.html")).exists():
        print(report)
    return 0 if good else 1


def _fetch(name: str | None, mirror: str | None) -> int:
    from windlib import _fetching, datasets

    print(_fetching.listing() if name is None else datasets.fetch(name, mirror=mirror))
    return 0


def _notebooks(folder: Path, solutions: bool) -> int:
    written, kept = _course.copy(folder, solutions)
    print(
        f"Wrote {len(written)} notebooks to {folder}, with{'' if solutions else 'out'} solutions."
    )
    if kept:
        print(f"Already there, and left as they are: {', '.join(kept)}")
    if not all(map(importlib.util.find_spec, ["matplotlib", "ipywidgets", "ipykernel"])):
        print(f"To run them, {EXTRA}")
    print("Start with primer.ipynb.")
    return 0


def _tell(report: list[str], notes: list[str]) -> int:
    for note in notes:
        _complain(f"warning: {note}")
    print("\n".join(report))
    return 0


def _complain(message: str) -> None:
    print(f"windlib: {message}", file=sys.stderr)
