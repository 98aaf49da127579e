"""The tables of all the sheets that are read together, less those that only repeat the others."""

from collections import Counter
from collections.abc import Sequence

from instar.importing.grids.grid import Grid, Where
from instar.importing.proposing import evidence
from instar.importing.proposing.sheets import Sheet, propose_tables
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import COUNTS, LIFE, Column, Table
from instar.problems import listed
from instar.vocabulary import words
from instar.vocabulary.headings import counted_in


def propose_all(sheets: Sequence[Sheet], described: Sequence[Table], asker: Asker) -> list[Table]:
    tables, askers = list(described), {}
    # Life histories first, for the counts are keyed as they are.
    for sheet in sorted(sheets, key=lambda sheet: bool(counted_in(sheet.grid.title))):
        grid = sheet.grid
        aside = grid.hidden or (words.is_just(grid.title, words.SUMMARY) and len(sheets) > 1)
        if words.is_just(grid.title, words.EXCLUDED) and len(sheets) > 1 and len(grid.rows) > 1:
            answers = {"skip": "Leave it out", "read": "Read it like the others"}
            aside = (
                asker.ask(
                    f"sheet {grid.name}",
                    "This sheet's name says that it is set aside.",
                    answers,
                    Where(grid.name),
                )
                == "skip"
            )
            asker.left_out |= {grid.name} if aside else set()
        if not aside or asker.told(f"sheet {grid.name}") == "read":
            askers[grid.name] = asker.fresh()
            tables += propose_tables(sheet, askers[grid.name], _precedents(tables))
    proposed = tables[len(described) :]
    grids = {sheet.grid.name: sheet.grid for sheet in sheets}
    spare = _details_not_needed(proposed, tables) + _beside_whole_lives(proposed, grids, asker)
    spare += _repeating([table for table in proposed if table not in spare], grids, asker)
    kept = [table for table in proposed if table not in spare]
    for name, own in askers.items():
        dropped = any(table.sheet == name for table in spare) and not any(
            table.sheet == name for table in kept
        )
        asker.adopt(own, only="counts in " if dropped else "")
    return kept


def _precedents(tables: Sequence[Table]) -> dict[str, str]:
    last = next((table for table in reversed(tables) if table.has_lives), None)
    columns = [one for one in last.columns if one.header] if last else []
    return {words.key(one.header): one.role for one in columns if one.role in ("id", "treatment")}


def _details_not_needed(proposed: Sequence[Table], tables: Sequence[Table]) -> list[Table]:
    lives = [table for table in tables if table.has_lives]
    return (
        [
            table
            for table in proposed
            if not table.having(*LIFE, *COUNTS, "count")
            and not any(
                table.having(role) and not any(own.having(role) for own in lives)
                for role in ("sex", "treatment", "outcome", "lost", "mate")
            )
        ]
        if lives
        else []
    )


def _beside_whole_lives(tables: Sequence[Table], grids: dict[str, Grid], asker: Asker) -> list[Table]:
    """Numbers alive, or longevities alone, are mostly worked out from the individuals' records."""
    whole = [table for table in tables if table.has_immatures and table.has_ends]
    others = [
        table
        for table in tables
        if table.has_lives and not grids[table.sheet].is_own
        if (table.layout == "group counts" and any(table.has_immatures for table in tables))
        or (whole and not table.has_immatures and table.has_ends)
    ]
    near = [table for table in others if any(table.sheet == own.sheet for own in whole)]
    if not (sheets := list(dict.fromkeys(table.sheet for table in others if table not in near))):
        return near
    answers = {"skip": "They sum up the individuals: leave them out", "read": "They are further treatments"}
    cause = f"Beside the individuals' records stand numbers alive or life spans, on {listed(sheets, 4)}."
    if asker.ask("further tables", cause, answers, Where(sheets[0])) == "read":
        return near
    asker.left_out |= set(sheets)
    return others


def _repeating(tables: Sequence[Table], grids: dict[str, Grid], asker: Asker) -> list[Table]:
    """Beside tables of named individuals, one with neither IDs nor sexes may hold their means or a copy."""
    named = [table for table in tables if table.has_lives and table.having("id", "sex", "check")]
    bare = [
        table for table in tables if table.has_lives and table not in named and not grids[table.sheet].is_own
    ]
    if not (named and bare):
        return []

    def numbers(table: Table, column: Column) -> Counter[float]:
        lines = grids[table.sheet].turned(table.transposed).rows[table.first : table.last + 1]
        return Counter(cell for line in lines if isinstance(cell := line[column.index], float))

    small = [table for table in bare if table.last - table.first <= 9]
    known = sum((numbers(table, one) for table in named for one in table.having(*LIFE)), Counter[float]())
    copies = [
        table
        for table in bare
        if table not in small
        and all(evidence.is_found_in(numbers(table, one), known) for one in table.having(*LIFE))
    ]
    if not copies:
        return small
    sheets = list(dict.fromkeys(table.sheet for table in copies))
    view = grids[sheets[0]].turned(copies[0].transposed)
    where = Where(sheets[0], (view.area(range(copies[0].header, copies[0].last + 1), copies[0].span),))
    cause = f"The tables on {listed(sheets, 4)} have no IDs, and the others hold all their numbers."
    answers = {"skip": "They repeat the others: leave them out", "read": "They are further individuals"}
    if asker.ask("repeated tables", cause, answers, where) == "read":
        return small
    asker.left_out |= set(sheets)
    return [table for table in bare if table.sheet in sheets or table in small]
