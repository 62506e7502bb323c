"""The Sphinx extension that lets the course run in the reader's browser."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from windlite import pages, pyodide, site, wheels

logger = logging.getLogger(__name__)


class InBrowser(SphinxDirective):
    """``{in-browser} button``, ``form``, ``zip`` or ``install``. Only the site can offer them."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        if self.env.app.builder.name != "html":
            return [nodes.paragraph("", "", nodes.emphasis(text="This part is on the site."))]
        lite = "../" * self.env.docname.count("/") + "lite"
        html = {
            "button": pages.button(self.env.docname),
            "form": pages.form(),
            "zip": pages.download(f"{lite}/{site.ZIP}.zip", "Download the notebooks"),
            "install": pages.install(f"{lite}/python/{wheels.WINDLIB}"),
        }
        self.env.note_reread()  # the texts say where Pyodide comes from
        return [nodes.raw("", html[self.arguments[0]], format="html")]


def _check_local_copy(app: Sphinx) -> None:
    """Before the notebooks are executed, and not two minutes later."""
    if copy := pyodide.local_copy():
        pyodide.files(copy)


def _add_buttons(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    if app.builder.name == "html" and "body" in context:
        if page.startswith("notebooks/"):
            context["body"] = pages.with_buttons(context["body"], page)
        if 'id="wl-own"' in context["body"]:
            app.add_js_file("own.js", defer="defer")


def _write_site(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        logger.info("writing the site that runs in the browser")
        site.write(Path(app.srcdir), app.outdir / "lite")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("in-browser", InBrowser)
    app.add_css_file("run.css")
    app.add_js_file("run.js", defer="defer")
    app.connect("builder-inited", _check_local_copy)
    app.connect("html-page-context", _add_buttons)
    app.connect("build-finished", _write_site, priority=900)  # after the pages are trimmed
    return {"parallel_read_safe": False}
