"""From a path or an open file to bytes and to text: the size limit, encodings and progress."""

import codecs
import contextlib
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from windlib.reading._errors import Blank, Hint, ReadError
from windlib.reading._record import Note

SIZE_LIMIT = 10**9
"""Bytes, after unpacking. A day of 20 Hz TOA5 takes about a sixth of this."""
HEAD = 2**18
"""How much of a file's start is searched for its header."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_GUESSED = "the text is not UTF-8, so it is read as"
_CONTROL = re.compile(r"[\x01\x04-\x08\x0e-\x19]")


class Untranslated(io.TextIOWrapper):
    """Text whose bytes need no change: UTF-8, with a line feed at the end of each line."""


@dataclass(frozen=True)
class Source:
    file: IO[bytes]
    """Can be rewound."""
    size: int
    beside: bytes = b""
    """LI-COR's .metadata file."""
    encoding: str | None = None
    """Known if the user opened the file as text."""

    def start(self, size: int) -> bytes:
        self.file.seek(0)
        content = self.file.read(size)
        self.file.seek(0)
        return content


@dataclass(frozen=True)
class Text:
    stream: IO[str]
    """Can be rewound. Lines end in a line feed, perhaps after a carriage return."""
    size: int
    lines: list[str]
    """The first few hundred."""

    @classmethod
    def of(cls, content: str) -> "Text":
        stream = io.StringIO(content, newline=None)
        return cls(stream, len(content), _first_lines(stream))

    def whole(self) -> str:
        self.stream.seek(0)
        return self.stream.read().removeprefix("\ufeff").replace("\r\n", "\n")


@contextlib.contextmanager
def opened(what: str | os.PathLike[str] | IO[str] | IO[bytes]) -> Iterator[Source]:
    """Open a path for reading only, or take what is left of an open file, which stays open."""
    if not isinstance(what, str | os.PathLike):
        yield _copied(what)
        return
    path = Path(what).expanduser()
    if path.exists() and not path.is_file():
        raise ReadError("not a file")
    size, beside = within_limit(path.stat().st_size, "the file"), b""
    if path.suffix.lower() == ".data" and (metadata := path.with_suffix(".metadata")).is_file():
        within_limit(metadata.stat().st_size, "its metadata")
        beside = metadata.read_bytes()
    with path.open("rb") as file:
        yield Source(file, size, beside)


def _copied(file: IO[str] | IO[bytes]) -> Source:
    with contextlib.suppress(OSError, AttributeError):  # a pipe does not know its size
        here = file.tell()
        end = file.seek(0, os.SEEK_END)
        file.seek(here)
        within_limit(end - here, "the file")
    copy, encoding = io.BytesIO(), None
    try:
        while piece := file.read(2**24):
            if isinstance(piece, str):
                piece, encoding = piece.encode(errors="replace"), "utf-8-sig"
            within_limit(copy.tell() + copy.write(piece), "the start of the file")
    except UnicodeError:
        raise ReadError(
            'it is not text in the encoding it was opened with. Open it as "rb"'
        ) from None
    return Source(copy, copy.tell(), encoding=encoding)


@contextlib.contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts work done, shown on a terminal once there is much of it."""
    shown, done = total > 20_000_000 and bool(sys.stderr and sys.stderr.isatty()), 0

    def advance(amount: int) -> None:
        nonlocal done
        done += amount
        if shown:
            print(f"\r{label} {min(done / total, 1):4.0%}", end="", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if shown:
            print("\r" + " " * (len(label) + 5) + "\r", end="", file=sys.stderr, flush=True)


def within_limit(size: int, what: str) -> int:
    if size > SIZE_LIMIT:
        raise ReadError(
            f"{what} is {size / 1e6:,.0f} MB, over the limit of {SIZE_LIMIT / 1e6:,.0f} MB. "
            "Split it into shorter records"
        )
    return size


def text(source: Source, encoding: str | None, notes: list[Note]) -> Text:
    head = source.start(HEAD)
    encoding = source.encoding or encoding or _encoding(head, notes)
    try:
        # A stray byte does no harm in a remark, and makes a number unreadable rather than wrong.
        # Translating line ends is slow, so only files with bare carriage returns get it.
        newline = None if head[:-1].count(b"\r") > head.count(b"\r\n") else "\n"
        kind = Untranslated if newline and encoding == "utf-8-sig" else io.TextIOWrapper
        stream = kind(source.file, encoding, errors="replace", newline=newline)
        lines = _first_lines(stream)
    except (LookupError, UnicodeError) as error:
        hint = Hint("with the name that Python gives it", encoding=Blank("NAME"))
        raise ReadError(f"cannot decode it as {encoding!r} ({error})", hint) from None
    sample = "\n".join(lines)[:4096]
    if len(_CONTROL.findall(sample)) > len(sample) / 50:
        raise ReadError("this is not a text file, an archive, xlsx, NetCDF or MATLAB")
    if not any(line.strip() for line in lines):
        raise ReadError("the file is empty")
    return Text(stream, source.size, lines)


def _first_lines(stream: IO[str]) -> list[str]:
    lines = stream.read(HEAD).removeprefix("\ufeff").split("\n", 400)[:400]
    return [line.removesuffix("\r") for line in lines]


def _encoding(head: bytes, notes: list[Note]) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for name, high_bytes in [("utf-16-le", head[1:200:2]), ("utf-16-be", head[:200:2])]:
        if len(high_bytes) / 2 < high_bytes.count(0) > head[:200].count(0) * 0.9:
            return name

    def decodes(name: str) -> bool:
        try:
            codecs.getincrementaldecoder(name)().decode(head, final=len(head) < HEAD)
        except UnicodeDecodeError:
            return False
        return True

    if head.startswith(codecs.BOM_UTF8) or decodes("utf-8"):
        return "utf-8-sig"
    tried = head.decode(errors="replace")
    stray, foreign = tried.count("\ufffd"), len(re.findall(r"[^\0-\x7f]", tried))
    if stray <= min(2, foreign / 2):
        return "utf-8-sig"
    # Most Japanese characters start with one of these bytes, which Western text seldom has.
    japanese = decodes("cp932") and re.search(rb"[\x81-\x9f]", head)
    name = "Shift-JIS" if japanese else "Windows-1252"
    notes.append(Note("assumed", f"{_GUESSED} {name}"))
    return "cp932" if japanese else "cp1252"


def if_garbled(error: ReadError, notes: list[Note]) -> list[Hint]:
    """For an error that quotes text whose encoding we had to guess."""
    guessed = any(note.text.startswith(_GUESSED) for note in notes)
    hint = Hint("if that text is garbled", encoding=Blank("NAME"))
    return [hint] if guessed and not error.cause.isascii() else []
