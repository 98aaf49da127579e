"""Mean prey by age or by day of adult life, measured on individuals outside the life table."""

from collections.abc import Iterator

from instar.importing import words
from instar.importing.layouts.daily_counts import time_at
from instar.importing.layouts.parts import Clock, Counts, Part, laid_out
from instar.importing.records import Record, Value
from instar.importing.rows import Table, rows_of


def read(table: Table) -> Iterator[Part]:
    grid, time, prey = table.grid, table.block.having("time")[0], table.block.having("prey")[0]
    rows = [(row, time_at(table, row.number, time.index, time.scale)) for row in rows_of(table)]
    from_zero = any(day == 0 for _, day in rows) or (
        words.mentions(time.name, words.AGE) and table.block.layout == "prey by age"
    )
    clock = Clock(0 if from_zero else 1, 1, False)
    treatments: dict[str, dict[int, tuple[Value, str]]] = {}
    for row, day in rows:
        entries = treatments.setdefault(row.treatment, {})
        position = clock.position(day, grid.name, grid.address(row.number, time.index))
        if position in entries:
            table.report(
                "error",
                row.number,
                time.index,
                f"Day {day:g} comes twice.",
                "Give one mean a day, or add an ID column.",
            )
        entries[position] = (
            table.reader.value(grid, row.number, prey.index),
            grid.address(row.number, prey.index),
        )
    for treatment, entries in treatments.items():
        yield Part(
            treatment,
            Record(id="", sheet=grid.name),
            counts={table.block.layout: Counts(laid_out(entries, grid.name))},
        )
