"""Which rows of a class list are students who already have their assignments."""

import re
from collections.abc import Callable

from windlib._teaching import text
from windlib._teaching.class_list import Person
from windlib._teaching.folder import Student


def match(listed: dict[int, Person], known: list[Student], notes: list[str]) -> list[Person]:
    """The newcomers. The order of the rows plays no part, unless nothing else tells two apart."""
    rows, free = _distinct(listed, notes), list(known)
    for line, row in rows.items():
        holders = [s.person for s in known if _same_id(row, s.person)]
        bearers = [s.person for s in known if _same_name(row, s.person)]
        if holders and bearers and not any(holder in bearers for holder in holders):
            raise ValueError(
                f"line {line}: {row} has the number or address that {holders[0]} had before. "
                "Correct the list, or delete the column if it only counts the rows"
            )

    tests: list[Callable[[Person, Person], bool]] = [  # the surest first
        lambda a, b: _same_id(a, b) and _same_name(a, b),
        lambda a, b: _same_id(a, b) and _renamed(a, b),
        lambda a, b: a == b,
        lambda a, b: _may_be(a, b) and a.name == b.name and a.other == b.other,
        lambda a, b: _may_be(a, b) and a.name == b.name,
        lambda a, b: _may_be(a, b) and _same_name(a, b),
        lambda a, b: _may_be(a, b) and (_lost_letters(a, b) or _lost_letters(b, a)),
    ]
    for test in tests:
        for line, row in list(rows.items()):
            if student := next((s for s in free if test(row, s.person)), None):
                free.remove(student)
                del rows[line]
                if sorted(row.name.split()) != sorted(student.person.name.split()):
                    notes.append(f"line {line}: {row} was taken to be {student.person}")
    if free:
        names = ", ".join(str(student.person) for student in free[:5]) + ", ..." * (len(free) > 5)
        notes.append(f"no longer on the list, and kept: {names}")
    return list(rows.values())


def _distinct(listed: dict[int, Person], notes: list[str]) -> dict[int, Person]:
    rows: dict[int, Person] = {}
    for line, row in listed.items():
        same = [at for at, other in rows.items() if _same_id(row, other) and _may_be(row, other)]
        if same and not _same_name(row, rows[same[0]]):
            raise ValueError(
                f"lines {same[0]} and {line}: {rows[same[0]]} and {row} have one number or address"
            )
        if same:
            notes.append(f"line {line} repeats line {same[0]}, {row}")
            continue
        if any(row.name == other.name and _may_be(row, other) for other in rows.values()):
            notes.append(
                f"line {line}: another {row.name}, with no number or address to tell them apart. "
                "Each gets a folder; note who receives which"
            )
        rows[line] = row
    return rows


def _ids(person: Person) -> tuple[str, str]:
    """A spreadsheet drops leading zeros, and may group the digits."""
    return "".join(text.words(person.number)).lstrip("0"), person.email.casefold()


def _same_id(a: Person, b: Person) -> bool:
    (number, email), (their_number, their_email) = _ids(a), _ids(b)
    if number and their_number and number != their_number:  # a class may share an address
        return bool(email) and email == their_email and _same_name(a, b)
    return bool((number and number == their_number) or (email and email == their_email))


def _may_be(a: Person, b: Person) -> bool:
    """Neither their numbers nor their addresses say that they are two."""
    return not any(x and y and x != y for x, y in zip(_ids(a), _ids(b), strict=True))


def _same_name(a: Person, b: Person) -> bool:
    ours, theirs = text.words(a.name), text.words(b.name)
    joined = "".join(ours) == "".join(theirs)
    return a.name == b.name or (bool(ours) and (joined or sorted(ours) == sorted(theirs)))


def _renamed(a: Person, b: Person) -> bool:
    """A short number may only count the rows, and pass to a newcomer when somebody leaves."""
    alike = set(text.words(a.name)) & set(text.words(b.name))
    return bool(alike or (a.email and a.email == b.email) or len(_ids(a)[0]) not in (1, 2, 3))


def _lost_letters(a: Person, b: Person) -> bool:
    """Saving in a code page turns the letters that it lacks into question marks."""
    return bool(re.fullmatch(re.escape(a.name).replace(r"\?", r"[^\0-\x7f]"), b.name))
