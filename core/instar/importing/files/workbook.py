"""Excel and OpenDocument workbooks."""

import io
import math
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from instar import limits
from instar.importing.files import faults, marks
from instar.importing.files.text import tidy
from instar.importing.grids.grid import Cell, Grid, Marks, rectangular
from instar.problems import InputError, refusal

ZIP, LEGACY = b"PK", b"\xd0\xcf\x11\xe0"


def workbook_grids(data: bytes, name: str, stem: str) -> list[Grid]:
    try:
        sheets = list(_zipped_sheets(data, name) if data.startswith(ZIP) else _legacy_sheets(data))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except (
        BaseException
    ) as error:  # the readers raise many kinds on damaged files, and Rust panics are no Exception
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("The workbook has a password.", "Save a copy without one.", sheet=name) from error
        raise refusal(
            "The workbook is damaged, or is not a workbook.",
            "Open it in Excel, and save it again as .xlsx.",
            sheet=name,
        ) from error
    return [replace(grid, file=stem) for grid in sheets]


def _zipped_sheets(data: bytes, name: str) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise refusal(
                f"The workbook unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB.",
                "Copy the data alone into a new workbook.",
                sheet=name,
            )
        hidden_faults = faults.scan(archive)
        marked, own = marks.zipped_marks(archive), marks.written_by_instar(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), text in hidden_faults.get(about.name, {}).items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [None] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        _fill_merged(
            rows,
            (
                (top, bottom + 1, left)
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
                if left == right
            ),
        )
        yield Grid(
            about.name,
            about.name,
            "",
            rectangular(rows),
            hidden=about.visible != SheetVisibleEnum.Visible,
            marks=marked.get(about.name, Marks()),
            strict=own,
        )


def _legacy_sheets(data: bytes) -> Iterator[Grid]:
    import xlrd  # unlike calamine, it keeps the error cells of .xls files

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value_of(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for sheet in book.sheets():
        rows = [[value_of(cell) for cell in row] for row in sheet.get_rows()]
        _fill_merged(
            rows, ((top, end, left) for top, end, left, right in sheet.merged_cells if right == left + 1)
        )
        yield Grid(
            sheet.name,
            sheet.name,
            "",
            rectangular(rows),
            hidden=bool(sheet.visibility),
            marks=marks.legacy_marks(book, sheet),
        )


def _fill_merged(rows: list[list[Cell]], spans: Iterable[tuple[int, int, int]]) -> None:
    """A cell merged downwards speaks for each of its rows."""
    for top, end, column in spans:
        for row in rows[top + 1 : end]:
            if column < min(len(row), len(rows[top])):
                row[column] = rows[top][column]


def _cell(value: object) -> Cell:
    if type(value) is float:
        return value if math.isfinite(value) else "#NUM!"
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    return value / timedelta(days=1) if isinstance(value, timedelta) else str(value)
