"""The Sphinx extension that turns plain Jupyter notebooks into the book's chapters."""

import functools
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from html import escape
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from windbook import cache, chapter, figures, weight
from windlib.book import _claims, _conclusions, _notebooks, _report, _scorecard

logger = logging.getLogger(__name__)
FRAMES = "_static/explorers"


class Conclusions(SphinxDirective):
    """``{conclusions}``: one table for the book. ``{conclusions} needs``: what is still lacking."""

    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        outcomes = {}
        for name in _claims.study_names():
            heading = name.capitalize()
            if self.env.app.builder.name == "html" and not self.arguments:
                up = "../" * self.env.docname.count("/")
                heading = f'<a href="{up}notebooks/{name}.html">{heading}</a>'
            outcomes[heading] = _claims.load_study(name).outcomes(_results(self.env.app, name))
        html = _conclusions.needs_html if self.arguments else _conclusions.html
        return [nodes.raw("", html(outcomes), format="html")]


class Scorecard(SphinxDirective):
    """``{scorecard}``: the counts of the whole book, a filter, and each study's claims, folded."""

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        results = {name: _results(self.env.app, name) for name in _claims.study_names()}
        everything = [result for group in results.values() for result in group]
        parts = [_scorecard.counts_html(everything), _scorecard.filter_html()]
        for name, group in results.items():
            study = _claims.load_study(name)
            parts.append(
                f'<details class="wl-folded wl-study" id="{name}"><summary>{escape(study.title)} '
                f"({escape(study.authors)}): <output>{len(group)}</output> claims</summary>"
                f"{_scorecard.claims_html(group)}</details>"
            )
        return [nodes.raw("", "\n".join(parts), format="html")]


def _results(app: Sphinx, study: str) -> list[_claims.Result]:
    root = Path(app.srcdir)
    paths = _claims.notebooks_of(study, root / "notebooks")
    names = [path.relative_to(root).with_suffix("").as_posix() for path in paths]
    return _report.reported(study, *(_executed(app, name) for name in names))


@functools.cache
def _executed(app: Sphinx, docname: str) -> NotebookNode:
    try:
        folder = Path(app.doctreedir).parent / ".executed" / docname
        return cache.executed(Path(app.srcdir) / f"{docname}.ipynb", folder)
    except _notebooks.NotebookError as error:
        raise SphinxError(str(error)) from error


def _notebook_names(env: BuildEnvironment) -> list[str]:
    return sorted(name for name in env.found_docs if str(env.doc2path(name)).endswith(".ipynb"))


def _always_reread(app: Sphinx, env: BuildEnvironment, *_changes: set[str]) -> list[str]:
    """Sphinx cannot tell when a chapter's numbers change, so the cache decides instead."""
    shutil.rmtree(app.outdir / FRAMES, ignore_errors=True)
    names = _notebook_names(env)
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:  # each waits for a kernel
        list(pool.map(functools.partial(_executed, app), names))
    return names


def _convert(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == "book/bibliography":  # its plain list is for readers outside the book
        source[0] = source[0].partition("<!--")[0] + "```{bibliography}\n:all:\n```\n"
    if docname not in _notebook_names(app.env):
        return
    notebook, name = _executed(app, docname), docname.removeprefix("notebooks/").replace("/", "-")
    if name in _claims.study_names():
        for problem in _claims.load_study(name).problems(_results(app, name)):
            logger.warning(problem, location=docname)
    depth = 0 if app.builder.name == "singlehtml" else docname.count("/")
    frames_url = "../" * depth + FRAMES
    source[0] = nbformat.writes(chapter.convert(notebook, name, app.outdir / FRAMES, frames_url))


def _refresh_downloads(app: Sphinx, error: Exception | None) -> None:
    """The download button must not hand out stored outputs that are older than the page."""
    for docname in _notebook_names(app.env) if error is None else []:
        download = app.outdir / "_sources" / f"{docname}.ipynb"
        if download.exists():
            notebook = _notebooks.for_storage(_executed(app, docname))
            for figure in figures.shown(notebook, docname):
                figure.output.metadata.clear()  # its SVG and PDF
            nbformat.write(notebook, download)


def _offer_figures(app: Sphinx) -> None:
    if app.builder.name == "html":
        figures.Downloads(app, _executed)


def _drop_thebe(app: Sphinx) -> None:
    """Jupyter Book always loads Thebe, which we do not use and whose script logs an error."""
    for listeners in app.events.listeners.values():
        for listener in list(listeners):
            if listener.handler.__module__.startswith("sphinx_thebe"):
                app.disconnect(listener.id)


def _launch_buttons(app: Sphinx, config: Config) -> None:
    """Binder needs the repository's address, so its button waits until there is one."""
    options = config.html_theme_options
    if not options.get("repository_url"):
        options["launch_buttons"] = {}


def _lighten(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        weight.lighten(Path(app.outdir))


def _mathjax_on_one_page(app: Sphinx) -> None:
    """Sphinx would judge the single page by its first part, which has no equations."""
    if app.builder.name == "singlehtml":
        app.set_html_assets_policy("always")


def _plain_citations(
    _app: Sphinx, _page: str, _template: str, context: dict[str, str], _tree: object
) -> None:
    """The bibliography's entries are not list items, so its box must not claim to be a list."""
    if "body" in context:
        context["body"] = context["body"].replace('role="list" class="citation', 'class="citation')


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_css_file("explorer.css")
    app.add_js_file("vote.js")
    app.add_directive("conclusions", Conclusions)
    app.add_directive("scorecard", Scorecard)
    app.connect("config-inited", _launch_buttons)
    app.connect("builder-inited", _drop_thebe)
    app.connect("builder-inited", _offer_figures)
    app.connect("env-get-outdated", _always_reread)
    app.connect("source-read", _convert)
    app.connect("builder-inited", _mathjax_on_one_page)
    app.connect("html-page-context", _plain_citations)
    app.connect("build-finished", _refresh_downloads)
    app.connect("build-finished", _lighten)
    return {"parallel_read_safe": False}
