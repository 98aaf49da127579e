"""A column before it has a role: what its header says, and what its cells are like."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from instar.importing.grids.grid import Cell, text_of
from instar.importing.grids.notation import SMALLEST_DATE, is_date, is_day
from instar.vocabulary.codes import says_lost
from instar.vocabulary.headings import meaning_of
from instar.vocabulary.numbers import is_nothing, parse_value

_ENOUGH = 1_000  # cells to tell a column's kind


@dataclass(frozen=True, eq=False)
class Field:
    index: int
    header: str  # as it stands on the sheet
    heading: Cell  # as it is understood: 'Egg' for 'Egg_24'
    caption: str = ""
    cells: Sequence[Cell] = ()  # one for each row of data

    @cached_property
    def label(self) -> str:
        return " ".join(text_of(self.heading).split())

    @cached_property
    def is_day(self) -> bool:
        """Whether its header is a day. 'date_2' over dates is an event's number."""
        return is_day(self.heading) and not (
            self.cells and isinstance(self.heading, str) and self.kind == "date"
        )

    @cached_property
    def meaning(self) -> str:
        return "" if is_day(self.heading) else meaning_of(self.label)

    @cached_property
    def counts(self) -> Counter[Cell]:
        """Of the cells that say something."""
        counts = Counter(self.cells)
        return Counter({cell: count for cell, count in counts.items() if not _is_silent(cell)})

    @cached_property
    def levels(self) -> Counter[Cell]:
        """As names of groups or individuals, among which 'D' and '-' say something too."""
        counts = Counter(self.cells)
        return Counter({cell: count for cell, count in counts.items() if cell not in (None, "NA", "n/a")})

    @cached_property
    def filled(self) -> int:
        return self.counts.total()

    @cached_property
    def kind(self) -> str:
        """What most cells are: 'date', 'number' or 'text'; or 'empty'."""
        kinds = Counter[str]()
        for cell, count in islice(self.counts.items(), _ENOUGH):
            number = _number(cell)
            dated = is_date(cell) or (number is not None and SMALLEST_DATE < number < 4 * SMALLEST_DATE)
            if not (isinstance(cell, str) and (cell[0] in "=#" or says_lost(cell))):
                kinds["date" if dated else "text" if number is None else "number"] += count
        return max(("number", "date", "text"), key=kinds.__getitem__) if kinds else "empty"

    @property
    def may_hold_numbers(self) -> bool:
        return self.kind in ("number", "empty")

    @cached_property
    def numbers(self) -> list[float | None]:
        """One for each row, without signs."""
        by_cell = {cell: _number(cell) for cell in self.counts}
        return [by_cell.get(cell) for cell in self.cells]

    @cached_property
    def positive(self) -> list[float]:
        return list(filter(None, self.numbers))


def _is_silent(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and is_nothing(cell) and cell not in "♀♂")


def _number(cell: Cell) -> float | None:
    value = parse_value(cell.rstrip("*+") or cell, ".") if isinstance(cell, str) else cell
    return abs(value) if isinstance(value, float) else None
