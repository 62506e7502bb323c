"""Predictions: the Markdown that vote.js turns into a vote."""

import re
from string import ascii_lowercase

from nbformat import NotebookNode

_OPTION = re.compile(r"^- \*\*\((\w)\)\*\* ", re.MULTILINE)
_RIGHT = re.compile(r"</summary>\s*\*\*\((\w)\)\*\* ")


def check(notebook: NotebookNode, name: str) -> None:
    """Refuse a vote that nobody could win. A prediction without options stays an open question."""
    options: list[str] = []
    for number, cell in enumerate(notebook.cells, start=1):
        tags = cell.metadata.get("tags", [])
        if "predict" in tags:
            if options:
                break
            options, place = _OPTION.findall(cell.source), f"{name}, cell {number}"
            if len(options) == 1 or not ascii_lowercase.startswith("".join(options)):
                raise ValueError(f"{place}: options must be two or more, from (a) on in order")
        elif "answer" in tags and options:
            right = _RIGHT.search(cell.source)
            if not right or right[1] not in options:
                break
            options = []
    if options:
        raise ValueError(
            f"{place}: a folded answer must follow, and open with the right option, "
            f"from **(a)** to **({options[-1]})**"
        )
