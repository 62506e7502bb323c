"""Cut an executed notebook into slides, by the slideshow metadata of its cells."""

import itertools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from nbformat import NotebookNode

from windlib.book._display import payload_of
from windslides import passages
from windslides.passages import SlideError

_TYPES = ("slide", "subslide", "fragment", "notes", "skip", "-", "")
_KEYS: dict[str, list[type]] = {
    "slide_type": [str],
    "title": [str],
    "minutes": [int, float],
    "show": [list],
    "code": [bool],
}
_MINUTES = 2
_BOXES = {"goals", "takeaways", "predict", "answer", "box"}
_BOX = re.compile(
    r"(?:<details>\s*<summary>|\*\*)(.*?)(?:</summary>|\*\*)(.*?)(?:</details>)?", re.S
)
_HEADING = re.compile(r"(#+) (.*)")
_LETTER = re.compile(r"\*\*\((\w)\)\*\* ")
_OPTION = re.compile(f"- {_LETTER.pattern}")
_TAG = re.compile(r"\\tag\{(\d+)\}")
_BREAK = re.compile(r"\\\\(?:\[\w*\])?")
_ALIGNED = re.compile(r"\\begin\{aligned\}(.*)\\end\{aligned\}", re.S)

Reference = str | list[str]


@dataclass(frozen=True)
class Text:
    kind: Literal["prose", "point", "table", "code", "printed", "html"]
    text: str
    """Markdown, for prose, the point of a list and a table."""


@dataclass(frozen=True)
class Line:
    """Of a displayed equation, parted where it aligns with the others."""

    left: str
    right: str
    reason: str
    number: str
    first: bool
    last: bool


@dataclass(frozen=True)
class Picture:
    """A figure or an explorer, numbered as on the lecture's page."""

    output: NotebookNode
    number: int
    still: bool = False
    """Only an explorer's starting frame, for the class to vote on."""


@dataclass(frozen=True)
class Vote:
    number: int
    options: Mapping[str, str]
    """By their letters."""


@dataclass(frozen=True)
class Right:
    """The mark on the right option of a vote."""

    letter: str


Item = Text | Line | Picture | Vote | Right


@dataclass
class Slide:
    title: str
    section: str
    minutes: float
    tags: set[str] = field(default_factory=set)
    items: list[tuple[int, Item]] = field(default_factory=list)
    """Each with the step at which it appears. Step 0 is there from the start."""
    notes: list[Text] = field(default_factory=list)

    def add(self, steps: list[list[Item]], at_once: bool) -> None:
        first = self.items[-1][0] + (not at_once) if self.items else 0
        self.items += [(n, item) for n, step in enumerate(steps, first) for item in step]


def has_slides(notebook: NotebookNode) -> bool:
    return any(_options(cell).get("slide_type") == "slide" for cell in notebook.cells)


def cut(notebook: NotebookNode, name: str) -> list[Slide]:
    cutter = _Cutter(notebook)
    for number, cell in enumerate(notebook.cells, start=1):
        try:
            cutter.take(cell)
        except SlideError as error:
            raise SlideError(
                f"{name}, cell {number} ({' '.join(cell.source.split())[:40]!r}): {error}. "
                'Mend "slideshow" in the metadata of that cell.'
            ) from error
    return cutter.slides


def _options(cell: NotebookNode) -> Mapping[str, Any]:
    return dict(cell.metadata.get("slideshow", {}))


def _check(options: Mapping[str, Any]) -> None:
    for key, value in options.items():
        if key not in _KEYS:
            raise SlideError(f"{key!r} is none of {', '.join(_KEYS)}")
        if type(value) not in _KEYS[key] or (key == "slide_type" and value not in _TYPES):
            raise SlideError(f"{key} cannot be {value!r}")
    if options.get("minutes", _MINUTES) <= 0:
        raise SlideError("minutes must be positive")
    for reference in options.get("show", []):
        parts = reference if isinstance(reference, list) else [reference]
        if not parts or not all(isinstance(part, str) for part in parts):
            raise SlideError(f"show cannot hold {reference!r}")


