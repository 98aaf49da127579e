"""Find the header rows of a sheet, and cut them where tables stand side by side."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from instar.importing import words
from instar.importing.grid import Cell, Grid, text_of
from instar.importing.labels import day_in, is_day, meaning_of
from instar.importing.meanings import counted_in, sex_of
from instar.importing.values import is_date, is_nothing, is_number

_ANCHORS = ("id", "number", "replicate", "holder", "treatment", "time")
_TELLING = (*_ANCHORS, "sex", "stage", "adult", "longevity", "counts", "death", "birth")


class Heading(NamedTuple):
    index: int  # type: ignore[assignment]
    cell: Cell
    caption: str = ""  # from the row above, where it spans several columns

    @property
    def label(self) -> str:
        return text_of(self.cell)

    @property
    def meaning(self) -> str:
        return "" if is_day(self.cell) or self.label.lower() == "n/a" else meaning_of(self.label)


@dataclass(frozen=True)
class Header:
    top: int
    row: int
    headings: tuple[Heading, ...]
    titles: tuple[str, ...]  # the texts above it, nearest first

    @property
    def span(self) -> range:
        return range(self.headings[0].index, self.headings[-1].index + 1)


def find_headers(grid: Grid) -> list[Header]:
    headers: list[Header] = []
    row = 0
    while row < len(grid.rows):
        if _is_header(grid, row, first=not headers):
            top, row = _extent(grid, row)
            floor = headers[-1].row + 1 if headers else 0
            for headings in _side_by_side(_without_shared_ending(_headings(grid, top, row))):
                headers.append(Header(top, row, tuple(headings), _titles(grid, floor, top, headings)))
        row += 1
    return headers


def _rising_days(cells: Sequence[Cell]) -> int:
    """How many cells are days, counting up in mostly even steps as data does not; else 0."""
    days = [day for cell in cells if (day := day_in(cell)) is not None]
    steps = [round(b - a, 1) for a, b in pairwise(days) if b > days[0]]  # a second series may start again
    if days and (len(steps) * 2 < len(days) - 1 or min(steps, default=1) < 0):
        return 0
    even = not steps or (max(steps) <= 7 and steps.count(max(set(steps), key=steps.count)) * 2 >= len(steps))
    return sum(map(is_day, cells)) if even or (len(steps) > 5 and min(steps) > 0) else 0


def _is_header(grid: Grid, row: int, first: bool) -> bool:
    cells = [cell for cell in grid.rows[row] if cell is not None]
    # Further down, a lone N or E is a sex or a code.
    labels = [
        cell
        for cell in cells
        if isinstance(cell, str) and not is_day(cell) and (first or len(cell) > 1 or not cell.isalpha())
    ]
    telling = [meaning for meaning in map(meaning_of, labels) if meaning in _TELLING]
    if len(cells) < 2 or not (telling or first):
        return False
    days = _rising_days(cells)
    if any(map(is_number, cells)):
        before = cells[: next(index for index, cell in enumerate(cells) if is_number(cell))]
        if not days or (
            not any(meaning_of(text_of(cell)) in _TELLING for cell in before) and len(cells) - days > 1
        ):
            return False
        if days < 3 and not (first or meaning_of(text_of(cells[0])) in ("id", "treatment")):
            return False
    if first and telling == ["time"] and not days and counted_in(" ".join((grid.title, *labels))) == "prey":
        return True  # means by age need no more than two columns
    if any(meaning in _ANCHORS for meaning in telling):
        return (
            len(telling) + days > 1
            or (first and len(cells) > 2)
            or (meaning_of(text_of(cells[0])) == "time" and len(cells) > 2)
        )
    if first and days >= 2 and len(cells) - days <= 1 and len(set(cells)) > 1:
        # Days under no word, or under 'Female', head a table only on a sheet that says what they count.
        named = bool(counted_in(f"{grid.title} {grid.file}")) or bool(telling)
        topmost = not any(sum(map(is_number, line)) > 1 for line in grid.rows[:row])
        return (
            named
            and topmost
            and (len(cells) > days or grid.rows[row][0] is None)
            and day_in(cells[-days]) in (0, 1, None)
        )
    return (
        len(telling) >= 2
        and len(set(cells)) > 1
        and ("stage" in telling or "sex" in telling or "adult" in telling)
    )


def _extent(grid: Grid, row: int) -> tuple[int, int]:
    """The first and last row of a header of one or two rows."""
    if row + 1 < len(grid.rows) and _continues(grid.rows[row], grid.rows[row + 1]):
        return row, row + 1
    above = grid.rows[row - 1] if row else []
    filled = [index for index, cell in enumerate(above) if cell is not None]
    start = next(index for index, cell in enumerate(grid.rows[row]) if cell is not None)
    is_title = len(filled) == 1 and filled[0] <= start
    return (row - 1 if filled and not is_title and not any(map(is_number, above)) else row), row


def _continues(upper: list[Cell], lower: list[Cell]) -> bool:
    own = [cell for above, cell in zip(upper, lower, strict=True) if cell is not None and cell != above]
    meanings = [meaning_of(cell) for cell in own if isinstance(cell, str) and not is_day(cell)]
    if not own or _holds_data(upper, lower) or (any(map(is_number, own)) and not _rising_days(own)):
        return False
    if any(meaning in (*_ANCHORS, "sex") for meaning in meanings) or all(map(_is_unit, own)):
        return True
    # A row of data would have something under the ID or the sex.
    keys = [
        index
        for index, cell in enumerate(upper)
        if meaning_of(text_of(cell)) in ("id", "number", "sex", "replicate")
    ]
    open_below = all(lower[index] in (None, upper[index]) for index in keys)
    spans = any(above is None and cell is not None for above, cell in zip(upper, lower, strict=True))
    return (
        open_below
        and spans
        and len(own) > 1
        and (bool(keys) or "stage" in meanings)
        and "total" not in meanings[:1]
    )


def _holds_data(upper: list[Cell], lower: list[Cell]) -> bool:
    """A number or date under an ID's or a stage's heading is a value, whatever else its row holds."""
    return any(
        (is_number(cell) or is_date(cell)) and meaning_of(text_of(above)) in ("id", "stage", "birth", "death")
        for above, cell in zip(upper, lower, strict=True)
    )


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and (
        cell[0] in "([（" or words.is_just(cell, words.TIME) or is_nothing(cell)
    )


def _headings(grid: Grid, top: int, row: int) -> list[Heading]:
    headings, caption = [], ""
    for index, (upper, lower) in enumerate(zip(grid.rows[top], grid.rows[row], strict=True)):
        if top == row:
            headings.append(Heading(index, lower))
        elif (
            lower is None or lower == upper or (upper is not None and text_of(lower).strip("()[] ") in "-–—")
        ):
            headings.append(Heading(index, upper))
            caption = ""
        elif upper is not None and _is_unit(lower) and meaning_of(text_of(upper)) != "":
            headings.append(Heading(index, f"{text_of(upper)} ({text_of(lower).strip('()[]（）')})"))
            caption = ""
        elif upper is not None and text_of(lower)[0] in "([（":
            headings.append(Heading(index, f"{text_of(upper)} {text_of(lower)}"))
        else:
            caption = text_of(upper) or caption
            headings.append(Heading(index, lower, caption))
    return headings[next(index for index, heading in enumerate(headings) if heading.cell is not None) :]


def _without_shared_ending(headings: list[Heading]) -> list[Heading]:
    """Egg_24 and Larva_24 are the stages at 24 °C, not a day's eggs and a 24th instar."""
    endings = [found[0] if (found := re.search(r"_\d+$", one.label)) else "" for one in headings]
    shared = set(endings) - {""}
    if len(shared) != 1 or len(endings) - endings.count("") < 2:
        return headings
    return [
        one._replace(cell=one.label.removesuffix(end)) if end else one
        for one, end in zip(headings, endings, strict=True)
    ]


