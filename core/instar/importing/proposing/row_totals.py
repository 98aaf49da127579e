"""Compare a sheet's own totals with its daily counts, which finds slips in typing either."""

from collections import defaultdict
from math import isclose

from instar.importing.description.slots import COUNTS, Slot
from instar.importing.description.tables import Column
from instar.importing.finding.thresholds import RARER, SHORTEST_RUN
from instar.importing.reading.cells import TableCells
from instar.messages import say


def check_row_totals(cells: TableCells) -> None:
    """An unread column is taken to hold totals if it equals the sum of the counts in nearly every row."""
    if not (unread := cells.table.having(Slot.IGNORE)):
        return
    by_series = defaultdict[str, list[Column]](list)
    for column in cells.table.having(*COUNTS):
        by_series[column.series].append(column)
    for days in (columns for columns in by_series.values() if len(columns) >= SHORTEST_RUN):
        sums = {row: sum(_number(cells, row, day) or 0 for day in days) for row in cells.rows}
        for column in unread:
            _compare(cells, column, sums)


def _number(cells: TableCells, row: int, column: Column) -> float | None:
    value = cells.notation.value(cells.lines[row][column.index])
    return value if isinstance(value, float) and value >= 0 else None


def _compare(cells: TableCells, column: Column, sums: dict[int, float]) -> None:
    totals = {
        row: total
        for row in sums
        if (total := _number(cells, row, column)) is not None and (total or sums[row])
    }
    # A total of weights or areas may be rounded.
    differing = [row for row, total in totals.items() if not isclose(total, sums[row], abs_tol=0.5)]
    if len(totals) - len(differing) < max(RARER * len(differing), SHORTEST_RUN):
        return
    for row in differing:
        cause = say(
            "The total in {column} is {total:g}, but the daily counts of this row add up to {added:g}.",
            column=f"'{column.header}'" if column.header else cells.grid.column_name(column.index),
            total=totals[row],
            added=sums[row],
        )
        cells.report("warning", row, column.index, cause, say("Instar uses the daily counts. Check them."))
