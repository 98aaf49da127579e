"""Life histories as days in each stage, perhaps with daily counts to their right."""

from collections.abc import Iterator
from dataclasses import replace

from instar.importing.layouts.daily_counts import CountColumns
from instar.importing.layouts.parts import Part
from instar.importing.meanings import sex_of
from instar.importing.records import Value
from instar.importing.rows import Table, rows_of, says_lost
from instar.importing.words import FEMALE, MALE, mentions


def read(table: Table) -> Iterator[Part]:
    stages, adults, births = table.block.stages, table.block.having("adult"), table.block.having("birth")
    counts = CountColumns(table)

    def days(row: int, index: int, scale: float) -> Value:
        value = table.reader.value(table.grid, row, index)
        return value * scale if isinstance(value, float) else None if value and says_lost(value) else value

    for row, treatment, record in rows_of(table):
        # Females and males may each have an adult column of their own.
        filled = [column for column in adults if days(row, column.index, 1)]
        columns = [*stages, *(filled or adults)[:1]]
        values = [days(row, column.index, column.scale) for column in columns]
        if len(filled) > 1:
            values[-1] = " and ".join(str(days(row, column.index, 1)) for column in filled)
        elif filled and sex_of(record.sex) == "N" and mentions(filled[0].name, FEMALE | MALE):
            record = replace(record, sex="F" if mentions(filled[0].name, FEMALE) else "M")
        born = table.reader.moment(table.grid, row, births[0].index) if births else None
        yield Part(
            treatment,
            replace(record, days=table.cells(row, columns, values)),
            tuple(column.name for column in stages),
            bool(adults),
            born if isinstance(born, float) else None,
            counts.read(row),
        )
