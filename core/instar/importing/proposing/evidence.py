"""What the data say about a column, whatever its header does. A new kind of evidence is a function here."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise
from math import inf
from statistics import linear_regression, median, pvariance

from instar.importing.grids.grid import Cell, text_of
from instar.importing.proposing.fields import Field
from instar.vocabulary import words
from instar.vocabulary.codes import code_of, sex_of

_ROWS = 600  # enough to weigh


def _rows(fields: Sequence[Field]) -> list[tuple[float | None, ...]]:
    """Spread over the whole table, for its first rows may be one treatment's."""
    step = len(fields[0].cells) // _ROWS + 1 if fields else 1
    return list(zip(*(field.numbers[::step] for field in fields), strict=True))


def counts_up(field: Field) -> bool:
    """As serial numbers do, though some may be missing, and they may start again."""
    steps = [b - a for a, b in pairwise(field.positive)]
    return len(steps) > 2 and 4 * steps.count(1) >= 3 * len(steps)


def is_a_flag(field: Field) -> bool:
    """Yes and no, or 1 and 0."""
    few = 0 < len(field.counts) <= 4
    return few and all(words.is_just(text_of(cell), words.YES | words.NO) for cell in field.counts)


def is_whole(field: Field) -> bool:
    return 10 * sum(number % 1 > 0 for number in field.positive) <= len(field.positive)


def is_measured(field: Field) -> bool:
    """To more decimals than days are ever given in."""
    fine = [number for number in field.positive if round(number, 2) != number and round(number * 48, 1) % 1]
    return 2 * len(fine) > len(field.positive)


def is_sum(total: Field, parts: Sequence[Field]) -> bool:
    """True of nearly every row, for totals hold typos too."""
    misses = [abs(own - sum(filter(None, rest))) for own, *rest in _rows([total, *parts]) if own]
    return bool(misses) and sum(miss < 0.02 for miss in misses) >= 0.85 * len(misses)


def is_less_than_sum(field: Field, parts: Sequence[Field], share: float = 0.5) -> bool:
    """In more than this share of the rows."""
    less = [own < sum(filter(None, rest)) for own, *rest in _rows([field, *parts]) if own]
    return sum(less) > share * len(less)


def rises_down(field: Field) -> bool:
    """From row to row, as the days of a census do."""
    steps = [b > a for a, b in pairwise(number for number in field.numbers if number is not None)]
    return len(steps) > 2 and sum(steps) >= 0.8 * len(steps)


def dwindles(day: Field, counts: Sequence[Field]) -> bool:
    """Their total hardly ever rises from one count to the next, as a group's cannot."""
    totals = [sum(filter(None, row)) for row in zip(*(one.numbers for one in counts), strict=True)]
    starts = {
        0,
        *(
            row
            for row, (a, b) in enumerate(pairwise(day.numbers), 1)
            if a is not None and b is not None and b < a
        ),
    }
    steps = [b - a for row, (a, b) in enumerate(pairwise(totals), 1) if row not in starts]
    return len(steps) > 2 and sum(step > 0 for step in steps) <= 0.2 * len(steps) and bool(totals[0])


def is_constant(field: Field, within: Sequence[Field]) -> bool:
    """Within each treatment: in every row, or written once."""
    keys = keys_of([*within, field])
    treatments = len({key[:-1] for key in keys})
    return (
        field.kind == "number"
        and len(set(keys)) == treatments
        and len(keys) in (treatments, len(field.cells))
    )


def rises(fields: Sequence[Field]) -> bool:
    """Along nearly every row, as ages do."""
    rows = [filled for row in _rows(fields) if len(filled := list(filter(None, row))) > 1]
    return bool(rows) and sum(row == sorted(row) for row in rows) >= 0.9 * len(rows)


def steps_up(fields: Sequence[Field]) -> bool:
    """Along each row from 1, staying for a while at each small number, as the numbers of stages do."""
    rows = [filled for row in _rows(fields) if (filled := list(filter(None, row)))]
    return rises(fields) and all(row[0] == 1 and row[-1] <= 20 for row in rows)


def lays_in_one_group(field: Field, eggs: Sequence[Field]) -> bool:
    laying = {
        cell for cell, *counts in zip(field.cells, *(one.numbers for one in eggs), strict=True) if any(counts)
    }
    return len(laying) == 1


