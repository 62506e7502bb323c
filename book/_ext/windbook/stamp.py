"""Print a credit line under one of Matplotlib's SVG or PDF files, and set its metadata.

The notebook cannot do it, because only the finished book knows a figure's number.
"""

import io
import re
import textwrap
from dataclasses import dataclass
from html import escape

from pypdf import PdfWriter
from pypdf.generic import ContentStream, DictionaryObject, FloatObject, NameObject

LICENCE = "https://creativecommons.org/licenses/by/4.0/"
_SIZE, _LEADING, _MARGIN = 5.5, 7, 5  # points
_WIDEST_LETTER = 0.55  # in running text, over the size, in any usual sans-serif font


@dataclass(frozen=True)
class Label:
    title: str
    author: str
    description: str
    credit: str

    def strip(self, width: float) -> tuple[list[str], float]:
        """The lines of the credit under a figure this wide, and the height that they take."""
        columns = int((width - 2 * _MARGIN) / (_WIDEST_LETTER * _SIZE))
        lines = textwrap.wrap(self.credit, columns, break_on_hyphens=False)
        return lines, len(lines) * _LEADING + _MARGIN


def svg(file: bytes, label: Label) -> bytes:
    head, _, body = file.decode().partition("</metadata>")
    width, height = map(float, re.findall(r'viewBox="0 0 (\S+) (\S+)"', head)[0])
    lines, strip = label.strip(width)
    text = "".join(
        f'<text x="{_MARGIN}" y="{height + row * _LEADING:g}">{escape(line)}</text>\n'
        for row, line in enumerate(lines, start=1)
    )
    return f"""<?xml version="1.0" encoding="utf-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1"
 width="{width:g}pt" height="{height + strip:g}pt" viewBox="0 0 {width:g} {height + strip:g}">
<title>{escape(label.title)}</title>
<desc>{escape(label.description)}</desc>
<metadata><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:cc="http://creativecommons.org/ns#"><cc:Work>
<dc:title>{escape(label.title)}</dc:title>
<dc:creator>{escape(label.author)}</dc:creator>
<dc:rights>{escape(label.credit)}</dc:rights>
<cc:license rdf:resource="{LICENCE}"/>
</cc:Work></rdf:RDF></metadata>
<rect width="100%" height="100%" fill="white"/>{body.rpartition("</svg>")[0]}
<g font-family="Helvetica, Arial, sans-serif" font-size="{_SIZE}" fill="#555">
{text}</g>
</svg>
""".encode()


def pdf(file: bytes, label: Label) -> bytes:
    writer = PdfWriter(clone_from=io.BytesIO(file))
    page = writer.pages[0]
    lines, strip = label.strip(page.mediabox.width)
    page.mediabox.top = FloatObject(page.mediabox.top + strip)

    # Every viewer has Helvetica. The metadata keep any letter that it lacks.
    font = {"/Subtype": "/Type1", "/BaseFont": "/Helvetica", "/Encoding": "/WinAnsiEncoding"}
    page["/Resources"]["/Font"][NameObject("/Credit")] = DictionaryObject(  # type: ignore[index]
        {NameObject(key): NameObject(value) for key, value in {"/Type": "/Font", **font}.items()}
    )
    text = " ".join(f"<{line.encode('cp1252', 'replace').hex()}> '" for line in lines)
    before = (
        f"q 1 g 0 0 {page.mediabox.width:g} {strip + 1} re f 0.33 g "
        f"BT /Credit {_SIZE} Tf {_LEADING} TL {_MARGIN} {strip} Td {text} ET Q "
        f"1 0 0 1 0 {strip} cm\n"
    )
    contents = ContentStream(page["/Contents"], writer)
    contents.set_data(before.encode() + contents.get_data())
    page.replace_contents(contents)
    page.compress_content_streams()

    writer.add_metadata(
        {
            "/Title": label.title,
            "/Author": label.author,
            "/Subject": label.description,
            "/Rights": label.credit,
        }
    )
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()
