"""The text in what people save: plain files in any usual encoding, workbooks and documents."""

import functools
import html
import io
import re
import unicodedata
import warnings

from windlib.reading import _source

ZIP = b"PK\x03\x04"


def decoded(content: bytes) -> tuple[str, str]:
    """The text, and the encoding that it seems to have."""
    encoding = _source._encoding(content[: _source.HEAD], [])
    text = content.decode(encoding, errors="replace")
    # The curly apostrophe of O’Brien, with the letter after it, is also a character of Shift-JIS.
    if encoding == "cp932" and not re.search("[\u3000-\uffef]{2}|[\uff01-\uff5e−]", text):
        encoding, text = "cp1252", content.decode("cp1252", errors="replace")
    if content.startswith((b"%PDF", b"{\\rtf", b"\xd0\xcf\x11\xe0")) or "\0" in text.rstrip("\0"):
        raise ValueError("it is not plain text")
    return text.rstrip("\0\x1a").replace("\ufeff", ""), encoding


def sheets(content: bytes) -> list[list[list[str]]]:
    """The rows of each visible sheet of an xlsx workbook. No formula is evaluated."""
    import openpyxl  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
            book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
        return [
            [["" if cell is None else str(cell) for cell in row] for row in sheet.values]
            for sheet in book.worksheets
            if sheet.sheet_state == "visible"
        ]
    except Exception:  # openpyxl lets the errors of its several parsers through
        raise ValueError("it is neither plain text nor a sound xlsx workbook") from None


def unmarked(markup: str) -> str:
    """The lines of a web page, or of a word processor's XML."""
    markup = re.sub(r"(?s)<w:del .*?</w:del>", "", markup)  # deleted, with changes tracked
    markup = re.sub(r'<sup>|<w:vertAlign w:val="superscript"/>', "^", markup)
    markup = re.sub(r"<(?:w:tab|text:tab|text:s)\b[^<>]*>", " ", markup)
    ends = r"</(?:w:p|text:p|p|div|li|tr)>|<(?:w:br|text:line-break|br)\b[^<>]*>"
    return html.unescape(re.sub(r"<[^<>]*>", "", re.sub(ends, "\n", markup)))


def tidy(text: str) -> str:
    """On one line, without control characters or marks that reverse the direction of writing."""
    text = re.sub("[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]", "", text)
    text = re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


@functools.lru_cache(maxsize=2**14)
def words(text: str) -> list[str]:
    """For comparing names: in lower case, and without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    letters = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f'’]", "", letters))
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters).split()


def quoted(text: str) -> str:
    """A piece of somebody's file, short and harmless enough for a message."""
    text = tidy(text)
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'
