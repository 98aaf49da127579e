"""Tell the rows that head a table from the titles above them and the data below."""

from collections.abc import Sequence
from itertools import pairwise

from instar.importing.finding.thresholds import SHORTEST_RUN, most, over_half
from instar.importing.grids.grid import Cell, Grid, text_of
from instar.importing.grids.headings import is_unit
from instar.importing.grids.notation import day_in, is_day, is_value
from instar.vocabulary.codes import sex_of
from instar.vocabulary.headings import counted_in, meaning_of

NAMING = ("id", "number", "mother", "replicate", "holder")  # the meanings of headers over IDs
LEADING = (*NAMING, "treatment", "time", "mate")
_OF_DATA = ("stage", "sex", "adult", "preadult", "lifespan", "longevity", "counts", "state", "female", "male")
_TELLING = (*LEADING, *_OF_DATA, "death", "birth", "died", "apop")


def header_rows(grid: Grid) -> list[tuple[int, int]]:
    """Find the first and last row of each header."""
    found: list[tuple[int, int]] = []
    labels: set[Cell] = set()  # of the headers so far
    row = 0
    while row < len(grid.rows):
        if _is_another_header(grid, row, labels) if found else _is_first_header(grid, row):
            found.append(_extent(grid, row))
            row = found[-1][1]
            labels.update(*grid.rows[found[-1][0] : row + 1])
        row += 1
    return found


def filled(line: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in line if cell is not None]


def _telling(cells: Sequence[Cell]) -> list[str]:
    labels = (cell for cell in cells if isinstance(cell, str) and not is_day(cell))
    return [meaning for label in labels if (meaning := meaning_of(label)) in _TELLING]


def _are_days(cells: Sequence[Cell]) -> bool:
    """Tell whether cells count up as the days of a header do. A second series may start again."""
    days = [day for cell in cells if (day := day_in(cell)) is not None]
    steps = [round(b - a, 1) for a, b in pairwise(days) if b > days[0]]
    if 2 * len(steps) < len(days) - 1 or min(steps, default=1) <= 0:
        return False
    return len(steps) > 2 * SHORTEST_RUN or not steps or 2 * max(map(steps.count, steps)) >= len(steps)


def _may_head(grid: Grid, row: int) -> bool:
    """Tell whether a row could be a header.

    Numbers and dates stand in a header only as a run of days, after the words that lead up to them.
    """
    cells = filled(grid.rows[row])
    if len(set(cells)) < 2 or (
        len(cells) > SHORTEST_RUN and all(sex_of(text_of(cell)) for cell in cells[1:])
    ):
        return False
    values = [at for at, cell in enumerate(cells) if is_value(cell)]
    if not values:
        return True
    before = _telling(cells[: values[0]])
    if not _are_days(cells[values[0] :]):
        return False
    if len(before) > 1 or before == ["id"]:
        return True
    starts_the_days = day_in(cells[values[0]]) in (0, 1, None) or len(values) > 2 * SHORTEST_RUN
    has_corner = values[0] > 0 or grid.rows[row][0] is None
    is_long = len(values) >= SHORTEST_RUN or (len(values) > 1 and bool(before))
    return (
        is_long
        and starts_the_days
        and has_corner
        and len(cells) - len(values) <= max(values[0], 1) + len(before) + 2
    )


def _is_first_header(grid: Grid, row: int) -> bool:
    """Tell whether a row is the sheet's first header.

    Notes above a table are narrower than it is, and hold no more than a known word.
    """
    cells = filled(grid.rows[row])
    if len(cells) < 2 or not _may_head(grid, row):
        return False
    days, telling = sum(map(is_day, cells)), _telling(cells)
    if len(telling) + days > 1:
        is_topmost = not any(sum(map(is_value, line)) > SHORTEST_RUN for line in grid.rows[:row])
        return bool(telling) or is_topmost or bool(counted_in(grid.title))
    below = next((own for line in grid.rows[row + 1 : row + 4] if (own := filled(line))), [])
    is_as_wide = 2 * len(cells) > len(below) and not _is_first_header_next(grid, row)
    return is_as_wide and any(map(is_value, below)) and not any(map(is_value, cells))


def _is_first_header_next(grid: Grid, row: int) -> bool:
    """Tell whether the next row is the true header, so that this row holds only captions."""
    return row + 1 < len(grid.rows) and len(_telling(grid.rows[row + 1])) > 1 and _may_head(grid, row + 1)


def _is_another_header(grid: Grid, row: int, earlier: set[Cell]) -> bool:
    """Tell whether a row below the first header starts another table.

    Straight under a row of data, only an earlier header that comes again is a header.
    """
    line = grid.rows[row]
    if str not in map(type, line):
        return False
    # Below the first header, a lone N or E is a sex or a code.
    labels = [cell for cell in line if isinstance(cell, str) and (len(cell) > 1 or not cell.isalpha())]
    telling = _telling(labels)
    if not telling:
        return False
    words = [label for label in labels if not is_day(label)]
    is_unlike_codes = len(set(words)) == len(words) or not set(telling).isdisjoint(LEADING)
    comes_again = is_unlike_codes and most(label in earlier for label in words)
    follows_a_break = len(filled(grid.rows[row - 1])) <= max(2, len(filled(line)) / 4)
    follows_a_break = follows_a_break and not any(map(is_value, filled(grid.rows[row - 1])[:1]))
    is_wordy = meaning_of(text_of(filled(line)[0])) in LEADING or (
        len(telling) > 1 and len(set(words)) == len(words)
    )
    return bool(comes_again or (follows_a_break and is_wordy)) and _may_head(grid, row)


def _extent(grid: Grid, row: int) -> tuple[int, int]:
    if row + 1 < len(grid.rows) and _continues(grid.rows[row], grid.rows[row + 1]):
        return row, row + 1
    above = grid.rows[row - 1] if row else []
    captions = [index for index, cell in enumerate(above) if cell is not None]
    start = next(index for index, cell in enumerate(grid.rows[row]) if cell is not None)
    is_title = len(captions) == 1 and captions[0] <= start
    return (row - 1 if captions and not is_title and not any(map(is_value, above)) else row), row


def _continues(upper: list[Cell], lower: list[Cell]) -> bool:
    """Tell whether the lower row is the rest of the header."""
    pairs = [(above, cell) for above, cell in zip(upper, lower, strict=True) if cell not in (None, above)]
    own = [cell for _, cell in pairs]
    if not own or (len(own) > SHORTEST_RUN and all(sex_of(text_of(cell)) for cell in own[1:])):
        return False
    # A value stands in a header only as one of a run of days, which has one caption at the most.
    over_values = [above for above, cell in pairs if is_value(cell)]
    if over_values and (not _are_days(own) or not over_half(above is None for above in over_values)):
        return False
    meanings = [meaning_of(cell) for cell in own if isinstance(cell, str) and not is_day(cell)]
    keys = [at for at, cell in enumerate(upper) if meaning_of(text_of(cell)) in (*NAMING, "sex")]
    keys_are_open = all(lower[at] in (None, upper[at]) for at in keys)
    if most(map(is_unit, own)) and not over_values:
        return True
    if set(meanings) & {*LEADING, "sex"} and most(meanings) and not over_values:
        return True
    spans = any(above is None for above, _ in pairs) and len(own) > 1
    return (
        keys_are_open
        and spans
        and bool(keys or "stage" in meanings or over_values)
        and "total" not in meanings[:1]
    )
