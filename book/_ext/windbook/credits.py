"""Whom a figure must credit for its data, from where the project keeps those facts."""

import functools
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from pybtex.database import BibliographyData, parse_file
from pybtex.richtext import Text


@dataclass(frozen=True)
class Credit:
    short: str
    """For the line under the figure."""
    full: str


def credit(root: Path, key: str) -> Credit:
    """Of a set that ``windlib fetch`` knows, a folder of data, or a work in the bibliography."""
    if entry := _sets(root).get(key):
        origin = f"https://github.com/{entry['repository']}"
        return _of_data(entry["credit"], entry["licence"], origin)
    if (source := root / "data" / key / "SOURCE.md").exists():
        text = re.sub("[`<>]", "", source.read_text(encoding="utf-8"))
        rows = re.findall(r"^\| (Credit|Licence|Origin) \| (.*) \|$", text, re.MULTILINE)
        if len(rows) == len(table := dict(rows)) == 3:  # else the folder has several owners
            return _of_data(table["Credit"], table["Licence"], table["Origin"])
    if work := _bibliography(root).entries.get(key):
        names = [" ".join(person.last_names) for person in work.persons["author"]]
        authors = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
        cited = f"Values from {authors} ({work.fields['year']})"
        return Credit(f"{cited}.", f"{cited}, {Text.from_latex(work.fields['title'])}.")
    raise ValueError(
        f"the credit {key!r} is not a set of data/field/sets.toml, a key of book/references.bib, "
        "or a folder of data/ whose SOURCE.md has one row each for Origin, Credit and Licence"
    )


def _of_data(owner: str, licence: str, origin: str) -> Credit:
    start = f"Data: {owner.rstrip('.')}. Data licence:"
    first_sentence = licence.partition(". ")[0].rstrip(".")
    return Credit(f"{start} {first_sentence}.", f"{start} {licence.rstrip('.')}. Origin: {origin}")


@functools.cache
def _sets(root: Path) -> dict[str, dict[str, str]]:
    return tomllib.loads((root / "data/field/sets.toml").read_text(encoding="utf-8"))


@functools.cache
def _bibliography(root: Path) -> BibliographyData:
    return parse_file(root / "book/references.bib")
