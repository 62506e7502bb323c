"""``windlib assign``: a site, three records and three notebooks for each student."""

import hmac
import itertools
import json
import unicodedata
from pathlib import Path

import numpy as np
from tqdm import tqdm

from windlib._teaching import class_list, folder, key, roster, sheet
from windlib._teaching.class_list import Person
from windlib._teaching.course import ASSIGNMENTS, stem
from windlib._teaching.folder import INBOX, STUDENTS, TEACHER, Student
from windlib._teaching.site import Site

_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # none that looks like another


def assign(path: Path, root: Path, encoding: str | None = None) -> tuple[list[str], list[str]]:
    """Write whatever `root` lacks. Returns what to tell the teacher, and what to warn of."""
    notes: list[str] = []
    listed, known = class_list.read(path, encoding, notes), folder.students(root)
    try:
        newcomers = roster.match(listed, known, notes)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if root.exists() and not root.is_dir():
        raise ValueError(f"{root} is a file; name a folder")
    secret = folder.secret(root)
    (root / INBOX).mkdir(exist_ok=True)

    restored = sum(_hand_out(root, secret, student, {}, notes) for student in known)
    codes, new = {student.code for student in known}, []
    for person in tqdm(newcomers, "Assigning", unit="student", leave=False, disable=None):
        codes.add(code := _code(secret, person, codes))
        drawn = {name: _draw(secret, code, name) for name in ASSIGNMENTS}
        student = Student(
            person, code, _folder(person, code), {n: k for n, (_, k) in drawn.items()}
        )
        for name, (record, _) in drawn.items():
            there = root / STUDENTS / student.folder / f"{stem(name)}.csv"
            if there.exists() and there.read_bytes() != record.encode():
                raise ValueError(f"the key of {there} is missing. Put it back from your copy")
        folder.store(root, student)  # first, so that nothing is handed out without its key
        _hand_out(root, secret, student, {n: record for n, (record, _) in drawn.items()}, notes)
        new.append(student)

    report = [f"{root / STUDENTS}: {len(new)} new, and {len(known)} left as they were."]
    report += [f"New: {student.folder}" for student in new if known]
    report += [f"Wrote {restored} of their files again, which were missing."] * bool(restored)
    report += [
        "Give each student their own folder from there, and nothing else.",
        f"Keep {root / TEACHER} to yourself, and make a copy of it.",
        f"Put the answers into {root / INBOX}, and run windlib mark.",
    ]
    return report, notes


def _hand_out(
    root: Path, secret: bytes, student: Student, records: dict[str, str], notes: list[str]
) -> int:
    """Write the student's missing files, and count them."""
    count = 0
    for name, stored in student.keys.items():
        path = root / STUDENTS / student.folder / f"{stem(name)}.csv"
        if not path.exists():
            record = (records.get(name) or _draw(secret, student.code, name)[0]).encode()
            if key.digest(record) == stored.record:
                folder.create(path, record)
                count += 1
            else:
                notes.append(
                    f"{path} is missing, and these versions of windlib and NumPy make another "
                    "record. Put it back from a copy; its key is still good"
                )
        if not (path := path.with_suffix(".ipynb")).exists():
            folder.create(path, sheet.notebook(ASSIGNMENTS[name], student).encode())
            count += 1
    return count


def _hashed(secret: bytes, *purpose: object) -> bytes:
    """Numbers for one purpose, from which neither the secret nor those for another follow."""
    return hmac.digest(secret, json.dumps(purpose).encode(), "sha256")


def _draw(secret: bytes, code: str, name: str) -> tuple[str, key.Key]:
    site, record = (
        np.random.default_rng(int.from_bytes(_hashed(secret, purpose, code)))
        for purpose in ("site", name)
    )
    return key.draw(ASSIGNMENTS[name], Site.draw(site), record)


def _code(secret: bytes, person: Person, taken: set[str]) -> str:
    def code(attempt: int) -> str:
        numbers = _hashed(secret, "code", person.name, person.number, person.email, attempt)
        letters = "".join(_LETTERS[number % len(_LETTERS)] for number in numbers[:8])
        return f"{letters[:4]}-{letters[4:]}"

    return next(found for found in map(code, itertools.count()) if found not in taken)


def _folder(person: Person, code: str) -> str:
    """Letters and digits of any script, so that the name is safe on every system."""

    def safe(part: str, size: int) -> str:
        kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in part)
        return "-".join(kept[:size].split())

    parts = safe(person.name, 36), safe(person.number or person.email.partition("@")[0], 18), code
    return "_".join(filter(None, parts))
