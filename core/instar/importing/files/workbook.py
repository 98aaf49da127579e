"""Excel and OpenDocument workbooks."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from instar import limits
from instar.importing.files import faults, marks
from instar.importing.files.text import tidy
from instar.importing.grids.grid import Cell, Grid, Marks, rectangular
from instar.messages import say
from instar.problems import InputError, refusal

ZIP, LEGACY = b"PK", b"\xd0\xcf\x11\xe0"
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T(\d+)H(\d+)M([\d.]+)S")  # as OpenDocument stores [h]:mm


def workbook_grids(data: bytes, name: str, stem: str) -> list[Grid]:
    try:
        sheets = list(_zipped_sheets(data, name) if data.startswith(ZIP) else _legacy_sheets(data))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # The readers raise many kinds of error on damaged files, and Rust's panics are no Exception.
    except BaseException as error:
        if _has_password(data, error):
            raise refusal(
                say("The workbook has a password."), say("Save a copy without one."), sheet=name
            ) from error
        raise refusal(
            say("The workbook is damaged, or is not a workbook."),
            say("Open it in Excel, and save it again as .xlsx."),
            sheet=name,
        ) from error
    return [replace(grid, file=stem) for grid in sheets]


def _has_password(data: bytes, error: BaseException) -> bool:
    if data.startswith(LEGACY):
        # xlrd has one class for all its errors, so only its words tell this one.
        return "EncryptedPackage".encode("utf-16-le") in data or "encrypted" in str(error).lower()
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return b"encryption-data" in archive.read("META-INF/manifest.xml")
    return False


def _with_forward_slashes(archive: zipfile.ZipFile, data: bytes) -> bytes:
    """Repair a workbook whose parts are named with backslashes, as some Windows programs write it."""
    if not any("\\" in member.orig_filename for member in archive.infolist()):
        return data
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for member in archive.infolist():
            copy.writestr(member.filename.replace("\\", "/"), archive.read(member))
    return stream.getvalue()


def _zipped_sheets(data: bytes, name: str) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise refusal(
                say("The workbook unpacks to more than {size} MB.", size=limits.UNPACKED_BYTES // 10**6),
                say("Copy only the data into a new workbook."),
                sheet=name,
            )
        data = _with_forward_slashes(archive, data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        is_binary = "xl/workbook.bin" in archive.namelist()  # .xlsb, of which only the values are read
        hidden_faults = {} if is_binary else faults.scan(archive)
        marked = {} if is_binary else marks.zipped_marks(archive)
        own, written = marks.written_by_instar(archive), marks.written_notes(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows = [
            [None if value == "" else _cell(value) for value in row]  # in most sheets, most cells are empty
            for row in sheet.to_python(skip_empty_area=False)
        ]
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
            is_own=own,
            written=written,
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
            number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            if cell.value < 1 or re.match(r"(?i)\[[hms]+\]", number_format):
                return _cell(timedelta(days=cell.value))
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
    """Copy the value of a cell that is merged downwards into each of its rows."""
    for top, end, column in spans:
        for row in rows[top + 1 : end]:
            if column < min(len(row), len(rows[top])):
                row[column] = rows[top][column]


def _cell(value: object) -> Cell:
    if type(value) is float:
        return value if math.isfinite(value) else "#NUM!"
    if isinstance(value, str):
        if value.startswith("P") and (parts := _ISO_DURATION.fullmatch(value)):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
            return _cell(timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds))
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    if isinstance(value, timedelta):
        # As the sheet shows it, so that no unit in the header is applied to it.
        minutes, seconds = divmod(round(abs(value).total_seconds()), 60)
        return f"{'-' if value.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
