"""The folder of a class: its parts, its secret and keys, and ways to write that lose nothing."""

import itertools
import json
import secrets
import uuid
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from windlib._teaching.class_list import Person
from windlib._teaching.key import Key, digest

STUDENTS, INBOX, FEEDBACK, TEACHER = "students", "handed-in", "feedback", "teacher-only"
VERSION = 1
"""Of the format of the secret, the keys and the answers."""
_WARNING = "Do not hand this out, and keep a copy."


@dataclass(frozen=True)
class Student:
    person: Person
    code: str
    """Ties the answers to the key. It tells nothing about the site."""
    folder: str
    keys: dict[str, Key]


def secret(root: Path) -> bytes:
    """Made on the first call."""
    path = root / TEACHER / "secret.json"
    if not path.exists():
        if any((root / STUDENTS).glob("*/*.ipynb")) or any(path.parent.glob("keys/*.json")):
            raise ValueError(
                f"{path} is missing, but {root} has been assigned before. Put it back from "
                "your copy, or choose another folder for a new class"
            )
        root.mkdir(parents=True, exist_ok=True)
        path.parent.mkdir(mode=0o700, exist_ok=True)
        create(path, _dumped("secret", {"secret": secrets.token_hex(32)}))
    try:
        return int(_loaded(path, "secret")["secret"], 16).to_bytes(32)
    except (KeyError, TypeError, OverflowError):
        raise _damaged(path) from None


def students(root: Path) -> list[Student]:
    found = []
    for path in sorted((root / TEACHER / "keys").glob("[!.]*.json")):
        stored = _loaded(path, "key")
        try:
            keys = {name: Key(**key) for name, key in stored["keys"].items()}
            person = Person(**stored["person"])
            found.append(Student(person, stored["code"], stored["folder"], keys))
        except (KeyError, TypeError, AttributeError):
            raise _damaged(path) from None
    return list({student.code: student for student in found}.values())  # despite stray copies


def store(root: Path, student: Student) -> None:
    create(root / TEACHER / "keys" / f"{student.folder}.json", _dumped("key", asdict(student)))


def _dumped(kind: str, content: Mapping[str, Any]) -> bytes:
    head = {"format": f"windlib-{kind}", "version": VERSION, "warning": _WARNING}
    return json.dumps({**head, **content}, ensure_ascii=False, indent=1).encode() + b"\n"


def _loaded(path: Path, kind: str) -> dict[str, Any]:
    try:
        stored = dict(json.loads(path.read_bytes()))
        ours, newer = stored["format"] == f"windlib-{kind}", stored["version"] > VERSION
    except (ValueError, KeyError, TypeError):
        raise _damaged(path) from None
    if not ours:
        raise _damaged(path)
    if newer:
        raise ValueError(f"{path}: {too_new(stored['version'])}")
    return stored


def too_new(version: object) -> str:
    return f"its format is version {version}, and this windlib reads {VERSION}; update windlib-book"


def _damaged(path: Path) -> ValueError:
    return ValueError(f"{path} is damaged, or not windlib's. Put it back from your copy")


def create(path: Path, content: bytes) -> None:
    """Write a file whole, unless it is there."""
    if not path.exists():
        _replace(path, content)


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def renew(root: Path, files: Mapping[str, bytes]) -> dict[str, Path]:
    """Write results, and say where. One that the teacher has edited stays, and ours goes beside."""
    ledger, places = root / TEACHER / "written.json", {}
    try:
        written = dict(json.loads(ledger.read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        written = {}
    try:
        for name, content in files.items():
            for count in itertools.count(1):
                path = root / name
                path = path.with_stem(f"{path.stem}-{count}") if count > 1 else path
                entry = path.relative_to(root).as_posix()
                ours = (written.get(entry), digest(content))
                if not path.exists() or (path.is_file() and digest(path.read_bytes()) in ours):
                    break
            _replace(path, content)
            written[entry], places[name] = digest(content), path
    finally:
        _replace(ledger, json.dumps(written, indent=1).encode())
    return places
