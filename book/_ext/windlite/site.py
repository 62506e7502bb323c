"""The JupyterLite site, with the student edition in it and as a zip."""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_path
from sphinx.errors import SphinxError

from windlib import _course
from windlite import pyodide, wheels

HERE = Path(__file__).parent
ZIP = "wind-course"
APPS = ("notebooks", "tree", "edit", "lab")
_EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager")
_KERNEL = {
    "pyodideUrl": "./python/loader.mjs",
    "disablePyPIFallback": True,
    # The kernel leaves these to our loader.
    "loadPyodideOptions": {"packages": ["windlib-book", "ipywidgets", "ipython", "comm", "jedi"]},
}
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosave": False},  # saving.js does it sooner
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
}
_BAR = (
    '<link rel="icon" href="../../_static/favicon.svg"><link rel="stylesheet" href="../bar.css">'
    '<script type="module" src="../bar.js"></script>'
)


def write(root: Path, site: Path) -> None:
    shutil.rmtree(site, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        course = Path(scratch, ZIP)
        _course.copy(course, solutions=False)
        editions = {p.relative_to(course).as_posix(): _stamp(p) for p in course.rglob("*.ipynb")}
        _jupyterlite(Path(scratch), course, site)
        shutil.make_archive(str(site / ZIP), "zip", scratch, ZIP)
    _dump(site / "editions.json", editions)
    wheels.write(root, site / "python")
    shutil.copytree(HERE / "static", site, dirs_exist_ok=True)
    shutil.copy(HERE / "own.py", site / "python")
    pyodide.provide(site / "python", pyodide.local_copy())
    for page in (site / app / "index.html" for app in APPS):
        html = page.read_text(encoding="utf-8")
        page.write_text(html.replace("</head>", f"{_BAR}</head>"), encoding="utf-8")


def _stamp(path: Path) -> str:
    """Mark a notebook with a digest of its text, by which a saved copy shows its age."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    text = json.dumps([cell["source"] for cell in notebook["cells"]])
    edition = hashlib.sha256(text.encode()).hexdigest()[:12]
    notebook["metadata"]["windlib"] = {"edition": edition}
    _dump(path, notebook)
    return edition


def _jupyterlite(scratch: Path, course: Path, site: Path) -> None:
    # Left to itself, JupyterLite would take every extension of the environment.
    folders = [[Path(top, name) for top in jupyter_path("labextensions")] for name in _EXTENSIONS]
    build = {
        "apps": APPS,
        "contents": [str(course)],
        "output_dir": str(site.resolve()),
        "federated_extensions": [str(next(filter(Path.is_dir, found))) for found in folders],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
    }
    page = {
        "appName": "Wind Turbulence Near the Ground",
        "appUrl": "./tree",
        "disabledExtensions": ["@jupyter-notebook/notebook-extension:tab-icon"],  # has no icons
        "showLoadingIndicator": True,
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": _KERNEL},
    }
    _dump(scratch / "jupyter_lite_config.json", {"LiteBuildConfig": build})
    config = {"jupyter-lite-schema-version": 0, "jupyter-config-data": page}
    _dump(scratch / "jupyter-lite.json", config)
    _dump(scratch / "overrides.json", _SETTINGS)
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise SphinxError(f"JupyterLite could not be built:\n{run.stdout[-2000:]}{run.stderr}")


def _dump(path: Path, content: Any) -> None:
    path.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
