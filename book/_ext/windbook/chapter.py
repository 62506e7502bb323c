"""Rewrite an executed notebook for MyST.

The notebooks hold plain Jupyter Markdown, so that they read well wherever they are opened. What
the book adds follows from cell tags and the roles of outputs; CONTRIBUTING.md lists both.
"""

import copy
import itertools
import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, v4

from windbook import explorer, vote
from windlib.book._display import payload_of

_RAW = "```{raw} html"
_BOXES = ("goals", "takeaways", "predict", "box")
_DETAILS = re.compile(r"<details>\s*<summary>(.*?)</summary>(.*)</details>", re.DOTALL)
_TAGGED_EQUATION = re.compile(r"\s*\\tag\{(\d+)\}\s*\$\$")
_EQUATION_REFERENCE = re.compile(r"\b[Ee]qs?\.\s\(\d+\)(?:(?:,|\sand|\sto)\s\(\d+\))*")
# MyST would also drop a line that starts with a percent sign, as a comment.
_NUMBER_AND_UNIT = re.compile(r"(?<=\d)\s(?=(?:m/s|mm|m|s|Hz)\b)|\s(?=%)")
_CITATION = re.compile(r"\[[^\[\]]+\]\((?:\.\./)+book/bibliography\.md#(\w+)\)")


def convert(executed: NotebookNode, name: str, frames: Path, frames_url: str) -> NotebookNode:
    """Return the notebook that MyST-NB renders, and write its explorers' pictures to `frames`."""
    vote.check(executed, name)
    notebook = copy.deepcopy(executed)
    cells = []
    for folded, group in itertools.groupby(notebook.cells, lambda cell: "solution" in _tags(cell)):
        run = [new for cell in group for new in _split(cell, frames, frames_url)]
        cells += _fold(run, "wl-solution", "Solution") if folded else run

    numbers = []
    for cell in cells:
        if cell.cell_type == "markdown" and not cell.source.startswith(_RAW):
            numbers += _TAGGED_EQUATION.findall(cell.source)
            cell.source = _link(cell.source, name)
        elif options := cell.metadata.get("mystnb", {}).get("figure"):
            options["caption"] = _link(options["caption"], name)
    # Sphinx numbers equations itself, and must arrive at the numbers that the notebook shows.
    if numbers != [str(n + 1) for n in range(len(numbers))]:
        raise ValueError(f"{name}: equations must be tagged 1, 2, 3 and so on, not {numbers}")
    notebook.cells = cells
    return notebook


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _split(cell: NotebookNode, frames: Path, frames_url: str) -> Iterator[NotebookNode]:
    """Yield a cell, and then as cells of their own the outputs that belong to the page."""
    if "answer" in _tags(cell) and (folded := _DETAILS.fullmatch(cell.source.strip())):
        yield from _fold([v4.new_markdown_cell(folded[2])], "wl-answer", folded[1])
        return
    if cell.cell_type != "code":
        yield _markdown(cell)
        return
    outputs = cell.outputs
    cell.outputs = list(itertools.takewhile(lambda output: not payload_of(output), outputs))
    if cell.outputs or not {"remove-input", "check"} & set(_tags(cell)):
        yield cell
    for output in outputs[len(cell.outputs) :]:
        payload = payload_of(output)
        match payload.get("role"):
            case "check":
                yield _raw_html(_check_html(payload))
            case "caption":
                pass  # the figure before it carries the same text
            case "prose":
                yield v4.new_markdown_cell(output.data["text/markdown"])
            case "claim" | "html":
                yield _raw_html(output.data["text/html"])
            case "figure":
                yield _figure({"image/png": output.data["image/png"]}, payload)
            case "explorer":
                html = explorer.html(payload, output.metadata["frames"], frames, frames_url)
                yield _figure({"text/html": html}, payload)
            case _:
                yield _output_only(output)


def _check_html(answer: dict[str, Any]) -> str:
    """The box that check.js brings to life."""
    return (
        f'<form class="wl-check" data-answer="{escape(json.dumps(answer))}"><label>Check '
        f'{escape(answer["asks"])}: <input type="text" autocomplete="off"></label>'
        "<button>Check</button><output></output></form>"
    )


def _figure(bundle: dict[str, str], payload: dict[str, Any]) -> NotebookNode:
    options = {"figure": {"caption": payload["caption"]}, "image": {"alt": payload["alt"]}}
    cell = _output_only(v4.new_output("display_data", bundle))
    cell.metadata.update(tags=[*_tags(cell), "wl-figure"], mystnb=options)
    return cell


def _output_only(output: NotebookNode) -> NotebookNode:
    # MyST-NB skips a cell whose source is empty, outputs and all.
    cell: NotebookNode = v4.new_code_cell("pass", outputs=[output])
    cell.metadata.tags = ["remove-input"]
    return cell


def _raw_html(html: str) -> NotebookNode:
    # On one line, nothing in the HTML can close the fence.
    cell: NotebookNode = v4.new_markdown_cell(f"{_RAW}\n{' '.join(html.split())}\n```")
    return cell


def _markdown(cell: NotebookNode) -> NotebookNode:
    """Make an admonition of a tagged cell, and leave the folding of solutions to the book."""
    if folded := _DETAILS.fullmatch(cell.source.strip()):
        title, body = folded.groups()
    else:
        title, _, body = cell.source.partition("\n")
    if kind := next((tag for tag in _tags(cell) if tag in _BOXES), None):
        css = f"wl-{kind}" + (" dropdown" if folded else "")
        cell.source = f":::{{admonition}} {title.strip('* ')}\n:class: {css}\n{body}\n:::"
    elif folded and "solution" in _tags(cell):
        cell.source = body
    return cell


def _fold(cells: list[NotebookNode], css: str, title: str) -> list[NotebookNode]:
    opening = _raw_html(f'<details class="{css}"><summary>{title}</summary>')
    return [opening, *cells, _raw_html("</details>")]


def _link(markdown: str, name: str) -> str:
    """Turn equation tags into labels, and "eq. (3)" and bibliography links into references."""
    markdown = _TAGGED_EQUATION.sub(rf"\n$$ ({name}-\1)", markdown)
    markdown = _EQUATION_REFERENCE.sub(
        lambda found: re.sub(r"\((\d+)\)", rf"{{eq}}`{name}-\1`", found[0]), markdown
    )
    markdown = _NUMBER_AND_UNIT.sub("\N{NO-BREAK SPACE}", markdown)
    return _CITATION.sub(r"{cite:t}`\1`", markdown)
