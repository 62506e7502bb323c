"""The pure Python packages that the site serves itself: windlib, and what Pyodide lacks.

They are packed from the environment that builds the book, so the build needs no network and the
browser gets the pinned versions.
"""

import hashlib
import importlib.metadata
import json
import re
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import windlib
from windlite import pyodide

WINDLIB = f"windlib_book-{windlib.__version__}-py3-none-any.whl"
_FRONT_ENDS = {"jupyterlab-widgets", "widgetsnbextension"}  # part of the site already
# Scripts, compiled files (wcwidth has an optional one), and jedi's stubs for packages of others.
_LEFT_OUT = re.compile(r"^\.\.|\.(pyc|so|pyd)$|third_party/(typeshed/stubs|django-stubs)/")


def write(root: Path, folder: Path) -> None:
    """The wheels, and ``wheels.json`` with their entries for Pyodide's lock file."""
    folder.mkdir(parents=True)
    builder = WheelBuilder(str(root))
    (wheel,) = builder.build(directory=str(folder), versions=["standard"])
    needs = _names([*builder.metadata.core.dependencies, "matplotlib", "pillow"])
    entries = {"windlib-book": _entry(Path(wheel), needs)}
    names = [*needs, "ipywidgets"]
    for name in names:  # which grows by what each depends on
        if name not in entries and name not in pyodide.PACKAGES:
            found = importlib.metadata.distribution(name)
            needs = _names(found.requires or [])
            entries[name] = _entry(_packed(found, folder), needs)
            names += needs
    (folder / "wheels.json").write_text(json.dumps(entries, indent=1), encoding="utf-8")


def _names(requirements: list[str]) -> list[str]:
    parsed = map(Requirement, requirements)
    needed = [r.name for r in parsed if not r.marker or r.marker.evaluate(pyodide.MARKERS)]
    return sorted({*map(canonicalize_name, needed)} - _FRONT_ENDS)


def _packed(found: importlib.metadata.Distribution, folder: Path) -> Path:
    stem = canonicalize_name(found.name).replace("-", "_")
    wheel = folder / f"{stem}-{found.version}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for file in sorted(found.files or []):
            if not _LEFT_OUT.search(file.as_posix()):
                # Without a date, the same package always has the same sum.
                entry = zipfile.ZipInfo(file.as_posix())
                archive.writestr(entry, file.read_binary(), zipfile.ZIP_DEFLATED)
    return wheel


def _entry(wheel: Path, depends: list[str]) -> dict[str, Any]:
    name, version, *_ = wheel.name.split("-")
    content = wheel.read_bytes()
    return {
        "name": canonicalize_name(name),
        "version": version,
        "file_name": wheel.name,
        "sha256": hashlib.sha256(content).hexdigest(),
        "bytes": len(content),
        "depends": depends,
        "imports": [],  # all are loaded at the start
        "install_dir": "site",
        "package_type": "package",
    }
