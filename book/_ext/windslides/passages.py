"""Find the sentence, equation or table of a cell that a slide refers to."""

import re

_BLOCK = re.compile(r"\n\s*\n|\n(?=(?:-|\d+\.) )")
_BULLET = re.compile(r"^(?:-|\d+\.) ")
_MATH = re.compile(r"\$[^$]+\$")
_FULL_STOP = re.compile(r"(?<!\b[Ee]q)(?<!\b[Ee]qs)(?<!\bal)(?<!\b[A-Z])[.?!][*)\"]*(?= |$)")
_COMPLETE = re.compile(r"[.?!][*)\"]*$|^\*[^*]+\*$")  # a sentence, or a line in italics


class SlideError(ValueError):
    """A cell's slideshow metadata do not fit the cell."""


def blocks(markdown: str) -> list[str]:
    """Paragraphs, headings, displayed equations, tables and the items of lists."""
    return [block.strip() for block in _BLOCK.split(markdown) if block.strip()]


def find(markdown: str, reference: str) -> str:
    """The passage that starts with the words of `reference`.

    It runs to the end of the sentence, or with ``"first words ... last words"`` to those last
    words. A reference into a table or a displayed equation gives the whole of it.
    """
    first, _, last = " ".join(reference.split()).partition(" ... ")
    places = [
        (block, line, found.start())
        for block in blocks(markdown)
        for line in [" ".join(_BULLET.sub("", block).split())]
        for found in re.finditer(re.escape(first), line)
    ]
    if len(places) != 1:
        raise SlideError(f"{first!r} must occur once in the cell, but occurs {len(places)} times")
    block, line, start = places[0]
    if block.startswith(("$$", "|")):
        return block
    if last:
        end = line.find(last, start + len(first)) + len(last)
        if end < len(last):
            raise SlideError(f"{last!r} does not follow {first!r} in its paragraph")
    else:
        masked = _MATH.sub(lambda math: "x" * len(math[0]), line)
        stop = _FULL_STOP.search(masked, start)
        end = stop.end() if stop else len(line)
    for part in (line[:start], line[start:end]):
        if part.count("$") % 2 or part.count("**") % 2:
            raise SlideError(f"{reference!r} cuts through a formula or through bold type")
    return line[start:end]


def standing_alone(passage: str, stop: str) -> str:
    """With a capital, and with `stop` at the end of what is only part of a sentence."""
    passage = re.sub(r"^\**[a-z]", lambda start: start[0].upper(), passage.rstrip(",;:"))
    return passage if _COMPLETE.search(passage) else passage + stop
