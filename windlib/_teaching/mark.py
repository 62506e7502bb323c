"""``windlib mark``: the table of marks, and each student's feedback."""

import csv
import io
import textwrap
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from windlib._teaching import folder, inbox, judge, text
from windlib._teaching.answers import Sheet
from windlib._teaching.course import ASSIGNMENTS, stem
from windlib._teaching.folder import FEEDBACK, INBOX, TEACHER, Student
from windlib._teaching.inbox import Entry
from windlib.analysis._output import _inert

_Table = list[list[str | int | None]]
_NOT_YOURS = "These numbers do not fit your record. Check that you analysed your own file."


@dataclass
class Result:
    """Of one student in one assignment."""

    student: Student
    assignment: str
    sheet: Sheet | None = None
    verdicts: dict[str, str] = field(default_factory=dict)
    mistakes: list[str] = field(default_factory=list)
    foreign: bool = False
    notes: list[str] = field(default_factory=list)
    """For the student and the teacher."""
    private: list[str] = field(default_factory=list)
    """For the teacher alone."""

    @property
    def status(self) -> str:
        return "marked" if self.sheet else "unreadable" if self.notes else "missing"

    @property
    def marks(self) -> dict[str, int | None]:
        return {
            name: int(self.verdicts.get(name, judge.WRONG) != judge.WRONG) if self.sheet else None
            for name in self.student.keys[self.assignment].answers
        }

    @property
    def total(self) -> int | None:
        return sum(filter(None, self.marks.values())) if self.sheet else None


def mark(root: Path, reveal: bool = False) -> tuple[list[str], list[str]]:
    """Write the marks and the feedback. Returns what to tell the teacher, and what to warn of."""
    students = folder.students(root)
    if not students:
        raise ValueError(f"{root / TEACHER} holds no keys. Name the folder that assign wrote")
    students.sort(key=lambda student: (text.words(student.person.name), student.person.number))
    notes: list[str] = []
    results = _results(students, inbox.collect(root), notes)
    begun = {result.assignment for result in results if result.status != "missing"}
    table = _table(students, results, begun)
    files = {"marks.csv": _as_csv(table), "marks.xlsx": _as_xlsx(table)} | {
        f"{FEEDBACK}/{r.student.folder}/{stem(r.assignment)}.txt": _feedback(r, reveal).encode()
        for r in results
        if r.assignment in begun
    }
    places = folder.renew(root, files)
    notes += [
        f"{root / name} has been edited, and was left as it is. The new one is {place.name}"
        for name, place in places.items()
        if place != root / name
    ]
    notes += [
        f"{r.student.person}, {r.assignment}: {note}"
        for r in results
        for note in [*(r.notes * (r.status == "unreadable")), *r.private, *_refusals(r)]
    ]
    report = [
        _summary([r for r in results if r.assignment == a]) for a in ASSIGNMENTS if a in begun
    ]
    report = report or [f"Found no answers. Put the students' files into {root / INBOX}."]
    return [*report, str(places["marks.csv"]), *[str(root / FEEDBACK)] * bool(begun)], notes


def _results(students: list[Student], entries: list[Entry], notes: list[str]) -> list[Result]:
    owners = inbox.Owners(students)
    results = {(s.code, name): Result(s, name) for s in students for name in s.keys}
    handed: dict[tuple[str, str], list[tuple[Entry, str]]] = {}
    for entry in entries:
        (student, remark), sheet = owners.find(entry), entry.sheet
        if student is None:
            notes.append(f"{text.tidy(entry.path)} was not marked: {sheet.problem or remark}")
            continue
        words = text.words(entry.path.rpartition("/")[2])
        name = sheet.assignment or next((name for name in ASSIGNMENTS if name in words), "")
        handed.setdefault((student.code, name), []).append((entry, remark))
    # A student may hand in the whole folder, with the notebooks that are not yet due.
    seen = {name for _, name in handed if name}
    tried = {name for (_, name), files in handed.items() if any(not e.blank for e, _ in files)}
    begun = seen & tried or seen or {next(iter(ASSIGNMENTS))}
    notes += [f"{name} was not marked: all its files are blank" for name in sorted(seen - begun)]
    for (code, name), result in results.items():
        # A file that names no assignment may have been meant for any that is lacking.
        files = handed.get((code, name), []) + handed.get((code, ""), [])
        if files and name in begun:
            _choose(result, files)
    for name in begun:
        _judge([result for result in results.values() if result.assignment == name])
    return list(results.values())


