"""Lay saved tables over today's sheets, by their headers: rows and columns may have come, gone or moved."""

from collections.abc import Sequence
from dataclasses import replace

from instar.importing.description.slots import COUNTS, Slot
from instar.importing.description.tables import Column, Reading, SheetTable
from instar.importing.grids.grid import Grid, text_of
from instar.importing.grids.headings import headings_of, titles_above
from instar.importing.grids.notation import day_in, is_day, is_value
from instar.messages import say
from instar.problems import Problem, listed
from instar.vocabulary import words
from instar.vocabulary.headings import counted_in, treatment_in_title, unit_of_day


def fitted_tables(grid: Grid, reading: Reading) -> tuple[list[SheetTable], list[Problem]]:
    """Fit the tables that were saved for this sheet; or, in a closed reading, those of a like sheet."""
    by_sheet: dict[str, list[SheetTable]] = {}
    for table in reading.tables:
        by_sheet.setdefault(table.sheet, []).append(table)
    if grid.name in by_sheet:
        tables = _all_fitted(grid, by_sheet[grid.name])
        return tables, [] if tables else [_misfit(grid, by_sheet[grid.name], reading.closed)]
    # Next month's sheet may have another name, but only its name tells eggs from prey.
    alike = (own for name, own in by_sheet.items() if counted_in(name) == counted_in(grid.name))
    return next(filter(None, (_all_fitted(grid, own) for own in alike if reading.closed)), []), []


def _misfit(grid: Grid, tables: Sequence[SheetTable], closed: bool) -> Problem:
    present = {words.key(text) for text in grid.texts}
    headers = dict.fromkeys(column.header for table in tables for column in anchors(table))
    missing = listed((f"'{header}'" for header in headers if words.key(header) not in present), 4)
    cause = say("The saved import settings do not fit this sheet.")
    if missing:
        cause = say("The saved import settings do not fit this sheet. It lacks {headers}.", headers=missing)
    if closed:
        remedy = say("Edit the import settings, or open the file without them.")
        return Problem("error", cause, remedy, grid.name, question="layout")
    return Problem("warning", cause, say("It was read again without them. Check how it was read."), grid.name)


def is_daily(column: Column) -> bool:
    return column.slot in (*COUNTS, Slot.CHECK) and (not column.header or is_day(column.header))


def anchors(table: SheetTable) -> list[Column]:
    """List the columns that are found by their headers."""
    read = (column for column in table.columns if column.slot is not Slot.IGNORE)
    return [column for column in read if column.header and not is_daily(column)]


def _all_fitted(grid: Grid, saved: Sequence[SheetTable]) -> list[SheetTable]:
    placed, tables = [], _restacked(grid, saved)
    for table in tables:
        view = grid.turned(table.transposed)
        row = _header_row(view, table, tables)
        if row is None or not (columns := _columns(view, table, row, tables)):
            return []
        moved = row - table.header
        first, last = table.first + moved, table.last + moved
        placed.append(replace(table, sheet=grid.name, header=row, first=first, last=last, columns=columns))
    return [_retitled(grid, _grown(grid.turned(table.transposed), table, placed)) for table in placed]


def _restacked(grid: Grid, tables: Sequence[SheetTable]) -> Sequence[SheetTable]:
    """Repeat a saved table, one for each titled treatment, as often as the sheet now has its header."""
    model = tables[0]
    if not all(table.title and anchors(table) == anchors(model) and not table.transposed for table in tables):
        return tables
    return [
        replace(model, header=row, first=model.first + row - model.header, last=row, grows=True)
        for row in _header_rows(grid, model)
    ] or tables


def _header_row(view: Grid, table: SheetTable, tables: Sequence[SheetTable]) -> int | None:
    """Find the row that now holds a saved table's header, or return None.

    Like tables that are stacked keep their order. A single one takes the nearest row that fits.
    """
    alike = (
        other for other in tables if (anchors(other), other.transposed) == (anchors(table), table.transposed)
    )
    stacked, rows = sorted({other.header for other in alike}), _header_rows(view, table)
    if len(stacked) == 1:
        return min(rows, key=lambda row: abs(row - table.header), default=None)
    if len(rows) == len(stacked):
        return rows[stacked.index(table.header)]
    return table.header if table.header in rows else None


def _labels(view: Grid, row: int) -> list[set[str]]:
    """Return what may be each column's header: that of one row, or of two."""
    if not 0 <= row < len(view.rows):
        return [set() for _ in range(view.width)]
    pairs = zip(headings_of(view, row, row), headings_of(view, max(row - 1, 0), row), strict=True)
    return [{words.key(heading.text) for heading in pair} - {""} for pair in pairs]


