"""What the book's own pages show of the lab: the buttons, and the form for one's own files."""

import re
from html import escape

from windlite import own, pyodide

LIMIT = 200  # MB of files at once
_TITLE = re.compile(r"</h1>")
_EXERCISE = re.compile(r"<h3>(?:<span[^>]*>[^<]*</span>)?Exercise\s(\d+):.*?</h3>", re.DOTALL)


def cost() -> str:
    """What a click will load, and from where."""
    origin = "this site" if pyodide.local_copy() else f"{pyodide.HOST} and this site"
    return f"Loads Python, up to {pyodide.MEGABYTES}\N{NO-BREAK SPACE}MB, from {origin}."


def button(docname: str, path: str = "", exercise: str = "") -> str:
    """For the page `docname`. It opens the notebook at `path`, or else the list of them."""
    query = f"?path={path}" + f"&amp;exercise={exercise}" * bool(exercise)
    address = f"notebooks/index.html{query}" if path else "tree/index.html"
    label = f"Do Exercise {exercise} in your browser" if exercise else "Run in your browser"
    return (
        f'<div class="wl-run"><a href="{"../" * docname.count("/")}lite/{address}">{label}</a> '
        f'<small aria-live="polite">{cost()}</small></div>'
    )


def with_buttons(body: str, docname: str) -> str:
    path = f"{docname.removeprefix('notebooks/')}.ipynb"
    body = _TITLE.sub(lambda title: title[0] + button(docname, path), body, count=1)
    return _EXERCISE.sub(lambda heading: heading[0] + button(docname, path, heading[1]), body)


def download(address: str, label: str) -> str:
    return f'<div class="wl-download"><a href="{address}" download>{label}</a></div>'


def install(wheel: str) -> str:
    """On a public site, run.js puts the wheel's whole address into the command."""
    name = wheel.rpartition("/")[2]
    command = f'<pre class="wl-install" data-wheel="{wheel}">%pip install {name}</pre>'
    return command + download(wheel, "Download the wheel")


def form() -> str:
    """Brought to life by own.js."""
    first, rest = list(own.SETTINGS)[:3], list(own.SETTINGS)[3:]
    return f"""<div id="wl-own" class="mathjax_ignore" data-limit="{LIMIT}">
<div class="wl-drop"><p><b>Drop logger files or a folder here</b></p>
<p><button type="button" name="choose">Choose files</button></p>
<p>Or try an example: <button type="button" name="example" value="usda">A sonic</button>
<button type="button" name="example" value="mast">A month on a mast</button></p>
<input type="file" multiple hidden aria-label="Logger files">
<p><small>Up to {LIMIT} MB at once. Your data never leave this browser.<br>{cost()}</small></p>
<noscript>This page needs JavaScript.</noscript></div>
<p role="status"></p><progress hidden aria-label="Progress"></progress>
<div class="wl-faults"></div>
<form class="wl-settings" hidden autocomplete="off"><div>{"".join(map(_field, first))}</div>
<details><summary>More settings</summary><div>{"".join(map(_field, rest))}</div></details>
<button>Analyse again</button></form>
<div class="wl-result" hidden><p><a download="periods.csv">Download the table</a>
<a download="report.html">Download the report</a></p>
<iframe title="The report" sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox">
</iframe></div></div>"""


def _field(name: str) -> str:
    label, help_ = own.SETTINGS[name]
    if isinstance(help_, str):
        control = f'<input type="text" name="{name}"><small>{escape(help_)}</small>'
    else:
        options = "".join(f'<option value="{key}">{text}</option>' for key, text in help_.items())
        control = f'<select name="{name}">{options}</select>'
    return f"<label><span>{label}</span>{control}</label>"
