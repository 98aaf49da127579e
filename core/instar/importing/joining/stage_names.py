"""One stage under two spellings, such as 'Larva' and 'died_larval'."""

from collections.abc import Sequence
from dataclasses import replace

from instar.importing.reading.description import Column, Table
from instar.vocabulary import words
from instar.vocabulary.stages import stage_of


def with_deaths_in_known_stages(tables: Sequence[Table]) -> list[Table]:
    lived = [one.stage for table in tables for one in table.having("stage", "start", "end")]

    def respelt(column: Column) -> Column:
        if column.role != "died" or column.stage in lived:
            return column
        same = (name for name in lived if words.key(name) == words.key(column.stage))
        alike = (name for name in lived if stage_of(name) and stage_of(name) == stage_of(column.stage))
        return replace(column, stage=next(same, "") or next(alike, column.stage))

    return [replace(table, columns=tuple(map(respelt, table.columns))) for table in tables]
