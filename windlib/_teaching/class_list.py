"""Reading a class list, as a teacher, a spreadsheet or a learning platform saved it."""

import csv
import io
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from windlib._teaching import text

_WHO = "(?:student|pupil|participant|learner|candidate)?s?"
# Headings, once text.words has been at them and the spaces are gone.
_HEADINGS = {
    "name": f"{_WHO}(?:full|display|sortable)?names?(?:ofstudent)?|nomcomplet|naam|navn"
    "|namn|nimi|nom|nome(?:completo)?|nombre(?:completo)?|(?:学生)?氏名|名前|姓名|이름|성명|фио",
    "given": f"{_WHO}(?:first|given|fore)(?:names?)?|vorname|prenom|voornaam|fornavn|fornamn|imie"
    "|jmeno|名|имя",
    "family": f"{_WHO}(?:last|family|sur)(?:names?)?|nachname|familienname|nomdefamille|apellidos?"
    "|cognome|sobrenome|achternaam|etternavn|efternamn|nazwisko|prijmeni|姓|фамилия",
    "number": f"(?:{_WHO}|sis|user|sisuser|orgdefined)id(?:number|no)?|number|matricola|matricula"
    "|(?:student|candidate|registration|roll|matriculation|matric|matrikel)(?:number|nummer|no|nr)"
    "|matrnr|idnummer|n(?:o|umero)?d?etudiant|numerodidentification|numerodeid"
    "|学籍番号|学生証?番号|学号|학번",
    "email": f"{_WHO}e?mail(?:address|adresse)?|(?:adressede)?courriel"
    "|(?:direccionde)?correo(?:electronico)?|メール(?:アドレス)?|邮箱",
    "who": "students?|participants?",  # their names, unless another column has those
    "login": "user(?:name)?|login(?:id)?|netid",
}
_OTHER_CODES = ("cp932", "gb18030", "cp949", "cp1251", "euc_jp", "big5")
_NAMES = {"name", "given", "family"}
_UNKNOWN = re.compile(r"\W*(?:n/?a|nan|none|null|tb[acd]|unknown|pending|0*)\W*|#.*!", re.I)
_NOBODY = re.compile(
    r"(?:grand )?totals?\b.*|合計|points possible|\d+ students|student, test|test student", re.I
)


@dataclass(frozen=True)
class Person:
    name: str
    number: str = ""
    email: str = ""
    other: list[str] = field(default_factory=list)
    """The remaining cells of the row, which may be all that tells two namesakes apart."""

    def __str__(self) -> str:
        return self.name + (f" ({detail})" if (detail := self.number or self.email) else "")


def read(path: Path, encoding: str | None, notes: list[str]) -> dict[int, Person]:
    """The students, by their line. `notes` gets what was assumed or skipped."""
    try:
        content = path.read_bytes()
        if content.startswith(text.ZIP):
            tables = text.sheets(content)
        else:
            tables = [_rows(found := _decoded(content, encoding, notes))]
            _check_quotes(found, tables[0], notes)
        tables = [[[text.tidy(cell) for cell in row] for row in table] for table in tables]
        headed = [rows for rows in tables if _header(rows)]
        if len(tables) > 1:
            notes.append("the workbook has several sheets; only the first with names was read")
        if people := _people((headed or tables or [[]])[0], notes):
            return people
        raise ValueError("it lists no student")
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None


