"""What the data say about a column, whatever its header does."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from math import inf
from statistics import linear_regression, median, pvariance

from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import (
    FEW_CODES,
    LONGEST_RATIO,
    MOST,
    MOST_GROUPS,
    NEARLY_ALL,
    SHORTEST_RUN,
    most,
    nearly_all,
    over_half,
)
from instar.importing.grids.grid import Cell, text_of
from instar.vocabulary.codes import code_of, sex_of

Columns = Sequence[SheetColumn]
_SAMPLE = 600  # rows are enough to weigh
_ROUNDING = 0.02  # of a typed total


def rows_of(columns: Columns) -> list[tuple[float | None, ...]]:
    """Sample rows of numbers from all over the table, as its first rows may be one treatment's."""
    step = len(columns[0].cells) // _SAMPLE + 1 if columns else 1
    return list(zip(*(column.numbers[::step] for column in columns), strict=True))


def counts_up(column: SheetColumn) -> bool:
    """Tell whether a column mostly counts up by one, as serial numbers do."""
    steps = [b - a for a, b in pairwise(column.positive)]
    return len(steps) >= SHORTEST_RUN and most(step == 1 for step in steps)


def rises_down(column: SheetColumn) -> bool:
    """Tell whether a column's numbers mostly rise from row to row, as the days of a census do."""
    steps = [b > a for a, b in pairwise(number for number in column.numbers if number is not None)]
    return len(steps) >= SHORTEST_RUN and most(steps)


def rises_along(columns: Columns) -> bool:
    """Tell whether the numbers rise along nearly every row, as ages do."""
    rows = (list(filter(None, row)) for row in rows_of(columns))
    return nearly_all(row == sorted(row) for row in rows if len(row) > 1)


def is_measured(column: SheetColumn) -> bool:
    """Tell whether a column's numbers have more decimals than days are ever given in."""
    return over_half(round(number, 2) != number and round(number * 48, 1) % 1 for number in column.positive)


def is_sum(total: SheetColumn, parts: Columns) -> bool:
    """Tell whether a column is the sum of others in most rows.

    A constant can equal a sum by chance, and a true total holds slips too.
    """
    rows = rows_of([total, *parts])
    fits = (abs(own - sum(filter(None, rest))) < _ROUNDING for own, *rest in rows if own)
    return len(set(total.positive)) > 1 and most(fits)


def falls_short(column: SheetColumn, parts: Columns) -> list[bool]:
    """Tell for each row whether it is less than the sum of the parts."""
    return [own < sum(filter(None, rest)) for own, *rest in rows_of([column, *parts]) if own]


def dwindles(day: SheetColumn, counts: Columns) -> bool:
    """Tell whether the total of the counts hardly ever rises from day to day, as in a group."""
    totals = [sum(filter(None, row)) for row in zip(*(column.numbers for column in counts), strict=True)]
    steps = [
        after <= before
        for (before, after), (earlier, later) in zip(pairwise(totals), pairwise(day.numbers), strict=True)
        if earlier is None or later is None or later >= earlier
    ]
    return len(steps) >= SHORTEST_RUN and most(steps) and bool(totals[0])


def is_constant(column: SheetColumn, within: Columns) -> bool:
    """Tell whether a column has one value for each group of rows: in every row, or written once."""
    keys = keys_of([*within, column])
    groups = len({key[:-1] for key in keys})
    return len(set(keys)) == groups and len(keys) in (groups, len(column.cells))


def carried_over(columns: Columns) -> tuple[float, float]:
    """Estimate how much of each number is in the next: 1 for ages, 0 for durations. Give its error too."""
    weighted = weights = 0.0
    rows = rows_of(columns)
    for at in range(len(columns) - 1):
        # The last number of one that died young is cut short, so it says little.
        pairs = [(a, b) for row in rows if (a := row[at]) and (b := row[at + 1]) and row[: at + 3][-1]]
        if len(pairs) > SHORTEST_RUN + 1 and (spread := pvariance(a for a, _ in pairs)):
            slope = linear_regression(*zip(*pairs, strict=True)).slope
            scatter = max(pvariance(b - slope * a for a, b in pairs), 1 / 12)  # rounding to days gives 1/12
            weight = (len(pairs) - 2) * spread / scatter
            weighted, weights = weighted + weight * slope, weights + weight
    return (weighted / weights, weights**-0.5) if weights else (0.5, inf)


