"""Write decks as pages for reveal.js."""

import base64
import functools
import importlib.util
import itertools
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.highlighting import PygmentsBridge
from windbook import FRAMES, explorer
from windbook.chapter import _NUMBER_AND_UNIT

from windlib.book._display import payload_of
from windslides.cutting import Item, Line, Picture, Right, Slide, Text, Vote

FOLDER = "slides"
_HERE = Path(__file__).parent
_REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
_LINK = re.compile(r'<a href="(?!\w+:)([^"#]*)\.(?:md|ipynb)(?:#([^"]*))?"')
_FORMULA_AND_STOP = re.compile(r'<span class="math inline">[^<]*</span>[,.;:?)]+')
_COLOURS = PygmentsBridge("html", "a11y-high-contrast-light")
_TINTED = {"goals", "predict", "takeaways"}
_NEEDED = re.compile(r" Needed: [^<]*")  # of the conclusions; the notes have it
_MARKDOWN = (
    MarkdownIt(options_update={"typographer": True})
    .enable(["table", "smartquotes"])
    .use(
        dollarmath_plugin,
        renderer=lambda tex, _: escape(re.sub(r"\\tag\{(\d+)\}", r"\\quad(\1)", tex)),
    )
)


@dataclass(frozen=True)
class Deck:
    docname: str
    number: int
    slides: Sequence[Slide]

    @property
    def name(self) -> str:
        return page_name(self.docname)

    @property
    def title(self) -> str:
        return self.slides[0].title


def page_name(docname: str) -> str:
    return docname.removeprefix("notebooks/").replace("/", "-")


def write(decks: Sequence[Deck], site: Path, book: str, anchors: Mapping[str, str]) -> None:
    """`anchors` has the place of each citation on the bibliography's page."""
    folder = site / FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(_HERE / "static", folder)
    (folder / "reveal").mkdir()
    package = importlib.util.find_spec("sphinx_revealjs")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the slides need the package sphinx-revealjs")
    for name in _REVEAL:
        shutil.copy(Path(package.origin).parent / "_static/revealjs" / name, folder / "reveal")

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "templates"), autoescape=True, trim_blocks=True
    )
    index = templates.get_template("index.html").render(book=book, decks=decks)
    (folder / "index.html").write_text(index, encoding="utf-8")
    for deck in decks:
        slides = list(_slides(deck, site))
        html = templates.get_template("deck.html").render(book=book, deck=deck, slides=slides)
        html = _LINK.sub(functools.partial(_link, deck, anchors), html)
        (folder / f"{deck.name}.html").write_text(html, encoding="utf-8")


def _link(deck: Deck, anchors: Mapping[str, str], link: re.Match[str]) -> str:
    """The book's page, in another tab, so that the lecturer keeps her place."""
    place = f"#{anchors.get(link[2], link[2])}" if link[2] else ""
    return f'<a target="_blank" href="../{deck.docname.rpartition("/")[0]}/{link[1]}.html{place}"'


def _slides(deck: Deck, site: Path) -> Iterator[dict[str, Any]]:
    ends = list(itertools.accumulate(slide.minutes for slide in deck.slides))
    for slide, end in zip(deck.slides, ends, strict=True):
        pictures = [
            _picture(item, step, deck, site)
            for step, item in slide.items
            if isinstance(item, Picture)
        ]
        yield {
            "title": Markup(_inline(slide.title)),
            "section": Markup(_inline(slide.section)),
            "classes": " ".join(f"wl-{tag}" for tag in sorted(slide.tags & _TINTED)),
            "seconds": round(60 * slide.minutes),
            "clock": f"{slide.minutes:g} min, from minute {end - slide.minutes:g} to {end:g} "
            f"of {ends[-1]:g}.",
            "pictures": Markup("".join(pictures)),
            "words": Markup("\n".join(_words(slide.items))),
            "notes": Markup("".join(map(_text, slide.notes))),
        }


def _step(css: str, step: int) -> str:
    """The attributes of an element that appears at this step."""
    return f'class="{css} fragment" data-fragment-index="{step}"' if step else f'class="{css}"'


def _words(items: Sequence[tuple[int, Item]]) -> Iterator[str]:
    marks = {item.letter: step for step, item in items if isinstance(item, Right)}
    for step, item in items:
        if isinstance(item, Text):
            yield f"<div {_step(item.kind, step)}>{_NEEDED.sub('', _text(item))}</div>"
        elif isinstance(item, Vote):
            yield _vote(item, step, marks)
        elif isinstance(item, Line):
            yield '<div class="equation">' * item.first + _line(item, step) + "</div>" * item.last


def _unbroken(html: str) -> str:
    """No line may end before a unit, an equation's number, or the comma after a formula."""
    html = _NUMBER_AND_UNIT.sub("&nbsp;", html).replace("q. (", "q.&nbsp;(")
    return _FORMULA_AND_STOP.sub(r'<span class="whole">\g<0></span>', html)


def _inline(markdown: str) -> str:
    return _unbroken(_MARKDOWN.renderInline(markdown))


def _text(text: Text) -> str:
    match text.kind:
        case "code":
            code = _COLOURS.highlight_block(text.text, "python", nowrap=True, noclasses=True)
            return f"<pre>{code}</pre>"
        case "printed":
            return f"<pre>{escape(text.text)}</pre>"
        case "html":
            return text.text
        case _:
            return _unbroken(_MARKDOWN.render(text.text))


def _line(line: Line, step: int) -> str:
    # The empty group makes a leading sign a binary one, with its usual spaces.
    parts = {"left": line.left, "right": line.right and f"{{}}{line.right}"}
    html = "".join(
        f'<span class="math {side}">\\displaystyle {escape(tex)}</span>'
        for side, tex in parts.items()
    )
    if line.reason:
        html += f'<span class="reason">{_inline(line.reason.rstrip("."))}</span>'
    if line.number:
        html += f'<span class="number">({line.number})</span>'
    return f"<div {_step('line', step)}>{html}</div>"


def _vote(vote: Vote, step: int, marks: Mapping[str, int]) -> str:
    labels = [
        f"<label><span>{_inline(option)}</span>"
        f'<input type="number" min="0" name="hands-{vote.number}-{letter}" placeholder="hands">'
        + (f"<i {_step('right', marks[letter])}></i>" if letter in marks else "")
        + "</label>"
        for letter, option in vote.options.items()
    ]
    return f"<div {_step('tally', step)}>{''.join(labels)}</div>"


def _picture(picture: Picture, step: int, deck: Deck, site: Path) -> str:
    payload, number = payload_of(picture.output), f"{deck.number}.{picture.number}"
    if payload["role"] == "explorer" and not picture.still:
        frames = picture.output.metadata["frames"]
        html = explorer.html(payload, frames, site / FRAMES, f"../{FRAMES}")
    else:
        kind = "svg" if "svg" in picture.output.metadata else "png"
        name = f"figure-{number}.{kind}"
        content = picture.output.metadata.get("svg") or picture.output.data["image/png"]
        (site / FOLDER / name).write_bytes(base64.b64decode(content))
        html = f'<img src="{name}" alt="{escape(payload["alt"])}">'
    if picture.still:  # seldom the case that the vote asks about
        settings = (f"{s['label']}: {s['texts'][s['start']]}" for s in payload.get("sliders", []))
        html += f'<p class="setting">{escape(" · ".join(settings))}</p>'
    source = payload["caption"].rsplit("*", 2)[1]
    caption = f"<figcaption>Figure {number} · {escape(source)}</figcaption>"
    return f"<figure {_step('picture', step)}>{html}{caption}</figure>"