def _decoded(content: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding:
        try:
            return content.decode(encoding).removeprefix("\ufeff")
        except (LookupError, UnicodeError) as error:
            raise ValueError(f"cannot read it as {encoding} ({error})") from None
    try:
        found, encoding = text.decoded(content)
    except ValueError as error:
        raise ValueError(f"{error}. Save it as CSV or xlsx") from None
    if not encoding.startswith("utf") and not _header(_rows(found)):
        for code in _OTHER_CODES:  # a heading that we know gives its encoding away
            if _header(_rows(tried := content.decode(code, errors="replace"))):
                found, encoding = tried, code
                break
    # Another code page, read as the Western one, gives symbols within words or runs of accents.
    garbled = r"[\xc0-\xff]{4}|[a-z][ŠŽŒŸ]|[^\W\d][ƒ-ˆ†‡‰‹›¡-³µ-¿]|[£¥¦¬¯][^\W\d]"
    plain = re.sub(r"\b(?:[Nn][°º]|Mª)(?![a-z])", "", found)  # number, and María
    odd = re.search(rf"\ufffd|{garbled}" if encoding == "cp1252" else "\ufffd", plain)
    if odd:
        line = plain.count("\n", 0, odd.start())
        raise ValueError(
            f"line {line + 1}, {text.quoted(found.split(chr(10))[line])}, is in an encoding that I "
            "cannot tell. Save the list as CSV UTF-8 or xlsx, or name its encoding, as in "
            "--encoding cp1252 for Western Europe or cp1250 for Central Europe"
        )
    if not encoding.startswith("utf"):
        notes.append(f"the list is not UTF-8, and was read as {encoding}; check the names")
    return found


def _rows(content: str) -> list[list[str]]:
    content = re.sub(r'(?i)\A"?sep=."?(?=[\r\n])', "", content)  # Excel's hint

    def split(mark: str) -> list[list[str]]:
        stream = io.StringIO(content, newline=None)
        rows = list(csv.reader(stream, delimiter=mark, skipinitialspace=True))
        # A spreadsheet that misses the separator keeps each line in one cell.
        if all(len(row) < 2 and "\n" not in "".join(row) for row in rows):
            again = list(csv.reader((" ".join(row) for row in rows), delimiter=mark))
            return again if _header(again) else rows
        return rows

    def merit(rows: list[list[str]]) -> tuple[int, int]:
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return len((_header(rows) or (0, {}))[1]), max(widths.values(), default=0)

    return max(map(split, "\t;|,"), key=merit)


def _check_quotes(content: str, rows: list[list[str]], notes: list[str]) -> None:
    """A quote that is left open takes the students below it into one cell."""
    for line, row in enumerate(rows, 1):
        if cell := next((cell for cell in row if "\n" in cell.strip()), None):
            where = f"line {line}: the cell {text.quoted(cell)} runs over several lines"
            if content.count('"') % 2:
                raise ValueError(f"{where}. Close its double quote, or delete it")
            notes.append(f"{where}; check that it has swallowed no student")
            return


def _unread(rows: list[list[str]], index: int, columns: dict[str, int]) -> list[str]:
    """What the headings in that row leave out."""
    notes, headings = [], rows[index]
    if above := [cell for row in rows[:index] for cell in row if cell]:
        notes.append(f"skipped {text.quoted(' '.join(above))}, above the headings")
    if twice := [c for k, c in columns.items() if k in _NAMES and headings.count(headings[c]) > 1]:
        notes.append(f"only the first column headed {text.quoted(headings[twice[0]])} was read")
    rest = [cell for column, cell in enumerate(headings) if cell and column not in columns.values()]
    if rest and not columns.keys() & {"number", "email", "login"}:
        notes.append(
            f"found no student numbers or addresses. If one of {text.quoted(', '.join(rest))} "
            'holds them, head it "number" or "email"'
        )
    return notes


def _header(rows: list[list[str]]) -> tuple[int, dict[str, int]] | None:
    """The index of the row of headings, and the column of each kind."""
    found = []
    for index, row in enumerate(rows[:30]):
        columns: dict[str, int] = {}
        for column, cell in enumerate(row):
            bare = "".join(text.words(cell))
            below = rows[index + 1][column:][:1] if index + 1 < len(rows) else []
            for kind, pattern in _HEADINGS.items():
                if re.fullmatch(pattern, bare) and below != [cell]:  # and not a column of roles
                    columns.setdefault(kind, column)
                    break
        if "who" in columns:
            columns.setdefault("number" if columns.keys() & _NAMES else "name", columns["who"])
        if columns.keys() & _NAMES:
            found.append((index, columns))
    return max(found, key=lambda header: len(header[1]), default=None)


def _guessed(rows: list[list[str]], notes: list[str]) -> tuple[int, dict[str, int]]:
    """Without known headings, the cells must tell: addresses have an @, and numbers a digit."""
    filled = [(index, row) for index, row in enumerate(rows) if any(row)]
    columns: dict[str, int] = {}
    for column in range(max((len(row) for _, row in filled), default=0)):
        cells = [row[column] for _, row in filled[len(filled) > 1 :] if any(row[column:][:1])]
        if cells and all("@" in cell for cell in cells):
            columns.setdefault("email", column)
        elif cells and all(re.search(r"\d", cell) for cell in cells):
            if all(len(cell) > 3 for cell in cells):  # and not the number of a row or a group
                columns.setdefault("number", column)
        elif any(len(cell) > 1 for cell in cells):
            columns.setdefault("family" if "given" in columns else "given", column)
    if not columns:
        raise ValueError('it has no column of names. Give one the heading "name"')
    index, top = filled[0]
    marked = [columns[kind] for kind in ("number", "email") if kind in columns]
    headed = bool(marked) and not any(re.search(r"[\d@]", cell) for cell in top)
    notes.append(
        f'no column is headed "name", so line {index + 1}, {text.quoted(" ".join(top))}, '
        f"was taken for {'headings' if headed else 'a student'}"
    )
    return index if headed else index - 1, columns


def _people(rows: list[list[str]], notes: list[str]) -> dict[int, Person]:
    if not any(map(any, rows)):
        return {}
    index, columns = (header := _header(rows)) or _guessed(rows, notes)
    width = len(rows[index]) if header else max(map(len, rows))
    notes += _unread(rows, index, columns) if header else []
    people = {}
    for line, row in enumerate(rows[index + 1 :], index + 2):
        if not any(row) or (header and row == rows[index]):
            continue
        if row[0].startswith("# ") or _NOBODY.fullmatch(next(filter(None, row))):
            notes.append(f"line {line}, {text.quoted(' '.join(row))}, was not taken for a student")
            continue
        if any(row[width:]):
            if width > 1:
                raise ValueError(
                    f"line {line} has more cells than the headings. If a name holds the separator, "
                    "put it in double quotes"
                )
            row = [", ".join(filter(None, row))]
        cells = {kind: _bare(row[at]) for kind, at in columns.items() if at < len(row)}
        if re.fullmatch(r"\d[.,]\d*E\+\d+", cells.get("number", "")):
            notes.append(f"line {line}: a spreadsheet has rounded the number {cells.pop('number')}")
        known = {kind: cell for kind, cell in cells.items() if not _UNKNOWN.fullmatch(cell)}
        number, email = known.get("number") or known.get("login", ""), known.get("email", "")
        parts = _NAMES - {"name"} if columns.keys() >= {"given", "family"} else _NAMES
        name = " ".join(cells[p] for p in sorted(cells, key=columns.__getitem__) if p in parts)
        name = name.strip() or cells.get("name") or number or email
        if not text.words(name + number + email):
            notes.append(f"line {line}, {text.quoted(' '.join(row))}, names nobody")
            continue
        used = {columns.get(kind) for kind in (*parts, "number", "email")}
        other = [cell for column, cell in enumerate(row) if cell and column not in used]
        people[line] = Person(name, unicodedata.normalize("NFKC", number), email, other)
    return people


def _bare(cell: str) -> str:
    """Without what keeps a number as text in a spreadsheet, or makes it a decimal."""
    found = re.fullmatch(r'="(.*)"|\'(\d+)|(\d+)[.,]0+', cell)
    return cell if found is None else "".join(filter(None, found.groups()))