def carried_over(fields: Sequence[Field]) -> tuple[float, float]:
    """How much of each number is found in the next, with its standard error: 1 for ages, 0 for durations."""
    weighted = weights = 0.0
    rows = _rows(fields)
    for position in range(len(fields) - 1):
        # The last number of one that died young is cut short, so it says little.
        pairs = [
            (a, b)
            for row in rows
            if (a := row[position]) and (b := row[position + 1]) and row[min(position + 2, len(row) - 1)]
        ]
        if len(pairs) > 4 and (spread := pvariance(a for a, _ in pairs)):
            slope = linear_regression(*zip(*pairs, strict=True)).slope
            weight = (len(pairs) - 2) * spread / max(pvariance(b - slope * a for a, b in pairs), 0.1)
            weighted, weights = weighted + weight * slope, weights + weight
    return (weighted / weights, weights**-0.5) if weights else (0.5, inf)


def has_own_deaths(before: Field | None, field: Field, after: Field | None) -> bool:
    """Some lives end just before a stage, and some in it. A measurement is there whenever its stage is."""
    if any(isinstance(cell, float) and cell < 0 for cell in field.counts):
        return True
    if after is None or not any(own and not later for own, later in _rows([field, after])):
        return False
    return before is None or any(earlier and not own for earlier, own in _rows([before, field]))


def excludes(field: Field, other: Field) -> bool:
    """Hardly any row has both."""
    both = sum(a in field.counts and b in other.counts for a, b in zip(field.cells, other.cells, strict=True))
    return 10 * both < min(field.filled, other.filled)


def ends_with_life(field: Field, after: Field | None) -> bool:
    """A stage is hardly ever blank for those that went on to the next."""
    went_on = [bool(own) for own, later in _rows([field, after]) if later] if after else []
    return 2 * sum(went_on) >= len(went_on)


def is_like_durations(field: Field, stages: Sequence[Field]) -> bool:
    """On the same clock as the stages, and of their size."""
    others = [one for one in stages if one.positive]
    if not others or not field.positive:
        return bool(field.positive)
    on_the_clock = is_whole(field) or not all(map(is_whole, others))
    return on_the_clock and median(field.positive) <= 3 * max(median(one.positive) for one in others)


def keys_of(fields: Sequence[Field]) -> list[tuple[Cell, ...]]:
    """One for each row that has the last of them. In the others, a blank repeats the cell above."""
    columns = []
    for field in fields[:-1]:
        above: Cell = None
        columns.append([above := above if cell is None else cell for cell in field.cells])
    return [key for key in zip(*columns, fields[-1].cells, strict=True) if key[-1] is not None]


def distinct_share(fields: Sequence[Field]) -> float:
    keys = keys_of(fields) if fields else []
    return len(set(keys)) / len(keys) if keys else 0.0


def repeats(fields: Sequence[Field]) -> bool:
    """Too often for slips of the hand."""
    return distinct_share(fields) < 0.8


def is_written_once(field: Field) -> bool:
    """At the head of each run of rows, with blanks below."""
    heads = sum(cell is not None and below is None for cell, below in pairwise(field.cells))
    written = field.levels.total()
    return bool(heads) and field.cells[0] is not None and written < min(2 * heads, len(field.cells) / 3)


def splits_rows(field: Field, within: Sequence[Field] = ()) -> bool:
    """Into a few groups, beyond those that the other columns make."""
    if not 1 < len(field.levels) <= min(len(field.cells) / 3, 40):
        return False
    written = field.levels.total()
    labelled = written >= 0.9 * len(field.cells) or (
        field.cells[0] is not None and written == len(field.levels)
    )
    groups = set(keys_of([*within, field]))
    are_groups = written == len(field.levels) or field.levels.most_common(2)[1][1] > 1
    return labelled and are_groups and len(groups) > len({key[:-1] for key in groups})


def runs_together(field: Field, within: Sequence[Field] = ()) -> bool:
    """Each value has one run of rows, as treatments have."""
    runs = [key for key, _ in groupby(keys_of([*within, field]))]
    return len(runs) == len(set(runs))


def holds_sexes(field: Field) -> bool:
    if not 0 < len(field.counts) < 5 or field.kind != "text":
        return False
    sexes = {sex_of(text_of(cell)) for cell in field.counts}
    return "F" in sexes and (None not in sexes or "M" in sexes)


def holds_stage_codes(field: Field) -> bool:
    if field.kind != "text" or len(field.counts) > 60:
        return False
    codes = {cell: code_of(text_of(cell)) for cell in field.counts}
    known = sum(count for cell, count in field.counts.items() if codes[cell].known)
    return 2 * known > field.filled and len({code.stage for code in codes.values() if code.known} - {""}) > 1


def is_found_in(numbers: Counter[float], others: Counter[float]) -> bool:
    return (numbers - others).total() <= 0.05 * numbers.total()
