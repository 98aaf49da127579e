"""Tell the rows that head a table from titles above them and data below."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from instar.importing.grids.grid import Cell, Grid, text_of
from instar.importing.grids.headings import is_unit
from instar.importing.grids.notation import day_in, is_date, is_day, is_number
from instar.vocabulary.codes import sex_of
from instar.vocabulary.headings import counted_in, meaning_of

ANCHORS = ("id", "number", "replicate", "holder", "treatment", "time", "mother")
_LIVES = ("stage", "sex", "adult", "preadult", "lifespan")
_TELLING = (*ANCHORS, *_LIVES, "longevity", "counts", "death", "birth", "state", "died", "female", "male")


def header_rows(grid: Grid) -> list[tuple[int, int]]:
    """The first and last row of each header. Failing known words, the first row of texts over data."""
    found: list[tuple[int, int]] = []
    row = 0
    while row < len(grid.rows):
        if _is_header(grid, row, first=not found):
            found.append(_extent(grid, row))
            row = found[-1][1]
        row += 1
    return found or list(_rows_of_texts(grid))[:1]


def _rows_of_texts(grid: Grid) -> Iterator[tuple[int, int]]:
    for row, (line, below) in enumerate(pairwise(grid.rows[:30])):
        texts = [cell for cell in line if isinstance(cell, str) and not is_number(cell) and not is_date(cell)]
        if len(texts) > 1 and any(is_number(cell) or is_date(cell) for cell in below):
            yield row, row


def _rising_days(cells: Sequence[Cell]) -> int:
    """How many cells are days, counting up in mostly even steps as data do not; else 0."""
    days = [day for cell in cells if (day := day_in(cell)) is not None]
    steps = [round(b - a, 1) for a, b in pairwise(days) if b > days[0]]  # a second series may start again
    if days and (len(steps) * 2 < len(days) - 1 or min(steps, default=1) < 0):
        return 0
    even = not steps or (max(steps) <= 7 and steps.count(max(set(steps), key=steps.count)) * 2 >= len(steps))
    return sum(map(is_day, cells)) if even or (len(steps) > 5 and min(steps) > 0) else 0


def _telling(cells: Sequence[Cell], first: bool) -> list[str]:
    # Below the first header, a lone N or E is a sex or a code.
    labels = (
        cell for cell in cells if isinstance(cell, str) and (first or len(cell) > 1 or not cell.isalpha())
    )
    return [meaning for label in labels if (meaning := meaning_of(label)) in _TELLING and not is_day(label)]


def _is_header(grid: Grid, row: int, first: bool) -> bool:
    line = grid.rows[row]
    if (
        not first
        and (type(line[0]) is float or str not in map(type, line))
        and not _telling(line[1:], first)[2:]
    ):
        return False
    cells = [cell for cell in line if cell is not None]
    telling = _telling(cells, first)
    if len(cells) < 2 or not (telling or first) or _has_values(cells, telling, first):
        return False
    if _are_sexes(cells[1:]):
        return False
    days = _rising_days(cells)
    if first and telling == ["time"] and not days:
        labels = " ".join((grid.title, *map(text_of, cells)))
        return len(cells) > 2 or counted_in(labels) == "prey"  # means by age need only two columns
    if set(telling) & set(ANCHORS):
        return len(telling) + days > 1 or (
            len(cells) > 2 and (first or meaning_of(text_of(cells[0])) == "time")
        )
    if first and days >= 2 and len(cells) - days <= 1 and len(set(cells)) > 1:
        return _are_bare_days(grid, row, cells, days, bool(telling))
    return (
        len(telling) >= 2
        and len(set(cells)) > 1
        and bool(set(telling) & set(_LIVES))
        and (first or 2 * len(telling) > len(cells) - days)
    )


def _are_sexes(cells: Sequence[Cell]) -> bool:
    """Those of individuals that stand in columns."""
    return len(cells) > 2 and all(sex_of(text_of(cell)) for cell in cells)


def _has_values(cells: Sequence[Cell], telling: list[str], first: bool) -> bool:
    """Numbers and dates stand in a header only as a run of days, after a word that leads up to them."""
    values = [position for position, cell in enumerate(cells) if is_number(cell) or is_date(cell)]
    if not values:
        return False
    days, leads = _rising_days(cells), meaning_of(text_of(cells[0])) in ("id", "treatment")
    if not days or (days < 3 and not (first or leads)):
        return True
    before = _telling(cells[: values[0]], first)
    if not first and not set(before) & set(ANCHORS) and len(before) < 3:
        return True
    return not before and len(cells) - days > 1


def _are_bare_days(grid: Grid, row: int, cells: Sequence[Cell], days: int, named: bool) -> bool:
    """Days under no word, or under 'Female', head a table only on a sheet that says what they count."""
    topmost = not any(sum(map(is_number, line)) > 1 for line in grid.rows[:row])
    has_corner = len(cells) > days or grid.rows[row][0] is None
    named = named or bool(counted_in(f"{grid.title} {grid.file}"))
    return (
        named
        and topmost
        and has_corner
        and (day_in(cells[-days]) in (0, 1, None) or (bool(counted_in(grid.title)) and len(cells) > days > 5))
    )


def _extent(grid: Grid, row: int) -> tuple[int, int]:
    if row + 1 < len(grid.rows) and _continues(grid.rows[row], grid.rows[row + 1]):
        return row, row + 1
    above = grid.rows[row - 1] if row else []
    filled = [index for index, cell in enumerate(above) if cell is not None]
    start = next(index for index, cell in enumerate(grid.rows[row]) if cell is not None)
    is_title = len(filled) == 1 and filled[0] <= start
    has_values = any(is_number(cell) or is_date(cell) for cell in above)
    return (row - 1 if filled and not is_title and not has_values else row), row


def _continues(upper: list[Cell], lower: list[Cell]) -> bool:
    """Whether the lower row is the rest of the header."""
    pairs = [
        (text_of(above), cell) for above, cell in zip(upper, lower, strict=True) if cell not in (None, above)
    ]
    own = [cell for _, cell in pairs]
    values = [above for above, cell in pairs if is_number(cell) or is_date(cell)]
    # A value stands in a header only as one of a run of days, which has one caption at the most.
    under_words = [above for above in values if above]
    if (
        not own
        or _are_sexes(own[1:])
        or (values and not _rising_days(own))
        or len(under_words) > max(len(values) // 3, 1)
    ):
        return False
    if any(
        meaning_of(above) in ("id", "stage", "birth", "death") for above in under_words[: 1 + len(values)]
    ) and len(under_words) * 2 > len(values):
        return False
    meanings = [meaning_of(cell) for cell in own if isinstance(cell, str) and not is_day(cell)]
    keys = [
        index
        for index, cell in enumerate(upper)
        if meaning_of(text_of(cell)) in ("id", "number", "sex", "replicate")
    ]
    open_below = all(lower[index] in (None, upper[index]) for index in keys)
    if all(map(is_unit, own)) or (set(meanings) & {*ANCHORS, "sex"} and (open_below or not values)):
        return True
    spans = any(not above for above, _ in pairs)
    return (
        open_below
        and spans
        and len(own) > 1
        and (bool(keys) or "stage" in meanings)
        and "total" not in meanings[:1]
    )