def _header_rows(view: Grid, table: SheetTable) -> list[int]:
    wanted = {words.key(column.header) for column in anchors(table)}
    if not wanted:
        return [table.header] if table.header < len(view.rows) else []
    pieces = {text for text in view.texts if any(key.startswith(words.key(text)) for key in wanted)}
    near = {
        row + more for row, line in enumerate(view.rows) if not pieces.isdisjoint(line) for more in (0, 1)
    }
    rows = [row for row in sorted({table.header, *near}) if wanted <= set().union(*_labels(view, row))]
    # A header in one row also shows through the blanks of the next.
    own = [row for row in rows if wanted <= {words.key(text_of(cell)) for cell in view.rows[row]}]
    has_two_rows = table.header in rows and table.header not in own
    return [row for row in rows if row + 1 not in rows] if has_two_rows else own or rows


def _columns(view: Grid, table: SheetTable, row: int, others: Sequence[SheetTable]) -> tuple[Column, ...]:
    labels, placed = _labels(view, row), dict[int, Column]()
    shifts = {-1: 0}  # by saved index: how far that column has moved
    for column in (column for column in table.columns if not is_daily(column)):
        expected = column.index + shifts[max(shifts)]
        matches = [index for index, own in enumerate(labels) if words.key(column.header) in own]
        free = [index for index in (matches if column.header else [expected]) if index not in placed]
        if free and 0 <= (index := min(free, key=lambda index: abs(index - expected))) < view.width:
            placed[index], shifts[column.index] = replace(column, index=index), index - column.index
        elif column.slot is not Slot.IGNORE:
            return ()
    beside = (other for other in others if other.header <= table.last and table.header <= other.last)
    stop = min(
        (other.span.start for other in beside if other.span.start >= table.span.stop), default=view.width
    )
    for model in _first_of_each_run(table):
        shift = shifts[max(index for index in shifts if index < model.index)]
        start = max(
            [model.index + shift, *(index + 1 for index, column in placed.items() if is_daily(column))]
        )
        placed |= _run_of_days(view, row, model, range(start, stop), placed)
    return tuple(placed[index] for index in sorted(placed))


def _first_of_each_run(table: SheetTable) -> list[Column]:
    firsts: list[Column] = []
    for column in filter(is_daily, table.columns):
        if not firsts or firsts[-1].series != column.series:
            firsts.append(column)
    return firsts


def _run_of_days(
    view: Grid, row: int, model: Column, span: range, taken: dict[int, Column]
) -> dict[int, Column]:
    """Find the columns of a saved run of days, however long the run now is."""
    found: dict[int, Column] = {}
    latest = None
    for index in span:
        cell = view.cell(row, index)
        day, header = day_in(cell), text_of(cell)
        fits = index not in taken and (is_day(cell) or (cell is None and bool(found or not model.header)))
        starts_again = day is not None and latest is not None and day <= latest
        if found and (starts_again or not fits):
            break
        if fits:
            found[index] = replace(model, index=index, header=header, unit=unit_of_day(header) or model.unit)
            latest = latest if day is None else day
    return found


def as_described(grid: Grid, tables: Sequence[SheetTable]) -> list[SheetTable]:
    """Let each table take in rows that are added later, unless it was cut short of its data."""
    grown = (_grown(grid.turned(table.transposed), replace(table, grows=True), tables) for table in tables)
    return [
        replace(table, grows=whole.last == table.last) for table, whole in zip(tables, grown, strict=True)
    ]


def _grown(view: Grid, table: SheetTable, others: Sequence[SheetTable]) -> SheetTable:
    span, last = table.span, table.first - 1
    under = (other for other in others if other.span.start < span.stop and span.start < other.span.stop)
    tops = (
        other.header if other.header >= 0 else other.first for other in under if other.first > table.first
    )
    stop = min(tops, default=len(view.rows))
    stop = min(stop, len(view.rows))
    if not table.grows:
        return replace(table, last=min(table.last, stop - 1))
    for row in range(max(table.first, 0), stop):
        cells = [cell for cell in view.rows[row][span.start : span.stop] if cell is not None]
        follows_a_gap = row > last + 1 and len(cells) > 1
        if follows_a_gap and not table.having(Slot.CHECK) and not any(map(is_value, cells)):
            break  # the header of something else
        if len(cells) > 1 or (any(map(is_value, cells)) and row == last + 1):
            last = row
    return replace(table, last=last)


def _retitled(grid: Grid, table: SheetTable) -> SheetTable:
    """Rename a treatment that was named after its table's title, if that title has changed."""
    if not table.title:
        return table
    rows, columns = table.area
    titles = titles_above(grid, rows.start, columns[:1] if table.transposed else columns)
    if table.title in titles:
        return table
    title = next(filter(treatment_in_title, titles), table.title)
    return replace(table, title=title, treatment=treatment_in_title(title))
