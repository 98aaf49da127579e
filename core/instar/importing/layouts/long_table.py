"""Daily counts with a row for each individual and day. Days with none may be absent."""

from collections.abc import Iterator

from instar.importing import words
from instar.importing.blocks import SERIES
from instar.importing.layouts.daily_counts import count_at, time_at
from instar.importing.layouts.parts import Clock, Counts, Part, laid_out
from instar.importing.records import Value
from instar.importing.rows import Row, Table, rows_of
from instar.importing.values import is_date


def read(table: Table) -> Iterator[Part]:
    grid, time = table.grid, table.block.having("time")[0]
    columns = {column.role: column.index for column in table.block.having(*SERIES)}
    rows = [(row, time_at(table, row.number, time.index, time.scale)) for row in rows_of(table)]
    if not rows:
        return
    clock = Clock.of(
        [moment for _, moment in rows],
        is_date(grid.rows[rows[0][0].number][time.index]),
        words.mentions(time.name, words.AGE),
    )
    individuals: dict[tuple[str, str], tuple[Row, dict[int, int]]] = {}
    for row, moment in rows:
        _, days = individuals.setdefault((row.treatment, row.record.id), (row, {}))
        position = clock.position(moment, grid.name, grid.address(row.number, time.index))
        if position in days:
            cause = f"ID {row.record.id} has this day already, in {grid.address(days[position], time.index)}."
            table.report("error", row.number, time.index, cause, "Correct the day, or add the two counts up.")
        days[position] = row.number
    for (treatment, _), (first, days) in individuals.items():
        counts = {}
        for kind, index in columns.items():
            entries: dict[int, tuple[Value, str]] = {
                position: (count_at(table, row, index), grid.address(row, index))
                for position, row in days.items()
            }
            counts[kind] = Counts(
                laid_out(entries, grid.name, 0.0),
                clock.interval,
                table.block.origin,
                clock.start if clock.dated else None,
                sparse=True,
            )
        yield Part(treatment, first.record, counts=counts)
