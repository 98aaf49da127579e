"""Mean prey by age or by day of adult life, measured on individuals outside the life table."""

from collections.abc import Iterator

from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Counts, Part
from instar.importing.layouts.rows import rows_of
from instar.importing.layouts.series import Clock, Entries, laid_out
from instar.records.model import Record
from instar.vocabulary import words


def read(body: Body) -> Iterator[Part]:
    grid, layout, day, prey = (
        body.grid,
        body.table.layout,
        body.table.having("day")[0],
        body.table.having("prey")[0],
    )
    rows = [(row, body.time(row.number, day)) for row in rows_of(body)]
    from_zero = any(time == 0 for _, time in rows) or (
        words.mentions(day.header, words.AGE) and layout == "prey by age"
    )
    clock = Clock(0 if from_zero else 1, 1, False)
    treatments: dict[str, Entries] = {}
    for row, time in rows:
        entries = treatments.setdefault(row.treatment, {})
        position = clock.position(time, grid.name, grid.address(row.number, day.index))
        if position in entries:
            body.report(
                "error",
                row.number,
                day.index,
                f"Day {time:g} comes twice.",
                "Give one mean a day, or add an ID column.",
            )
        entries[position] = body.amount(row.number, prey), grid.address(row.number, prey.index)
    for treatment, entries in treatments.items():
        yield Part(
            treatment, Record(id="", sheet=grid.name), counts={layout: Counts(laid_out(entries, grid.name))}
        )