def has_own_deaths(before: SheetColumn | None, column: SheetColumn, after: SheetColumn | None) -> bool:
    """Tell whether some lives end just before a column and some in it, as they do for a stage.

    A measurement, in contrast, is there whenever its stage is.
    """
    if any(isinstance(cell, float) and cell < 0 for cell in column.counts):
        return True
    if after is None or not any(own and not later for own, later in rows_of([column, after])):
        return False
    return before is None or any(earlier and not own for earlier, own in rows_of([before, column]))


def is_like_durations(column: SheetColumn, stages: Columns, after: SheetColumn | None = None) -> bool:
    """Tell whether a column's numbers look like the days of a stage.

    A stage keeps the clock of the others, is of their size, and is not blank for those that went on.
    """
    others = [stage for stage in stages if stage.positive]
    if not others or not column.positive:
        return bool(column.positive)
    skipped = (not own for own, later in rows_of([column, after]) if later) if after else ()
    keeps_the_clock = column.is_whole or not all(stage.is_whole for stage in others)
    longest = max(median(stage.positive) for stage in others)
    return keeps_the_clock and median(column.positive) <= LONGEST_RATIO * longest and not over_half(skipped)


def shares_rows(column: SheetColumn, other: SheetColumn) -> float:
    """Return the share of the emptier column's rows that the other fills too."""
    fills = [
        [cell in each_column.counts and cell != 0 for cell in each_column.cells]
        for each_column in (column, other)
    ]
    return sum(map(all, zip(*fills, strict=True))) / max(min(map(sum, fills)), 1)


def keys_of(columns: Columns) -> list[tuple[Cell, ...]]:
    """List a key for each row that has the last column. In the others, a blank repeats the cell above."""
    filled_down = []
    for column in columns[:-1]:
        above: Cell = None
        filled_down.append([above := above if cell is None else cell for cell in column.cells])
    return [key for key in zip(*filled_down, columns[-1].cells, strict=True) if key[-1] is not None]


def distinct_share(columns: Columns) -> float:
    keys = keys_of(columns) if columns else []
    return len(set(keys)) / len(keys) if keys else 0.0


def tell_apart(columns: Columns) -> bool:
    return distinct_share(columns) >= NEARLY_ALL


def repeats(columns: Columns) -> bool:
    """Tell whether the values of these columns come again too often to be typing errors."""
    return distinct_share(columns) <= MOST


def is_written_once(column: SheetColumn) -> bool:
    """Tell whether a column is filled only at the head of each run of rows."""
    heads = [below is None for cell, below in pairwise(column.cells) if cell is not None]
    return over_half(heads) and column.cells[0] is not None and most(cell is None for cell in column.cells)


def splits_rows(column: SheetColumn, within: Columns = ()) -> bool:
    """Tell whether a column splits the rows into a few groups, beyond those that `within` makes."""
    sizes = sorted(column.levels.values())
    if not 1 < len(sizes) <= min(len(column.cells) / SHORTEST_RUN, MOST_GROUPS):
        return False
    is_said_once = column.cells[0] is not None and sizes[-1] == 1
    is_said_always = sum(sizes) >= NEARLY_ALL * len(column.cells) and sizes[-2] > 1
    groups = set(keys_of([*within, column]))
    return (is_said_once or is_said_always) and len(groups) > len({key[:-1] for key in groups})


def runs_together(column: SheetColumn) -> bool:
    """Tell whether each value of a column stands in one run of rows, as treatments usually do."""
    runs = [cell for cell, _ in groupby(cell for cell in column.cells if cell is not None)]
    return len(runs) == len(set(runs))


def holds_sexes(column: SheetColumn) -> bool:
    if not 0 < len(column.counts) <= FEW_CODES or column.kind != "text":
        return False
    sexes = {sex_of(text_of(cell)) for cell in column.counts}
    return "F" in sexes and (None not in sexes or "M" in sexes)


def holds_stage_codes(column: SheetColumn) -> bool:
    if column.kind != "text" or len(column.counts) > MOST_GROUPS:
        return False
    known = {cell: code.stage for cell in column.counts if (code := code_of(text_of(cell))).known}
    return (
        2 * sum(map(column.counts.__getitem__, known)) > column.filled and len(set(known.values()) - {""}) > 1
    )
