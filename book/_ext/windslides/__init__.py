"""The Sphinx extension that makes a deck of slides from each lecture's own cells."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.typing import ExtensionMetadata
from windbook import _executed, _notebook_names

from windslides import cutting, pages
from windslides.passages import SlideError


def _lectures(app: Sphinx) -> list[str]:
    names = _notebook_names(app.env) if app.builder.name == "html" else []
    return [name for name in names if cutting.has_slides(_executed(app, name))]


def _write(app: Sphinx, error: Exception | None) -> None:
    if error is not None or not (names := _lectures(app)):
        return
    decks = []
    for name in names:
        try:
            slides = cutting.cut(_executed(app, name), f"{name}.ipynb")
        except SlideError as mistake:
            raise SphinxError(str(mistake)) from mistake
        number, *_ = app.env.toc_secnumbers.get(name, {}).get("") or [0]
        decks.append(pages.Deck(name, number, slides))
    anchors = {c.key: c.citation_id for c in app.env.domaindata["cite"]["citations"]}
    decks.sort(key=lambda deck: deck.number)
    pages.write(decks, Path(app.outdir), app.config.html_title, anchors)


def _button(app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: object) -> None:
    if "header_buttons" in context and page in _lectures(app):
        button = {
            "type": "link",
            "url": context["pathto"](f"{pages.FOLDER}/{pages.page_name(page)}"),
            "text": "Slides",
            "tooltip": "This lecture as slides",
            "label": "slides-button",
        }
        context["header_buttons"].insert(0, button)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("html-page-context", _button, priority=600)  # after the theme's own buttons
    app.connect("build-finished", _write)
    return {"parallel_read_safe": True}
