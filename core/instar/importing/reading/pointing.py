"""What its owner can do to a reading by pointing at the sheet. Places are as seen, never transposed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from instar.importing.grids.grid import Grid, text_of
from instar.importing.grids.notation import is_day
from instar.importing.reading.asking import Asker, column_key
from instar.importing.reading.description import Column, Correction, Reading, Table
from instar.importing.reading.fitting import as_described
from instar.importing.reading.options import column_as, with_correction, with_option


def column_at(table: Table, row: int, column: int) -> Column | None:
    """The table's column that covers a cell of the sheet, its header included."""
    line, index = (column, row) if table.transposed else (row, column)
    if line != table.header and not table.first <= line <= table.last:
        return None
    return next((one for one in table.columns if one.index == index), None)


def is_header(table: Table, row: int, column: int) -> bool:
    return (column if table.transposed else row) == table.header


def with_tables(reading: Reading, grid: Grid, tables: Sequence[Table]) -> Reading:
    """The sheet holds these tables and no others. With none, it is skipped."""
    others = (table for table in reading.tables if table.sheet != grid.name)
    skipped = (*(name for name in reading.skipped if name != grid.name), *[grid.name] * (not tables))
    return replace(reading, tables=(*others, *as_described(grid, tables)), skipped=skipped)


def with_roles(
    reading: Reading, grid: Grid, tables: Sequence[Table], table: Table, roles: Mapping[int, str]
) -> tuple[Reading, list[Table]]:
    """Said of a header where that is enough, so that the rest is still detected and asked about."""
    view, columns = grid.turned(table.transposed), {one.index: one for one in table.columns}
    headers = [one.header for own in tables if own.header == table.header for one in own.columns]
    own = {
        index: columns[index].header if index in columns else _header(view, table.header, index)
        for index in roles
    }
    by_header = not reading.describes(grid.name) and all(
        header and headers.count(header) == 1 and not is_day(header) for header in own.values()
    )
    told = Asker(reading)
    for index, header in own.items():
        columns[index] = column_as(roles[index], index, header)
        if by_header or told.told_role(view, index, header):
            reading = with_option(
                reading,
                "column",
                f"{f'{grid.name}!' * bool(header)}{column_key(view, index, header)}={roles[index]}",
            )
    changed = replace(table, columns=tuple(columns[index] for index in sorted(columns)))
    after = [changed if one is table else one for one in tables]
    return reading if by_header else with_tables(reading, grid, after), after


def with_typed_cell(reading: Reading, grid: Grid, row: int, column: int, text: str) -> Reading:
    cell = replace(grid, lines={}).address(row, column)
    earlier = (one.was for one in reading.corrections if (one.sheet, one.cell) == (grid.name, cell))
    return with_correction(
        reading, Correction(grid.name, cell, text.strip(), next(earlier, text_of(grid.cell(row, column))))
    )


def _header(view: Grid, row: int, index: int) -> str:
    return " ".join(text_of(view.cell(row, index)).split())


def over(grid: Grid, rows: range, columns: range, earlier: Table | None = None, headed: bool = True) -> Table:
    """A table on these cells, headed by the first of them. Columns keep the roles that they had."""
    table = earlier or Table(grid.name, "individuals", 0, 0, 0, ())
    lines, indices = (columns, rows) if table.transposed else (rows, columns)
    # A selection of data rows alone leaves the header where it was.
    keeps = table.columns and table.first <= lines[0] <= table.last and table.header >= 0
    header = -1 if not headed else table.header if keeps else lines[0]
    view, roles = grid.turned(table.transposed), {one.index: one for one in table.columns}
    found = (roles.get(index) or Column(index, "ignore", _header(view, header, index)) for index in indices)
    renamed = (
        one if header == table.header else replace(one, header=_header(view, header, one.index))
        for one in found
    )
    return replace(
        table, header=header, first=lines[0] + (header == lines[0]), last=lines[-1], columns=tuple(renamed)
    )


def area_of(table: Table) -> tuple[range, range]:
    """Its rows and columns, with the header."""
    lines = range(table.header if table.header >= 0 else table.first, max(table.last, table.header) + 1)
    return (table.span, lines) if table.transposed else (lines, table.span)


def turned(grid: Grid, table: Table) -> Table:
    """The same cells read the other way round, which leaves every role to be given again."""
    return over(grid, *area_of(table), replace(table, transposed=not table.transposed, columns=()))


def with_header(grid: Grid, table: Table, headed: bool) -> Table:
    return over(grid, *area_of(table), table, headed)
