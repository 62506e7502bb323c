"""A student's notebook, from the assignment's page in ``sheets/``."""

import json
import re
from pathlib import Path

from windlib._teaching.course import stem
from windlib._teaching.folder import VERSION, Student
from windlib._teaching.key import Assignment

_SHEETS = Path(__file__).with_name("sheets")
_CODE: dict[str, object] = {"cell_type": "code", "execution_count": None, "outputs": []}


def notebook(assignment: Assignment, student: Student) -> str:
    """Each block of Python is a cell, and so is each section. ``<<name>>`` is filled in."""
    name, questions = assignment.name, assignment.questions
    fields = {field: f"{value:g}" for field, value in student.keys[name].given.items()} | {
        "student": f"    Student: {student.person.name}\n    Code: {student.code}",  # verbatim
        "code": student.code,
        "assignment": name,
        "record": f"{stem(name)}.csv",
        "file": f"answers-{name}-{student.code}.txt",
        "version": str(VERSION),
        "answers": "\n".join(
            f'    "{key}{f" [{q.unit}]" * bool(q.unit)}": {key},' for key, q in questions.items()
        ),
    }
    page = "\n".join((_SHEETS / f"{n}.txt").read_text(encoding="utf-8") for n in (name, "hand_in"))
    cells: list[dict[str, object]] = []
    for index, part in enumerate(re.split(r"(?ms)^```python\n(.*?)^```$", page)):
        for piece in [part] if index % 2 else re.split(r"(?m)^(?=##)", part):
            if source := re.sub(r"<<(\w+)>>", lambda found: fields[found[1]], piece).strip():
                cell = {"cell_type": "markdown", "id": f"{name}-{len(cells)}", "metadata": {}}
                cells.append({**cell, **(_CODE if index % 2 else {}), "source": source})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    whole = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(whole, indent=1, ensure_ascii=False) + "\n"