def _choose(result: Result, files: list[tuple[Entry, str]]) -> None:
    """The latest answer file counts, and never the best."""

    def named(entry: Entry) -> str:
        return text.quoted(entry.path.rpartition("/")[2])

    filled = [file for file in files if file[0].sheet.values or file[0].sheet.refused]
    if not filled:
        result.notes += [
            f"{named(entry)} could not be marked: {entry.sheet.problem or 'all answers are blank'}."
            for entry, _ in files
        ]
        return
    # A copy, as in "answers (2).txt", has the longer name.
    chosen, remark = max(
        filled, key=lambda f: (not f[1], not f[0].printed, f[0].saved, len(f[0].path), f[0].path)
    )
    result.sheet = chosen.sheet
    result.private += [remark] * bool(remark)
    result.notes += chosen.sheet.notes
    if chosen.printed:
        result.notes.append("The answers were taken from what your notebook had printed.")
    if others := [entry.path for entry, _ in filled if entry.sheet.values != chosen.sheet.values]:
        result.notes.append(f"Your files differ, and {named(chosen)} was marked.")
        result.private.append(text.tidy(f"marked {chosen.path}, and not {', '.join(others)}"))
    result.notes += [
        f"{named(entry)} could not be marked: {entry.sheet.problem}."
        for entry, _ in files
        if entry.sheet.problem and entry.sheet.assignment and not entry.printed
    ]


def _judge(results: list[Result]) -> None:
    """All of one assignment, since a student's answers may be another's."""
    for result in results:
        if result.sheet is None:
            continue
        name, values = result.assignment, result.sheet.values
        key = result.student.keys[name]
        result.verdicts = judge.verdicts(ASSIGNMENTS[name], key, values)
        wrong = sum(verdict != judge.RIGHT for verdict in result.verdicts.values())
        result.mistakes = judge.mistakes(key, values)
        for other in results if wrong >= 3 else []:
            if other is result:
                continue
            theirs, their_key = other.sheet.values if other.sheet else {}, other.student.keys[name]
            # Round numbers agree by chance, and so may a mistake with somebody's key.
            shared = [q for q, x in values.items() if theirs.get(q) == x != float(f"{x:.2g}")]
            if len(shared) >= 5:
                result.private.append(
                    f"{len(shared)} answers equal those of {other.student.person}"
                )
                result.foreign |= len(shared) - sum(key.accepts(q, values[q]) for q in shared) > 2
            elif judge.fit_another(key, their_key, values) and not judge.explained(key, values):
                result.private.append(f"the answers fit the record of {other.student.person}")
                result.foreign = True
        # Whoever was copied from may have made mistakes of their own.
        result.foreign &= not judge.explained(key, values)
        if result.foreign:
            result.mistakes = []


def _refusals(result: Result) -> list[str]:
    refused = result.sheet.refused if result.sheet else {}
    return [f"{name} could not be read: {reason}." for name, reason in refused.items()]


