"""Daily counts with a row for each individual and a column for each day."""

from collections.abc import Iterator

from instar.importing import words
from instar.importing.blocks import SERIES
from instar.importing.grid import text_of
from instar.importing.labels import day_in, is_day
from instar.importing.layouts.parts import Clock, Counts, Part, laid_out
from instar.importing.records import Value
from instar.importing.rows import Table, rows_of, says_lost
from instar.importing.values import is_date
from instar.problems import refusal


def read(table: Table) -> Iterator[Part]:
    counts = CountColumns(table)
    for row, treatment, record in rows_of(table):
        yield Part(treatment, record, counts=counts.read(row))


def time_at(table: Table, row: int, column: int, scale: float = 1.0) -> float:
    """The day or date in a cell, in days."""
    cell = table.grid.rows[row][column]
    time = table.reader.moment(table.grid, row, column) if is_date(cell) else day_in(cell)
    if not isinstance(time, float):
        cause = f"'{text_of(cell)}' is no day or date." if cell is not None else "The day is missing."
        raise refusal(
            cause, "Type its number or date.", sheet=table.grid.name, cell=table.grid.address(row, column)
        )
    return time if is_date(cell) else time * scale


def count_at(table: Table, row: int, column: int) -> Value:
    value = table.reader.value(table.grid, row, column)
    return None if isinstance(value, str) and says_lost(value) else value


class CountColumns:
    """The columns of each series in a block, and the position in the series that each stands for."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._series = {kind: self._positions(kind) for kind in SERIES if table.block.having(kind)}

    def _positions(self, kind: str) -> tuple[Clock, dict[int, int]]:
        table, header = self._table, self._table.block.header
        columns = table.block.having(kind)
        headed = [column for column in columns if is_day(table.grid.cell(header, column.index))]
        if not headed:
            return Clock(1, 1, False), {position: column.index for position, column in enumerate(columns)}
        times = {column.index: time_at(table, header, column.index, column.scale) for column in headed}
        corner = " ".join(text_of(cell) for cell in table.grid.rows[header][: headed[0].index + 1])
        clock = Clock.of(
            list(times.values()),
            is_date(table.grid.rows[header][headed[0].index]),
            words.mentions(corner, words.AGE),
        )
        positions, position = {}, -1
        for column in columns:
            cell = table.grid.address(header, column.index)
            position = (
                clock.position(times[column.index], table.grid.name, cell)
                if column.index in times
                else position + 1
            )
            if position in positions:
                raise refusal(
                    "This day comes twice in the header.",
                    "Correct it, or say what each run of days counts.",
                    sheet=table.grid.name,
                    cell=cell,
                )
            positions[position] = column.index
        return clock, positions

    def read(self, row: int) -> dict[str, Counts]:
        grid, found = self._table.grid, {}
        line = grid.rows[row]
        for kind, (clock, positions) in self._series.items():
            last = max(
                (position for position, index in positions.items() if line[index] is not None), default=-1
            )
            entries = {
                position: (count_at(self._table, row, index), grid.address(row, index))
                for position, index in positions.items()
                if position <= last
            }
            written = [position for position, (value, _) in entries.items() if value is not None]
            if (
                len(written) > 1
                and entries[max(written)][0] == -1
                and self._table.block.layout == "durations"
            ):
                del entries[max(written)]  # TWOSEX-MSChart's end mark
            found[kind] = Counts(
                laid_out(entries, grid.name),
                clock.interval,
                self._table.block.origin,
                clock.start if clock.dated else None,
            )
        return found
