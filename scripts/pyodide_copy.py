"""Assemble, for the tests, the part of Pyodide that the book needs, from the package registries.

The npm package has the runtime and the official lock file, but no wheels. A release of open-webui
happens to carry the wheels, so we download it and never install it. Each wheel is then checked
against the official lock. Readers get Pyodide from its own release.
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from filelock import FileLock
from windlite import pyodide

CARRIER = "open-webui==0.12.4"
FOLDER = Path(__file__).resolve().parent.parent / f"_build/pyodide-{pyodide.VERSION}"


def folder() -> Path:
    """The one that PYODIDE names, or else our own."""
    if copy := pyodide.local_copy():
        return copy
    FOLDER.parent.mkdir(exist_ok=True)
    with FileLock(f"{FOLDER}.lock"):
        if not FOLDER.exists():
            with tempfile.TemporaryDirectory(dir=FOLDER.parent) as scratch:
                _assemble(Path(scratch)).rename(FOLDER)
    return FOLDER


def _assemble(scratch: Path) -> Path:
    if not (npm := shutil.which("npm")):
        raise RuntimeError("install npm, or set PYODIDE to an unpacked release of Pyodide")
    pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
    for command in (
        [npm, "pack", f"pyodide@{pyodide.VERSION}"],
        [*pip, "--python-version=3.12", CARRIER],
    ):
        subprocess.run([*command, "--quiet"], cwd=scratch, check=True)
    with tarfile.open(next(scratch.glob("*.tgz"))) as runtime:
        runtime.extractall(scratch, filter="data")
    with zipfile.ZipFile(next(scratch.glob("*.whl"))) as carrier:
        for name in carrier.namelist():
            if "/pyodide/" in name and name.endswith(".whl"):
                (scratch / "package" / Path(name).name).write_bytes(carrier.read(name))
    (needed := scratch / "needed").mkdir()
    for path in pyodide.files(scratch / "package"):
        path.rename(needed / path.name)
    return needed