class _Cutter:
    def __init__(self, notebook: NotebookNode) -> None:
        self.slides: list[Slide] = []
        self.section, self.skipping = "", False
        self.open_vote: list[Item] = []
        self.figures, self.votes = itertools.count(1), itertools.count(1)
        self.equations = {
            f"eq. {tag[1]}": block
            for cell in notebook.cells
            if cell.cell_type == "markdown"
            for block in passages.blocks(cell.source)
            if block.startswith("$$") and (tag := _TAG.search(block))
        }

    def take(self, cell: NotebookNode) -> None:
        _check(options := _options(cell))
        # A new cell among skipped ones, such as an exercise, must not land on the last slide.
        kind = options.get("slide_type") or ("skip" if self.skipping else "-")
        self.skipping, tags = kind == "skip", set(cell.metadata.get("tags", []))
        outputs = [item for output in cell.get("outputs", []) for item in self._output(output)]
        if kind == "skip" or cell.cell_type == "raw":
            return
        if cell.cell_type == "code":
            heading, prose = "", "\n\n".join(map(_caption, outputs)).strip()
            folded = bool(tags & {"hide-input", "remove-input"})
            code = [Text("code", cell.source)] if options.get("code", not folded) else []
            key = self._items(prose, options.get("show", []))
            steps = [[*code, *outputs, *key]]
        else:
            heading, prose = self._headings(cell.source, tags)
            steps = self._steps(prose, options.get("show"), tags)

        if kind in ("slide", "subslide") or not self.slides:
            self._preview(outputs)
            inherited = self.slides[-1].title if self.slides else ""
            title = options.get("title") or heading or inherited
            self.slides.append(Slide(title, self.section, options.get("minutes", _MINUTES)))
            if "predict" not in tags:  # the options stay in view until their answer
                self.slides[-1].add([self.open_vote], at_once=True)
        slide = self.slides[-1]
        slide.notes.append(Text("prose", prose))
        if kind == "notes":
            slide.notes += [item for item in outputs if isinstance(item, Text)]
        else:
            slide.tags |= tags
            slide.add(steps, at_once=kind != "fragment")
        if "answer" in tags:
            self.open_vote = []

    def _preview(self, outputs: list[Item]) -> None:
        """A vote that is only words gets the picture that it is about."""
        if self.open_vote and all(
            isinstance(item, Vote) or (isinstance(item, Text) and item.kind == "prose")
            for _, item in self.slides[-1].items
        ):
            stills = [replace(item, still=True) for item in outputs if isinstance(item, Picture)]
            self.slides[-1].items[:0] = [(0, still) for still in stills]

    def _headings(self, source: str, tags: set[str]) -> tuple[str, str]:
        """A cell's first heading, or the title of its box, and the text without headings."""
        if tags & _BOXES and (box := _BOX.fullmatch(source.strip())):
            self.section = "" if tags & {"goals", "takeaways"} else self.section
            return box[1], box[2].strip()
        blocks = passages.blocks(source)
        headings = [found for block in blocks if (found := _HEADING.fullmatch(block))]
        self.section = next((h[2] for h in reversed(headings) if h[1] == "##"), self.section)
        prose = "\n\n".join(block for block in blocks if not _HEADING.fullmatch(block))
        return headings[0][2] if headings else "", prose

    def _output(self, output: NotebookNode) -> Iterator[Item]:
        data = output.get("data", {})
        role = payload_of(output).get("role")
        if role in ("figure", "explorer"):
            yield Picture(output, next(self.figures))
        elif role == "prose":
            yield Text("prose", data["text/markdown"])
        elif "text/html" in data:
            yield Text("html", data["text/html"])
        elif "image/png" in data:
            yield Text("html", f'<img alt="" src="data:image/png;base64,{data["image/png"]}">')
        elif role is None:
            yield Text("printed", (output.get("text") or data.get("text/plain", "")).rstrip())

    def _steps(self, prose: str, show: list[Reference] | None, tags: set[str]) -> list[list[Item]]:
        """Each passage or line is a step, but an equation comes with the words that lead to it."""
        if "predict" in tags:
            blocks = passages.blocks(prose)
            options = {found[1]: b[2:] for b in blocks if (found := _OPTION.match(b))}
            self.open_vote = [Vote(next(self.votes), options)] if options else []
            question = "\n\n".join(block for block in blocks if not _OPTION.match(block))
            return [[*self._items(question, show), *self.open_vote]]
        if "answer" in tags and (right := _LETTER.match(prose)):
            return [[Right(right[1]), *self._items(prose[right.end() :], show)]]
        steps: list[list[Item]] = []
        for item in self._items(prose, show):
            if isinstance(item, Line) and steps and isinstance(steps[-1][-1], Text):
                steps[-1].append(item)
            else:
                steps.append([item])
        return steps

    def _items(self, prose: str, show: list[Reference] | None) -> list[Item]:
        if show is None:
            return [item for block in passages.blocks(prose) for item in _parts(block, [])]
        references = [[entry] if isinstance(entry, str) else entry for entry in show]
        found = [self.equations.get(main) or passages.find(prose, main) for main, *_ in references]
        items: list[Item] = []
        for n, ((main, *beside), passage) in enumerate(zip(references, found, strict=True)):
            if beside and not passage.startswith("$$"):
                raise SlideError(f"{main!r} is no equation, so no words can stand beside it")
            if not passage.startswith(("$$", "|")):
                leads_in = n + 1 < len(found) and found[n + 1].startswith("$$")
                passage = passages.standing_alone(passage, ":" if leads_in else ".")
            reasons = [r and passages.standing_alone(passages.find(prose, r), "") for r in beside]
            items += _parts(passage, reasons)
        return items


def _caption(item: Item) -> str:
    return str(payload_of(item.output)["caption"]) if isinstance(item, Picture) else ""


def _parts(block: str, reasons: list[str]) -> list[Item]:
    if block.startswith("- "):
        return [Text("point", block.removeprefix("- "))]
    if not block.startswith("$$"):
        return [Text("table" if block.startswith("|") else "prose", block)]
    tag = _TAG.search(block)
    tex = _TAG.sub("", block.strip("$")).strip()
    # Any other environment has ampersands and line breaks of its own, and stays in one piece.
    aligned = _ALIGNED.fullmatch(tex) if tex.count(r"\begin") == 1 else None
    rows = [row.partition("&") for row in _BREAK.split(aligned[1])] if aligned else [(tex, "", "")]
    if len(reasons) > len(rows):
        raise SlideError(f"an equation of {len(rows)} lines has {len(reasons)} passages beside it")
    return [
        Line(
            left=_bare(left),
            right=_bare(right.replace("&", r"\qquad ", 1).replace("&", "") if aligned else ""),
            reason=reasons[n] if n < len(reasons) else "",
            number=tag[1] if tag and n == len(rows) - 1 else "",
            first=n == 0,
            last=n == len(rows) - 1,
        )
        for n, (left, _, right) in enumerate(rows)
    ]


def _bare(tex: str) -> str:
    """Without the punctuation of the sentence in which it stood."""
    return re.sub(r"(?<!\\)(?<!\\right)[.,]$", "", tex.strip())
