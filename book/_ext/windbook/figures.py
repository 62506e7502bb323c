"""Every figure as an SVG and a PDF file with its credit, linked from its caption and archived."""

import base64
import re
import shutil
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from windbook import credits, stamp
from windlib.book._display import payload_of

FOLDER, ARCHIVE = "figures", "figures.zip"
STAMPS = {"svg": stamp.svg, "pdf": stamp.pdf}


@dataclass(frozen=True)
class Shown:
    """A figure, or the starting frame of an explorer."""

    stem: str
    output: NotebookNode
    credits: list[str]


def shown(notebook: NotebookNode, docname: str) -> Iterator[Shown]:
    """The figures of a notebook. One that its cell does not name is named by its place."""
    chapter, taken = docname.removeprefix("notebooks/").replace("/", "-"), set[str]()
    for number, cell in enumerate(notebook.cells, start=1):
        outputs = cell.get("outputs", [])
        outputs = [out for out in outputs if payload_of(out).get("role") in ("figure", "explorer")]
        names = cell.metadata.get("figures", [str(len(taken) + i + 1) for i in range(len(outputs))])
        if outputs and (not isinstance(names, list) or len(names) != len(outputs)):
            raise SphinxError(
                f"{docname}, cell {number}: 'figures' in its metadata must list a name for each "
                f"of its {len(outputs)} figures"
            )
        for name, output in zip(names, outputs, strict=False):
            if name in taken or not re.fullmatch("[a-z0-9-]+", str(name)):
                raise SphinxError(
                    f"{docname}, cell {number}: the figure's name {name!r} must be new to the "
                    "notebook, and hold only a to z, digits and hyphens"
                )
            taken.add(name)
            yield Shown(f"{chapter}-{name}", output, cell.metadata.get("credits", []))


class Downloads:
    """Writes a page's figures once Sphinx has numbered them, and the archive at the end."""

    def __init__(self, app: Sphinx, executed: Callable[[Sphinx, str], NotebookNode]) -> None:
        self.executed, self.folder = executed, Path(app.outdir) / FOLDER
        self.entries: dict[str, str] = {}
        shutil.rmtree(self.folder, ignore_errors=True)  # every notebook's page is written anew
        self.folder.mkdir(parents=True)
        app.connect("doctree-resolved", self.write_page)
        app.connect("html-page-context", self.offer_archive, priority=600)  # after the theme
        app.connect("build-finished", self.write_archive)

    def write_page(self, app: Sphinx, doctree: nodes.document, docname: str) -> None:
        cells = [c for c in doctree.findall(nodes.container) if "tag_wl-figure" in c["classes"]]
        if not cells:
            return
        for cell, figure in zip(cells, shown(self.executed(app, docname), docname), strict=True):
            node = next(cell.findall(nodes.figure))
            place = app.env.toc_fignumbers[docname]["figure"][node["ids"][0]]
            number = f"Figure {'.'.join(map(str, place))}"
            try:
                self.write_figure(app, figure, number)
            except ValueError as error:
                raise SphinxError(f"{docname}, {number}: {error}") from error
            url = f"{'../' * docname.count('/')}{FOLDER}/{figure.stem}"
            links = " ".join(
                f'<a href="{url}.{kind}" download aria-label="{number} as {kind.upper()}">'
                f"{kind.upper()}</a>"
                for kind in STAMPS
            )
            html = f' <span class="wl-downloads">{links}</span>'
            next(node.findall(nodes.caption)).append(nodes.raw("", html, format="html"))

    def write_figure(self, app: Sphinx, figure: Shown, number: str) -> None:
        payload, author = payload_of(figure.output), app.config.author
        caption, kinds, _ = payload["caption"].rsplit("*", 2)
        caption = re.sub(r"\[([^\[\]]+)\]\(\S+\)", r"\1", caption.strip())
        if sliders := payload.get("sliders"):
            settings = "; ".join(f"{s['label']} {s['texts'][s['start']]}" for s in sliders)
            caption += f" Drawn for: {settings}."
        title = f"{app.config.html_title}, {number}"
        ours = f"{title}, by {author}. CC BY 4.0, {stamp.LICENCE}. {kinds}"
        theirs = [credits.credit(Path(app.srcdir), key) for key in figure.credits]
        line = " ".join([ours, *(credit.short for credit in theirs)])
        label = stamp.Label(title, author, payload["alt"], line)
        for kind, stamped in STAMPS.items():
            file = stamped(base64.b64decode(figure.output.metadata[kind]), label)
            (self.folder / f"{figure.stem}.{kind}").write_bytes(file)
        self.entries[figure.stem] = "\n".join(
            [
                f"{figure.stem}.svg, {figure.stem}.pdf",
                f"Caption: {caption}",
                f"Alt text: {payload['alt']}",
                f"Credit: {ours}",
                *(credit.full for credit in theirs),
            ]
        )

    def offer_archive(
        self, _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: object
    ) -> None:
        """Add the archive to the theme's menu of downloads."""
        for group in context.get("header_buttons", []):
            if group.get("label") == "download-buttons":
                url = context["pathto"](f"{FOLDER}/{ARCHIVE}", 1)
                tooltip = "Download every figure of the book as SVG and PDF"
                button = {"type": "link", "text": "Figures", "icon": "fas fa-image"}
                group["buttons"].append({**button, "url": url, "tooltip": tooltip})

    def write_archive(self, app: Sphinx, error: Exception | None) -> None:
        if error is not None:
            return
        heading = (
            f"The figures of {app.config.html_title}\n\n"
            "To reuse one, keep its credit line, and say if you changed anything.\n"
            "Captions write mathematics in LaTeX, and cite the equations of their own chapter."
        )
        with zipfile.ZipFile(self.folder / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("CREDITS.txt", "\n\n".join([heading, *self.entries.values()]) + "\n")
            for stem in self.entries:
                for kind in STAMPS:
                    archive.write(self.folder / f"{stem}.{kind}", f"{kind}/{stem}.{kind}")