def _feedback(result: Result, reveal: bool) -> str:
    assignment, sheet = ASSIGNMENTS[result.assignment], result.sheet
    lines = [assignment.title, f"{result.student.person.name}, code {result.student.code}", ""]
    remarks = [*_refusals(result), *result.notes]
    if sheet is None:
        remarks.append("No answers were marked. Hand in the file that the last cell writes.")
    else:
        lines += [f"{result.total} of {len(result.marks)} marks for the numbers", ""]
        for name, (low, value, high) in result.student.keys[assignment.name].answers.items():
            unit = assignment.questions[name].unit
            given = f"{sheet.values[name]:.5g} {unit}" if name in sheet.values else ""
            verdict = result.verdicts.get(name, "unreadable" if name in sheet.refused else "blank")
            lines.append(f"{result.marks[name]}  {name:19}{given:19}{verdict}")
            if reveal:
                lines.append(f"{'':22}key: {value:.4g}, accepted from {low:.4g} to {high:.4g}")
        likely = [f"Likely mistake: {assignment.mistakes[name]}" for name in result.mistakes]
        wrong = [name for name, verdict in result.verdicts.items() if verdict == judge.WRONG]
        if result.foreign:
            likely = [_NOT_YOURS]
        elif wrong and not likely:
            likely = ["No usual mistake gives these numbers. Here is what to check."]
            likely += [f"{name}: {assignment.hints[name]}" for name in wrong]
        remarks = likely + remarks
    paragraphs = ["\n".join(lines).rstrip(), *(textwrap.fill(remark, 78) for remark in remarks)]
    return "\n\n".join(paragraphs) + "\n"


def _table(students: list[Student], results: list[Result], begun: set[str]) -> _Table:
    rows = {s.code: dict[str, str | int | None](vars(s.person), code=s.code) for s in students}
    columns = ["name", "number", "email", "code", *ASSIGNMENTS, "total"]
    columns += [f"{name}_{part}" for name in ASSIGNMENTS for part in ("status", "notes")]
    columns += [f"{a.name}.{question}" for a in ASSIGNMENTS.values() for question in a.questions]
    for result in results:
        row, name = rows[result.student.code], result.assignment
        likely = [f"likely: {', '.join(result.mistakes)}"] * bool(result.mistakes)
        notes = [*likely, *result.private, *_refusals(result), *result.notes]
        row |= {name: result.total, f"{name}_notes": " | ".join(notes)}
        row |= {f"{name}_status": result.status if name in begun else None}
        row |= {f"{name}.{question}": mark for question, mark in result.marks.items()}
        if result.total is not None:
            row["total"] = int(row.get("total") or 0) + result.total
    return [[*columns], *([row.get(column) for column in columns] for row in rows.values())]


def _as_csv(table: _Table) -> bytes:
    """With the mark by which Excel knows UTF-8. Quotes keep a semicolon from starting a cell."""
    stream = io.StringIO()
    writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(c) if isinstance(c, str) else c for c in row] for row in table)
    return stream.getvalue().encode("utf-8-sig")


def _as_xlsx(table: _Table) -> bytes:
    """For spreadsheets that expect semicolons, or would drop the zeros before a number."""
    import openpyxl  # slow to import

    book, stream = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes, sheet.column_dimensions["A"].width = "marks", "B2", 28
    for row, cells in enumerate(table, 1):
        for column, value in enumerate(cells, 1):
            cell = sheet.cell(row, column, value)
            if isinstance(value, str):
                cell.data_type, cell.quotePrefix = "s", True  # and never a formula
    book.save(stream)
    return stream.getvalue()


def _summary(results: list[Result]) -> str:
    """For one assignment, with the mistakes that are worth five minutes of the next lecture."""
    statuses = Counter(result.status for result in results)
    line = ", ".join(f"{statuses[status]} {status}" for status in sorted(statuses))
    if totals := [result.total for result in results if result.total is not None]:
        line += f"; mean {sum(totals) / len(totals):.1f} of {len(results[0].marks)}"
    if common := Counter(name for result in results for name in result.mistakes).most_common(3):
        line += "; commonest mistakes: " + ", ".join(f"{name} ({n})" for name, n in common)
    return f"{results[0].assignment}: {line}"
