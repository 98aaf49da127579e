"""Web pages and Excel 2003 XML, which some programs save under a name that ends in .xls."""

import re
from contextlib import suppress
from datetime import datetime
from html.parser import HTMLParser
from xml.etree import ElementTree

from instar import limits
from instar.importing.files.text import tidy
from instar.importing.grids.grid import Cell, Grid, rectangular
from instar.messages import say
from instar.problems import refusal

_EXCEL_XML = "urn:schemas-microsoft-com:office:spreadsheet"
_WIDEST_SHEET = 16_384  # columns, as in Excel


def markup_grids(text: str, name: str, stem: str) -> list[Grid] | None:
    """Return the tables of a web page or of Excel's XML, or None if the text is neither."""
    if not text.lstrip().startswith("<"):
        return None
    if re.search(r"<(\w+:)?Worksheet\b", text) and _EXCEL_XML in text:
        return [Grid(title, title, stem, rows) for title, rows in _xml_sheets(text, name)]
    if not re.search(r"(?i)<table\b", text):
        return None
    page = _WebPage(name)
    page.feed(text)
    page.close()
    tables = [table.rows() for table in page.tables]
    if len(tables) == 1:
        return [Grid(name, stem, stem, tables[0])]
    titles = (f"Sheet{number}" for number in range(1, len(tables) + 1))
    return [Grid(title, title, stem, rows) for title, rows in zip(titles, tables, strict=True)]


class _PlacedCells:
    """Collects cells by their places. A cell that is merged downwards speaks for each of its rows."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._cells: dict[tuple[int, int], Cell] = {}
        self.row, self.column = -1, 0

    def start_row(self, row: int) -> None:
        self.row, self.column = row, 0

    def add(self, cell: Cell, height: int, width: int) -> None:
        while (self.row, self.column) in self._cells:
            self.column += 1
        width = min(width, _WIDEST_SHEET)
        self._require_size(self.row + height, self.column + width)
        for row in range(self.row, self.row + height):
            for column in range(self.column, self.column + width):
                is_shown = width == 1 or (row, column) == (self.row, self.column)
                self._cells[row, column] = cell if is_shown else None
        self.column += width

    def rows(self) -> list[list[Cell]]:
        filled = {place: cell for place, cell in self._cells.items() if cell is not None and min(place) >= 0}
        height = max((row + 1 for row, _ in filled), default=0)
        width = max((column + 1 for _, column in filled), default=0)
        self._require_size(height, width)
        return rectangular([[filled.get((row, column)) for column in range(width)] for row in range(height)])

    def _require_size(self, height: int, width: int) -> None:
        if height * width > limits.SHEET_CELLS:
            raise refusal(
                say("The file has too many rows or columns."),
                say("Split it by treatment."),
                sheet=self._file_name,
            )


class _WebPage(HTMLParser):
    def __init__(self, file_name: str) -> None:
        super().__init__()
        self._file_name = file_name
        self.tables: list[_PlacedCells] = []
        self._texts: list[str] | None = None  # of the cell that is open
        self._size = (1, 1)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)  # a page need not close its cells
        if tag == "table":
            self.tables.append(_PlacedCells(self._file_name))
        elif tag == "tr" and self.tables:
            self.tables[-1].start_row(self.tables[-1].row + 1)
        elif tag in ("td", "th") and self.tables:
            spans = dict(attrs)
            self._texts = []
            self._size = (_whole(spans.get("rowspan"), 1) or 1, _whole(spans.get("colspan"), 1) or 1)
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self._texts is not None:
            self.tables[-1].add(tidy(" ".join("".join(self._texts).split())), *self._size)
            self._texts = None

    def handle_data(self, data: str) -> None:
        if self._texts is not None:
            self._texts.append(data)


def _whole(text: str | None, otherwise: int) -> int:
    return int(text) if text and text.isdecimal() else otherwise


def _xml_sheets(text: str, file_name: str) -> list[tuple[str, list[list[Cell]]]]:
    try:
        book = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise refusal(
            say("The workbook is damaged, or is not a workbook."),
            say("Open it in Excel, and save it again as .xlsx."),
            sheet=file_name,
        ) from error
    sheets: list[tuple[str, list[list[Cell]]]] = []
    for sheet in book.iterfind("{*}Worksheet"):
        cells = _PlacedCells(file_name)
        for line in sheet.iterfind("{*}Table/{*}Row"):
            cells.start_row(_whole(_attribute(line, "Index"), cells.row + 2) - 1)
            for element in line.iterfind("{*}Cell"):
                cells.column = _whole(_attribute(element, "Index"), cells.column + 1) - 1
                merged = (_whole(_attribute(element, name), 0) + 1 for name in ("MergeDown", "MergeAcross"))
                cells.add(_xml_value(element), *merged)
            cells.row += _whole(_attribute(line, "Span"), 0)
        sheets.append((_attribute(sheet, "Name") or f"Sheet{len(sheets) + 1}", cells.rows()))
    return sheets


def _attribute(element: ElementTree.Element, name: str) -> str | None:
    return element.get(f"{{{_EXCEL_XML}}}{name}") or element.get(name)


def _xml_value(element: ElementTree.Element) -> Cell:
    content = element.find("{*}Data")
    if content is None:
        return _attribute(element, "Formula")
    text, kind = "".join(content.itertext()), _attribute(content, "Type")
    with suppress(ValueError):
        if kind == "Number" and re.fullmatch(r"[-+\d.eE]+", text):
            return float(text)
        if kind == "DateTime":
            return datetime.fromisoformat(text).replace(tzinfo=None)
    return tidy(text)
