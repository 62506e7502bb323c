"""``windlib fetch``: public data sets, from a local copy, the cache, a mirror or their origin."""

import gzip
import hashlib
import importlib.util
import os
import re
import sys
import tempfile
import textwrap
import tomllib
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from windlib._paths import DATA

ORIGIN = "https://raw.githubusercontent.com"
_IOWA, _IOWA_TEXT = "stoSg8muk.bdat", "story_sonic_20hz.csv"


@dataclass(frozen=True)
class DataSet:
    """One entry of ``data/field/sets.toml``."""

    name: str
    about: str
    megabytes: int
    repository: str
    commit: str
    folder: str
    credit: str
    licence: str
    use: str
    files: dict[str, str]
    remark: str = ""
    paths: dict[str, str] = field(default_factory=dict)

    def address(self, file: str, mirror: str | None) -> str:
        if mirror:
            return f"{mirror.rstrip('/')}/{self.name}/{quote(file)}"
        path = self.paths.get(file, f"{self.folder}/{file}")
        return f"{ORIGIN}/{self.repository}/{self.commit}/{quote(path)}"


def sets() -> dict[str, DataSet]:
    entries = tomllib.loads((DATA / "field/sets.toml").read_text(encoding="utf-8"))
    return {name: DataSet(name, **entry) for name, entry in entries.items()}


def listing() -> str:
    return "\n".join(f"{s.name:<21}{s.megabytes:>3} MB  {s.about}" for s in sets().values())


def fetch(name: str, mirror: str | None, quiet: bool) -> Path:
    if name not in (known := sets()):
        raise ValueError(f"name must be one of {', '.join(known)}, got {name!r}")
    chosen, local = known[name], os.environ.get("WINDLIB_FIELD_DATA")
    if local and not Path(local).is_dir():
        raise ValueError(f"WINDLIB_FIELD_DATA names {local}, which is no folder")
    if local and (Path(local) / name).is_dir():
        folder = local_copy(name, Path(local))
    else:
        folder = _download(chosen, mirror or os.environ.get("WINDLIB_MIRROR"), quiet)
    use = chosen.use
    if " " in str(folder):
        use = re.sub(r"(?<=analyse )FOLDER\S*", r'"\g<0>"', use)
    use = use.replace("FOLDER", folder.as_posix())  # a backslash would be an escape in Python
    if _IOWA in chosen.files and not _iowa_as_text(folder):
        use = "These files are binary. To get them as text, pip install camp2ascii and fetch again."
    if not quiet:
        origin = f"github.com/{chosen.repository}, commit {chosen.commit[:7]}"
        lines = [f"{name}: {chosen.about}.", f"Credit: {chosen.credit}", f"From: {origin}"]
        for line in [*lines, f"Licence: {chosen.licence}"]:
            print(textwrap.fill(line, 100, subsequent_indent="  "), file=sys.stderr)
        print(f"Try: {use}\n  {chosen.remark}".rstrip(), file=sys.stderr)
    return folder


def local_copy(name: str, root: Path) -> Path:
    """The set's folder under `root`, once every file has its sum. A file may be gzipped."""
    for file, expected in sets()[name].files.items():
        path = root / name / file
        packed = path.with_name(f"{file}.gz")
        advice = "Mend that copy, or move it away to get a download"
        if not path.is_file() and not packed.is_file():
            raise ValueError(f"{path} is missing. {advice}")
        try:
            content = path.read_bytes() if path.is_file() else gzip.decompress(packed.read_bytes())
        except (EOFError, gzip.BadGzipFile, zlib.error):
            content = b""
        if hashlib.sha256(content).hexdigest() != expected:
            raise ValueError(f"{path} has the wrong checksum. {advice}")
    return (root / name).resolve()


def _download(chosen: DataSet, mirror: str | None, quiet: bool) -> Path:
    import pooch
    import requests

    from windlib._progress import Bar

    if mirror and not mirror.startswith(("http://", "https://")):
        raise ValueError(
            f"a mirror must start with http:// or https://, got {mirror!r}. For a folder, set "
            "WINDLIB_FIELD_DATA"
        )
    folder = Path(os.environ.get("WINDLIB_CACHE") or pooch.os_cache("windlib")) / chosen.name
    lacking = {
        file: digest
        for file, digest in chosen.files.items()
        if not (folder / file).is_file() or pooch.file_hash(str(folder / file)) != digest
    }
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel("WARNING")  # it would name every file
    try:
        for file in Bar(lacking, desc=chosen.name, unit="file", disable=quiet or not lacking):
            address = chosen.address(file, mirror)
            downloader = pooch.HTTPDownloader(timeout=30)
            try:
                pooch.retrieve(address, lacking[file], file, folder, downloader=downloader)
            except requests.RequestException as error:
                raise OSError(f"{address}: {_cause(error)}") from None
            except ValueError:
                raise ValueError(
                    f"{address}: the file has the wrong checksum, and was not kept. It was changed "
                    "or cut short, or a login page came in its place"
                ) from None
    finally:
        logger.setLevel(level)
    return folder.resolve()


def _cause(error: Exception) -> str:
    import requests

    others = "name a mirror in WINDLIB_MIRROR, or a local copy in WINDLIB_FIELD_DATA"
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answers {error.response.status_code}. You can {others}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the download broke off. Try again; the finished files are kept"
    return f"no connection. Check the network, or {others}"


def _iowa_as_text(folder: Path) -> bool:
    """The sonics' binary file as a table beside it. The converter is optional, as it is GPL."""
    if (folder / _IOWA_TEXT).exists():
        return True
    if not importlib.util.find_spec("camp2ascii") or not os.access(folder, os.W_OK):
        return False
    from camp2ascii import camp2ascii

    from windlib import toa5

    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        (converted,) = camp2ascii(folder / _IOWA, scratch, verbose=0)
        table = toa5.read(converted).data
        table = table.drop(columns=table.filter(like="120m").columns)  # that sonic was dead
        table.rename_axis("TIMESTAMP").to_csv(draft := Path(scratch, "draft"), float_format="%.7g")
        draft.replace(folder / _IOWA_TEXT)
    return True
