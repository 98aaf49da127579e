"""What stands over each column, from a header of one row or two."""

from typing import NamedTuple

from instar.importing.grids.grid import Cell, Grid, text_of
from instar.vocabulary import words
from instar.vocabulary.headings import meaning_of
from instar.vocabulary.numbers import is_nothing


class Heading(NamedTuple):
    cell: Cell
    caption: str = ""  # from the row above, where it spans several columns

    @property
    def text(self) -> str:
        return " ".join(text_of(self.cell).split())


def is_unit(cell: Cell) -> bool:
    """Tell whether a cell only says what the header above it is measured in, such as 'days' or 'no./day'."""
    if not isinstance(cell, str):
        return False
    is_amount = words.is_just(cell, words.TIME | words.ALIVE, words.NUMBER) and words.tokens(cell) != (
        "alive",
    )
    return cell[0] in "([（" or is_amount or is_nothing(cell)


def headings_of(grid: Grid, top: int, row: int) -> list[Heading]:
    """Make a heading for every column of the sheet."""
    if top == row:
        return [Heading(cell) for cell in grid.rows[row]]
    headings, caption = [], ""
    for upper, lower in zip(grid.rows[top], grid.rows[row], strict=True):
        above, below = text_of(upper), text_of(lower)
        if lower is None or lower == upper or (above and below.strip("()[] ") in "-–—"):
            headings.append(Heading(upper))
            caption = ""
        elif above and is_unit(lower) and meaning_of(above):
            headings.append(Heading(f"{above} ({below.strip('()[]（）')})"))
            caption = ""
        elif above and below[0] in "([（":
            headings.append(Heading(f"{above} {below}"))
        else:
            caption = above or caption
            headings.append(Heading(lower, caption))
    return headings


def titles_above(grid: Grid, top: int, span: range, floor: int = 0) -> tuple[str, ...]:
    """List the lines of text over a table, the nearest first."""
    titles = []
    for row in range(top - 1, max(floor, top - 5) - 1, -1):
        cells = [cell for cell in grid.rows[row][span.start : span.stop] if cell is not None]
        if len(cells) > 2 or (len(cells) == 2 and not isinstance(cells[0], str)):
            break
        titles += [" ".join(map(text_of, cells))] if cells else []
    return tuple(titles)
