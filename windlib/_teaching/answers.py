"""Reading an answer file: lines of ``name [unit]: value``, as any editor leaves them."""

import re
from dataclasses import dataclass, field

from windlib._teaching import text, values
from windlib._teaching.course import ASSIGNMENTS
from windlib._teaching.folder import VERSION, too_new

FORMAT = re.compile(r"(?im)^[^\w\n]*format[^\w\n]*windlib.answers[^\w\n]*v?(\d{0,9})")
_LINE = re.compile(
    r"[-*•,;| ]*(?:\d[.)] ?)?(?P<name>[a-z][a-z_ -]*?) ?(?:[\[(](?P<unit>[^\])]*)[\])])?"
    r" ?(?:[:=],?|[;,|]|$|(?P<space> )(?=[-+.\d]))(?P<value>.*)",
    re.I,
)
_STRAY = re.compile(r"(?:[^:=]{1,30}[:=] ?)?[-+]?\d+[.,]\d+.{0,12}")  # looks like an answer
_BLANK = ("", "?", "-", "none", "ellipsis")


@dataclass
class Sheet:
    """One student's answers to one assignment."""

    code: str = ""
    assignment: str = ""
    values: dict[str, float] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)
    """Why an answer could not be read, by question."""
    notes: list[str] = field(default_factory=list)
    problem: str = ""
    """Why nothing could be read."""


def read(content: str) -> list[Sheet]:
    """Nothing if this is no answer file, and several if some were pasted together."""
    content = "\n".join(values.plain(content).splitlines())
    starts = [found.start() for found in FORMAT.finditer(content)][1:]
    parts = [content[a:b] for a, b in zip([0, *starts], [*starts, None], strict=True)]
    return [sheet for sheet in map(_sheet, parts) if sheet]


def _sheet(content: str) -> Sheet | None:
    entries: dict[str, list[tuple[str, str]]] = {}
    stray = []
    for line in content.splitlines():
        line = re.sub('["“”]', "", line[:500].partition("#")[0]).replace("\t", ";")
        if found := _LINE.fullmatch(line := " ".join(line.split())):
            value = found["value"].strip(" ;|").rstrip(" ,;|")
            if found["space"] and value.startswith("- "):  # a dash, or a minus sign?
                value = found[0]
            typed = entries.setdefault("_".join(text.words(found["name"])), [])
            if value.lower().strip(".") not in _BLANK:
                typed.append((value, (found["unit"] or "").strip()))
        elif _STRAY.fullmatch(line):
            stray.append(f"{text.quoted(line)} does not start with the name of a question.")

    def heading(name: str) -> str:
        return next((value for value, _ in entries.pop(name, [])), "")

    marked, code, named = FORMAT.search(content), heading("student"), heading("assignment").lower()
    fits = {name: len(entries.keys() & a.questions.keys()) for name, a in ASSIGNMENTS.items()}
    name = max(fits, key=lambda name: (fits[name], name in named))
    if not marked and fits[name] < 3:
        return None
    if fits[name] < 3:  # assignments share some questions
        name = next((name for name in ASSIGNMENTS if name in named), "")
    sheet = Sheet(code, name)
    if marked and int(marked[1] or 0) > VERSION:
        sheet.problem = too_new(marked[1])
    elif not name:
        sheet.problem = "it does not say which assignment it answers"
    else:
        _fill(sheet, entries)
        if len(sheet.values) < len(ASSIGNMENTS[name].questions):
            sheet.notes += stray[:8]
    return sheet


def _fill(sheet: Sheet, entries: dict[str, list[tuple[str, str]]]) -> None:
    questions = ASSIGNMENTS[sheet.assignment].questions
    commas = any(
        values.has_decimal_comma(v) for name in questions for v, _ in entries.get(name, [])
    )
    for name, typed in entries.items():
        if name not in questions:
            if typed and re.match(r"[-+.]?\d", typed[0][0]) and len(sheet.notes) < 20:
                sheet.notes.append(f"{text.quoted(name)} is not a question of this assignment.")
        elif len(set(typed)) > 1:
            sheet.refused[name] = "it is answered twice"
        elif typed:
            (value, label), question = typed[0], questions[name]
            try:
                sheet.values[name], tell = values.read(value, label, question, commas)
            except ValueError as error:
                sheet.refused[name] = f"{text.quoted(value)} {error}"
                continue
            if tell:
                read_as = f"{sheet.values[name]:.6g} {question.unit}".strip()
                sheet.notes.append(f"{name}: {text.quoted(value)} was read as {read_as}.")
