"""Every filled cell is accounted for: how each table was read, and what was left."""

from collections.abc import Sequence

from instar.importing.grids.grid import Grid
from instar.importing.grids.notation import is_date, is_number
from instar.importing.layouts.body import Body
from instar.importing.layouts.totals import is_summary
from instar.importing.reading.description import COUNTS, LAYOUTS, ROLES, Table, blanked
from instar.importing.reading.pointing import column_at
from instar.problems import Problem, counted, listed

DESCRIBE = "Describe it in the window's import preview, or with --column."


def account_of(body: Body) -> str:
    table, grid = body.table, body.grid
    area = "" if grid.lines else " " + area_of_table(grid, table)
    row = (
        f"each {'column' if table.transposed else 'row'} is {LAYOUTS[table.layout].replace('One', 'one', 1)}"
    )
    series = dict.fromkeys(ROLES[one.role].lower() for one in table.having(*COUNTS))
    parts = [
        f"{grid.name}{area}: {row}"
        + f", with {listed(series)}" * (bool(series) and table.layout in ("individuals", "daily log"))
    ]
    if ignored := table.having("ignore"):
        names = (grid.column_name(one.index) + f", '{one.header}'" * bool(one.header) for one in ignored)
        parts.append(f"ignored {listed(names, 30)}")
    if body.skipped:
        parts.append(f"skipped {counted(len(body.skipped), 'line')} of totals or means")
    return "; ".join(parts) + "."


def area_of_table(view: Grid, table: Table) -> str:
    return view.area(range(max(table.header, 0), max(table.last, table.header, 0) + 1), table.span)


def leftovers(
    grid: Grid,
    tables: Sequence[Table],
) -> list[Problem]:
    """Numbers that no table covers are never passed over in silence."""
    places = [
        (row, column)
        for row, line in enumerate(blanked(grid, tables).rows)
        if line.count(None) < len(line) and not is_summary(line[:4])
        for column, cell in enumerate(line)
        if cell is not None
        and (is_number(cell) or is_date(cell))
        and not any(column_at(table, row, column) for table in tables)
    ]
    if not tables:
        if (grid.width == 1 and not places) or len(grid.rows) == 1:
            return []  # prose, or a header with nothing under it, as the template has
        cause = "This sheet is hidden, and was not read." if grid.hidden else "This sheet was not read."
        many = len(places) > 9
        return [
            Problem("warning" if many else "note", cause, f"Does it hold data? {DESCRIBE}" * many, grid.name)
        ]
    if len(places) <= 3:
        return []
    columns = [column for _, column in places]
    area = grid.area(range(places[0][0], places[-1][0] + 1), range(min(columns), max(columns) + 1))
    beside_codes = any(table.having("check") for table in tables)
    cause = f"{counted(len(places), 'number')} outside the tables, within {area}, were not read."
    return [Problem("note" if beside_codes else "warning", cause, sheet=grid.name, cells=(area,))]
