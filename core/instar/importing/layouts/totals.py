"""Rows of totals and means, which are no individuals."""

from collections.abc import Sequence
from functools import lru_cache

from instar.importing.grids.grid import Cell
from instar.importing.layouts.body import Body
from instar.importing.reading.description import COUNTS
from instar.vocabulary import words as w

_STATISTICS = w.SUMMARY | w.NUMBER | w.OF_STATISTICS | w.FEMALE | w.MALE | w.EGG | w.PREY | w.DAY


def is_summary(cells: Sequence[Cell]) -> bool:
    """Whether one of a row's first cells calls it a mean, an SE, a total or the like."""
    return any(isinstance(cell, str) and _names_statistic(cell) for cell in cells)


@lru_cache(maxsize=50_000)
def _names_statistic(text: str) -> bool:
    name = w.without_brackets(text)
    return (
        w.key(name).replace(".", "") in ("se", "sd", "count")
        or name == "n"
        or w.is_just(name, w.SUMMARY, _STATISTICS)
    )


def summary_rows(body: Body, filled: list[int], first_data: int) -> set[int]:
    table, lines = body.table, body.grid.rows
    ids = [one.index for one in table.having("id")]
    sexes, treatments = ({one.index for one in table.having(role)} for role in ("sex", "treatment"))
    ignored = {one.index for one in table.having("ignore")} - {table.span.start}

    def labelled(line: list[Cell]) -> bool:
        if ids and all(isinstance(line[index], float) for index in ids):
            return False
        named = bool(ids) and line[ids[-1]] is not None  # 'SD' may be a treatment
        return is_summary(
            [
                line[index]
                for index in range(table.span.start, first_data + 1)
                if not (index in sexes and line[index] == "n")
                and not (named and index in treatments | ignored)
            ]
        )

    return {row for row in filled if labelled(lines[row])} | _unlabelled(body, filled)


def _unlabelled(body: Body, filled: list[int]) -> set[int]:
    """Last rows without an ID or a sex, from the first whose cells are the sums or means of those above."""
    lines, keys = body.grid.rows, [one.index for one in body.table.having("id", "sex")]
    indices = [one.index for one in body.table.having("stage", "adult", *COUNTS)][:6]

    def matches(position: int, index: int) -> bool | None:
        *above, value = (body.notation.value(body.grid, row, index) for row in filled[: position + 1])
        numbers = [one for one in above if isinstance(one, float)]
        if not (isinstance(value, float) and numbers):
            return None
        return min(abs(value - sum(numbers)), abs(value - sum(numbers) / len(numbers))) <= 0.051

    for position in range(max(3, len(filled) - 4), len(filled)):
        line = lines[filled[position]]
        whole = all(not isinstance(cell := line[index], float) or cell % 1 == 0 for index in indices)
        if any(line[index] is not None for index in keys) or (
            not keys and whole and filled[position - 1] == filled[position] - 1
        ):
            continue
        found = [match for index in indices if (match := matches(position, index)) is not None]
        if len(found) > 1 and all(found):
            return {row for row in filled[position:] if all(lines[row][index] is None for index in keys)}
    return set()
