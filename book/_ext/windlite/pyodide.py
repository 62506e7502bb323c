"""The pinned Pyodide release: where it is, what we take from it, and a local copy of it."""

import hashlib
import json
import os
import shutil
from pathlib import Path

from packaging.utils import canonicalize_name
from sphinx.errors import SphinxError

VERSION = "314.0.3"
HOST = "cdn.jsdelivr.net"
ADDRESS = f"https://{HOST}/pyodide/v{VERSION}/full/"
MARKERS = {"sys_platform": "emscripten", "python_version": "3.14", "extra": ""}
LOCK = "pyodide-lock.json"
RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)
# Compiled packages, and those that they or Pyodide's installer bring along anyway.
PACKAGES = (
    *("numpy", "scipy", "pandas", "matplotlib", "pillow"),
    *("micropip", "packaging", "platformdirs", "python-dateutil", "requests"),
)
# Of the runtime and those packages, which a test adds up. The build does not look at the network.
BYTES = 45_528_435
MEGABYTES = 65  # at most, with our wheels and Jupyter itself; what the pages announce


def local_copy() -> Path | None:
    folder = os.environ.get("PYODIDE")
    return Path(folder).expanduser() if folder else None


def files(folder: Path) -> list[Path]:
    """What the book needs of an unpacked release, each package checked against the lock."""
    advice = f"PYODIDE must name the unpacked full release of Pyodide {VERSION}"
    if missing := [name for name in RUNTIME if not (folder / name).is_file()]:
        inner = (folder / "pyodide" / LOCK).is_file()
        advice = f"Name {folder / 'pyodide'} instead" if inner else advice
        raise SphinxError(f"{folder / missing[0]} is missing. {advice}")
    if f'"{VERSION}"'.encode() not in (folder / "pyodide.mjs").read_bytes():
        raise SphinxError(f"{folder} holds another version. {advice}")
    lock = json.loads((folder / LOCK).read_text(encoding="utf-8"))["packages"]
    names, found = list(PACKAGES), [folder / name for name in RUNTIME]
    for name in names:  # which grows by what each depends on
        entry = lock[name]
        names += sorted({*map(canonicalize_name, entry["depends"])} - {*names})
        found.append(path := folder / entry["file_name"])
        if not path.is_file():
            raise SphinxError(f"{path} is missing. {advice}")
        if hashlib.sha256(path.read_bytes()).hexdigest() != entry["sha256"]:
            raise SphinxError(f"{path} has the wrong checksum. Unpack the release again")
    return found


def provide(python: Path, copy: Path | None) -> None:
    """Tell the loader in the folder `python` where Pyodide is. A local copy is put beside it."""
    shutil.rmtree(python / "pyodide", ignore_errors=True)
    if copy:
        (python / "pyodide").mkdir()
        for path in files(copy):
            shutil.copy(path, python / "pyodide")
    release = {"address": "pyodide/" if copy else ADDRESS, "bytes": BYTES, "packages": PACKAGES}
    (python / "pyodide.json").write_text(json.dumps(release), encoding="utf-8")
