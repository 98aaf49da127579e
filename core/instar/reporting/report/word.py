"""The report as a Word document."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from instar.reporting.printing.output import figure_bytes
from instar.reporting.report.outline import TEXT_WIDTH_MM, Heading, Paragraph, Part, Plate, column_shares
from instar.reporting.tables.description import Table
from instar.reporting.text import Text, printable, spans


def word_bytes(parts: Sequence[Part], step: Callable[[], None]) -> bytes:
    document = Document()
    _set_up(document)
    for part in parts:
        step()
        if isinstance(part, Heading):
            document.add_heading(part.text, part.level)
        elif isinstance(part, Paragraph):
            _write(document.add_paragraph(), part.text)
        elif isinstance(part, Plate):
            picture = document.add_paragraph()
            picture.alignment, picture.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
            image = figure_bytes(part.figure, replace(part.style, dpi=min(part.style.dpi, 400)), "png")
            picture.add_run().add_picture(io.BytesIO(image), width=Mm(part.style.width_mm))
            _write(document.add_paragraph(style="Caption"), part.caption).paragraph_format.space_after = Pt(
                16
            )
        else:
            _add_table(document, part)
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def _set_up(document: Any) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(
        (210 - TEXT_WIDTH_MM) / 2
    )
    document.core_properties.author, document.core_properties.comments = "", "Made with Instar"
    cell = document.styles.add_style("Table text", 1)
    cell.paragraph_format.space_before = cell.paragraph_format.space_after = Pt(1.5)
    cell.paragraph_format.line_spacing = 1.0
    for name, size in (("Normal", 11), ("Title", 20), ("Heading 1", 13), ("Caption", 10), ("Table text", 9)):
        font = document.styles[name].font
        font.name, font.size, font.color.rgb, font.bold = (
            "Times New Roman",
            Pt(size),
            RGBColor(0, 0, 0),
            name == "Heading 1",
        )
        for theme in ("asciiTheme", "hAnsiTheme"):
            font.element.rPr.rFonts.attrib.pop(qn(f"w:{theme}"), None)


def _write(paragraph: Any, text: Text, italic: bool = False) -> Any:
    for span in spans(text):
        font = paragraph.add_run(printable(span.text)).font
        if span.italic or italic:
            font.italic = True
        if span.shift:
            setattr(font, "subscript" if span.shift < 0 else "superscript", True)
    return paragraph


def _rule(cell: Any, edges: Sequence[str]) -> None:
    borders = OxmlElement("w:tcBorders")
    for edge in edges:
        borders.append(
            OxmlElement(f"w:{edge}", {qn("w:val"): "single", qn("w:sz"): "6", qn("w:color"): "000000"})
        )
    cell._tc.get_or_add_tcPr().append(borders)


def _add_table(document: Any, table: Table) -> None:
    _write(document.add_paragraph(style="Caption"), table.title).paragraph_format.keep_with_next = True
    widths = [Mm(share * TEXT_WIDTH_MM) for share in column_shares(table)]
    grid = document.add_table(0, len(widths))
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    style = document.styles["Table text"].style_id
    lines: list[Sequence[tuple[Text, int]]] = [table.spanners] if table.spanners else []
    lines += [
        [(text, len(widths) if len(cells) == 1 else 1) for text in cells]
        for cells in (table.header, *(row.cells for row in table.rows))
    ]
    heads = 1 + bool(table.spanners)
    for number, line in enumerate(lines):
        row = grid.add_row()
        cells, column = row.cells, 0
        if number < heads:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for text, span in line:
            cell = cells[column].merge(cells[column + span - 1]) if span > 1 else cells[column]
            paragraph = _write(cell.paragraphs[0], text, italic=len(line) == 1)
            paragraph._p.style = style  # by its ID: looking it up by name for each cell is slow
            paragraph.paragraph_format.keep_with_next = len(lines) < 40 or len(line) == 1
            if edges := ["top"] * (number == 0) + ["bottom"] * (number in (heads - 1, len(lines) - 1)):
                _rule(cell, edges)
            column += span
    _write(document.add_paragraph(style="Table text"), table.footnote).paragraph_format.space_after = Pt(16)
