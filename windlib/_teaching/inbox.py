"""Finding what was handed in, and whose it is. Files are only ever read as data."""

import io
import json
import lzma
import re
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windlib._teaching import answers, text
from windlib._teaching.answers import Sheet
from windlib._teaching.course import ASSIGNMENTS
from windlib._teaching.folder import INBOX, STUDENTS, Student

_LIMIT = 30_000_000  # bytes of one file; a notebook full of figures is far smaller
_CLUTTER = re.compile(r"(?:^|/)(?:\.(?![./])|~\$|__MACOSX/|Thumbs\.db$|desktop\.ini$)")
_CODE = re.compile(r"(?<![A-Z\d])(?=([A-Z\d]{4})[-_ ]?([A-Z\d]{4})(?![A-Z\d]))")
_UNRUN = "it is a notebook, saved before its last cell was run"
_UNPACKING = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class Entry:
    """A sheet of answers, or a file that should have held one."""

    path: str
    saved: float
    sheet: Sheet
    printed: bool = False
    """It is what a notebook printed, which an edited answer file outranks."""

    @property
    def blank(self) -> bool:
        """Nobody has worked on it: a notebook as handed out, or what that writes."""
        sheet = self.sheet
        return not (sheet.values or sheet.refused) and sheet.problem in ("", _UNRUN)


def collect(root: Path) -> list[Entry]:
    """All that is in the inbox, and the answer files of students who worked in their folders."""
    paths = [*(root / INBOX).rglob("*"), *(root / STUDENTS).glob("*/answers*")]
    entries: list[Entry] = []
    for path in sorted(filter(Path.is_file, paths)):
        name, status = path.relative_to(root).as_posix(), path.stat()
        size = 0 if path.suffix.lower() == ".zip" else status.st_size  # perhaps the whole class's
        entries += _entries(name, status.st_mtime, size, path.read_bytes)
    return entries


def _entries(path: str, saved: float, size: int, read: Callable[[], bytes]) -> Iterator[Entry]:
    if _CLUTTER.search(path):
        return
    try:
        if size > _LIMIT or path.lower().count(".zip/") > 3:
            raise ValueError("it is too large for an answer file")
        content = read()
        if content.startswith(b'"TOA5"'):  # the record came back too
            return
        if content.startswith(text.ZIP) and path.lower().endswith(".zip"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            for member in (member for member in archive.infolist() if not member.is_dir()):
                when = time.mktime((*member.date_time, 0, 0, -1))
                unpack = partial(archive.read, member)
                yield from _entries(f"{path}/{member.filename}", when, member.file_size, unpack)
            return
        found = _document(content) if content.startswith(text.ZIP) else text.decoded(content)[0]
        if printed := found.lstrip().startswith("{") and '"cells"' in found:
            sheets = answers.read(_printed(found)) or [_unrun(found)]
        else:
            sheets = answers.read(text.unmarked(found) if found.lstrip()[:1] == "<" else found)
        if not sheets:
            raise ValueError("it holds no answers" if found.strip() else "it is empty")
        yield from (Entry(path, saved, sheet, printed) for sheet in sheets)
    except ValueError as error:
        yield Entry(path, saved, Sheet(problem=str(error)))
    except _UNPACKING:
        yield Entry(path, saved, Sheet(problem="it is damaged or locked"))


def _document(content: bytes) -> str:
    """The text of a docx, odt or xlsx file."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > _LIMIT:
        raise ValueError("it is too large for an answer file")
    if "xl/workbook.xml" in archive.namelist():
        return "\n".join("\t".join(row) for sheet in text.sheets(content) for row in sheet)
    for part in {"word/document.xml", "content.xml"} & set(archive.namelist()):
        return text.unmarked(archive.read(part).decode())
    raise ValueError("it is not plain text")


def _printed(notebook: str) -> str:
    """What the last cell printed when the student ran it."""
    try:
        outputs = [out for cell in json.loads(notebook)["cells"] for out in cell.get("outputs", [])]
        texts = ["".join(output.get("text", "")) for output in outputs]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError("it is a damaged notebook") from None
    return "\n".join(filter(answers.FORMAT.search, texts))


def _unrun(notebook: str) -> Sheet:
    found = re.search(r"answers-([a-z]+)-(\w{4}-\w{4})\.txt", notebook)
    name, code = found.groups() if found and found[1] in ASSIGNMENTS else ("", "")
    return Sheet(code, name, problem=_UNRUN)


class Owners:
    """Tells whose a file is, from the code in it and the name that a platform gave it."""

    def __init__(self, students: list[Student]) -> None:
        self.by_code = {student.code: student for student in students}
        self.names = [(student, text.words(student.person.name)) for student in students]

    def find(self, entry: Entry) -> tuple[Student | None, str]:
        """The student, and anything that the teacher should know about it."""
        path = entry.path.partition("/")[2]
        inside, named = self._coded(entry.sheet.code), self._named(path)
        if inside and (not named or inside[0] in named):
            return inside[0], ""
        if inside and len(named) == 1:
            return named[0], f"the file carries the code of {inside[0].person}"
        if inside:
            return None, f"it carries the code of {inside[0].person}, but another's name"
        coded = self._coded(path)
        found = [s for s in coded if s in named] or named or coded
        found = found or self._named(entry.sheet.code) or self._named(path, loosely=True)
        if len(found) == 1:
            return found[0], ""
        return None, "it fits several students" if found else "it has no code of this class"

    def _coded(self, where: str) -> list[Student]:
        codes = dict.fromkeys(map("-".join, _CODE.findall(where.upper())))
        return [self.by_code[code] for code in codes if code in self.by_code]

    def _named(self, where: str, loosely: bool = False) -> list[Student]:
        """By the whole name. A single word or a number may be chance, and counts only `loosely`."""
        words = text.words(where)
        runs = {"".join(words[i : i + n]) for i in range(len(words)) for n in range(1, 7)}
        found: dict[str, tuple[Student, set[str]]] = {}
        for student, name in self.names:
            forms = {"".join(name[i:] + name[:i]) for i in range(len(name))}
            if loosely:
                ids = (student.person.number, student.person.email.partition("@")[0])
                forms |= {form for one in ids if len(form := "".join(text.words(one))) > 3}
            if (loosely or len(name) > 1) and forms & runs:
                found[student.code] = student, set(name)
        # "Anna Maria Berg" holds "Maria Berg".
        return [s for s, name in found.values() if not any(name < n for _, n in found.values())]
