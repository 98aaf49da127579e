"""Life histories as the dates on which each stage began, and of death."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from instar.importing.grid import text_of
from instar.importing.layouts.daily_counts import CountColumns
from instar.importing.layouts.parts import Part
from instar.importing.records import Value
from instar.importing.rows import Table, rows_of, says_lost

OUT_OF_ORDER = "is before the date of the stage before it"
_SMALLEST_DATE = 1_000  # below it, a cell holds a day's number and not a date


def read(table: Table) -> Iterator[Part]:
    stages, adults, deaths = table.block.stages, table.block.having("adult"), table.block.having("death")
    columns = [*stages, *adults[:1], *deaths[:1]]
    counts = CountColumns(table)
    for row, treatment, record in rows_of(table):
        moments = [table.reader.moment(table.grid, row, column.index) for column in columns]
        dated = any(isinstance(moment, float) and moment > _SMALLEST_DATE for moment in moments)
        days: list[Value] = [None] * len(columns)
        began: list[tuple[int, float]] = []
        for position, moment in enumerate(moments):
            text = text_of(table.grid.rows[row][columns[position].index])
            if moment is None or says_lost(text) or (moment == 0 and (position or dated)):
                continue
            if isinstance(moment, str) or (dated and moment <= _SMALLEST_DATE):
                days[min(position, len(columns) - 2)] = text
            elif began and moment < began[-1][1]:
                days[began[-1][0]] = f"{text} {OUT_OF_ORDER}"
            else:
                began.append((position, moment))
        for (position, start), (_, end) in itertools.pairwise(began):
            days[position] = days[position] or round(end - start, 6)
        unfinished = (
            bool(began) and began[-1][0] < len(columns) - 1 and not any(isinstance(day, str) for day in days)
        )
        if unfinished and not record.fate:
            address = table.grid.address(row, columns[-1].index)
            record = replace(record, fate="no last date", addresses=record.addresses | {"fate": address})
        if len(began) > 1 and began[-1][1] == began[-2][1]:
            cause = "It died on the day that its last stage began, so it counts as dying in the stage before."
            table.report(
                "warning",
                row,
                columns[-1].index,
                cause,
                "If it lived in that stage, make the death a day later.",
            )
        yield Part(
            treatment,
            replace(record, days=table.cells(row, columns[:-1], days[:-1])),
            tuple(column.name for column in (stages if adults or deaths else stages[:-1])),
            bool(deaths),
            began[0][1] if began and dated else None,
            counts.read(row),
        )