def _side_by_side(headings: list[Heading]) -> Iterator[list[Heading]]:
    """A table starts wherever the first heading that is repeated at all comes again."""
    leading = [
        position for position, one in enumerate(headings) if one.meaning in (*_ANCHORS, "sex", "stage")
    ]
    keys = [words.key(headings[position].label) for position in leading]
    again = next((key for key in keys if keys.count(key) > 1), None)
    edges = [0]
    for position in [position for position, key in zip(leading, keys, strict=True) if key == again][1:]:
        while position > edges[-1] + 1 and headings[position - 1].meaning in _ANCHORS:
            position -= 1
        if headings[position].meaning != "stage" or _starts_a_table(headings, position):
            edges.append(position)
    for start, end in pairwise([*edges, len(headings)]):
        yield headings[start:end]


def _starts_a_table(headings: list[Heading], position: int) -> bool:
    """Stages that come again may be another treatment's, or the same individuals' prey or running sums."""
    caption, before = headings[position].caption, headings[position - 1]
    if caption:
        return meaning_of(caption) in ("", "female", "male")
    return any(one.meaning in ("sex", "adult") for one in headings[position:]) or (
        before.cell is None and headings[0].meaning == "stage"
    )


def _titles(grid: Grid, floor: int, top: int, headings: list[Heading]) -> tuple[str, ...]:
    captions = {heading.caption for heading in headings if heading.meaning == "stage"}
    titles = [
        caption
        for caption in captions
        if caption and len(captions) == 1 and (meaning_of(caption) == "" or sex_of(caption))
    ]
    for row in range(top - 1, max(floor, top - 5) - 1, -1):
        cells = [
            text_of(cell)
            for cell in grid.rows[row][headings[0].index : headings[-1].index + 1]
            if cell is not None
        ]
        if len(cells) > 2 or (len(cells) == 2 and is_number(cells[0])):
            break
        titles += [" ".join(cells)] if cells else []
    return tuple(titles)
