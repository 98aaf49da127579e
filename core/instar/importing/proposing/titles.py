"""Several like tables on a sheet: one treatment each, named by their titles, or all one."""

from collections.abc import Sequence
from dataclasses import replace

from instar.importing.grids.grid import Grid, Where
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import COUNTS, LIFE, Table
from instar.vocabulary.headings import treatment_in_title

Titled = tuple[Table, tuple[str, ...]]


def with_treatments(grid: Grid, found: Sequence[Titled], asker: Asker) -> list[Table]:
    """A title names a treatment only where a sheet has several like tables; else the sheet's name does."""
    tables = []
    for table, titles in found:
        alike = [pair for pair in found if _kind(pair[0]) == _kind(table)]
        if len(alike) > 1:
            names = [_title(other) for _, other in alike]
            title = _title(titles)
            if all(names[1:]) and len(set(names)) > 1 and title:
                table = replace(table, treatment=treatment_in_title(title), title=title)
            elif not table.having("treatment") and _are_several(grid, [other for other, _ in alike], asker):
                table = replace(table, treatment=f"Table {alike.index((table, titles)) + 1}")
        tables.append(table)
    return tables


def _kind(table: Table) -> object:
    lives = {column.role for column in table.having(*LIFE)}
    if lives:
        return "died" in lives and not lives & {"stage", "start"}, lives <= {"adult", "lifespan", "death"}
    return table.layout, frozenset(column.role for column in table.having(*COUNTS))


def _title(titles: Sequence[str]) -> str:
    return next(filter(treatment_in_title, titles), "")


def _are_several(grid: Grid, tables: Sequence[Table], asker: Asker) -> bool:
    view = grid.turned(tables[0].transposed)
    ids = [
        {
            view.cell(row, one.index)
            for one in table.having("id")[-1:]
            for row in range(table.first, table.last + 1)
        }
        - {None}
        for table in tables
    ]
    go_on = all(ids) and len(set().union(*ids)) == sum(map(len, ids))
    same_days = len({tuple(one.header for one in table.having(*COUNTS)) for table in tables}) == 1
    if not tables[0].has_lives and (go_on or not same_days):
        return False
    answers = {"several": "Each is a treatment", "one": "They are one treatment"}
    where = Where(
        grid.name, tuple(view.area(range(table.header, table.header + 1), table.span) for table in tables)
    )
    cause = f"The sheet holds {len(tables)} like tables without titles."
    return (
        asker.ask(
            "tables without titles", cause, dict(reversed(answers.items())) if go_on else answers, where
        )
        == "several"
    )
