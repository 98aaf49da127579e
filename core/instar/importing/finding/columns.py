"""A column before it has a slot: what its header says, and what its cells are like."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from instar.importing.finding.thresholds import FEW_CODES, nearly_all
from instar.importing.grids.grid import Cell, text_of
from instar.importing.grids.notation import SMALLEST_DATE, is_date, is_day
from instar.vocabulary import words
from instar.vocabulary.codes import says_lost
from instar.vocabulary.headings import meaning_of
from instar.vocabulary.numbers import is_nothing, parse_elapsed, parse_value

_ENOUGH = 1_000  # different cells to tell a column's kind


@dataclass(frozen=True, eq=False)
class SheetColumn:
    index: int
    header: str  # as it stands on the sheet
    heading: Cell  # as it is understood: 'Egg' for 'Egg_24'
    caption: str = ""  # from the row above, where it spans several columns
    cells: Sequence[Cell] = ()  # one for each row of data

    @cached_property
    def label(self) -> str:
        return " ".join(text_of(self.heading).split())

    def mentions(self, vocabulary: words.Words) -> bool:
        return words.mentions(self.label, vocabulary)

    @cached_property
    def is_day(self) -> bool:
        """Tell whether the column's header is a day. 'date_2' over dates is the number of an event."""
        return is_day(self.heading) and not (isinstance(self.heading, str) and self.kind == "date")

    @cached_property
    def meaning(self) -> str:
        return "" if is_day(self.heading) else meaning_of(self.label)

    @cached_property
    def counts(self) -> Counter[Cell]:
        """Count how often each cell comes, leaving out those that only stand for no value."""
        return Counter({cell: count for cell, count in self.levels.items() if not _is_silent(cell)})

    @cached_property
    def levels(self) -> Counter[Cell]:
        """Count how often each cell comes as a name, among which 'D' and '-' say something too."""
        counts = Counter(self.cells)
        return Counter({cell: count for cell, count in counts.items() if cell not in (None, "NA", "n/a")})

    @cached_property
    def filled(self) -> int:
        return self.counts.total()

    @cached_property
    def kind(self) -> str:
        """Tell what most of its cells are: 'date', 'number' or 'text'; or 'empty'."""
        kinds = Counter[str]()
        for cell, count in islice(self.counts.items(), _ENOUGH):
            number = _number(cell)
            if is_date(cell) or (number and SMALLEST_DATE < number < 4 * SMALLEST_DATE):
                kinds["date"] += count
            elif not (isinstance(cell, str) and (cell[0] in "=#" or says_lost(cell))):
                kinds["text" if number is None else "number"] += count
        return max(("number", "date", "text"), key=kinds.__getitem__) if kinds else "empty"

    @property
    def may_hold_numbers(self) -> bool:
        return self.kind in ("number", "empty")

    @cached_property
    def numbers(self) -> list[float | None]:
        """List each row's number without its sign, or None where the row has no number."""
        by_cell = {cell: _number(cell) for cell in self.counts}
        return [by_cell.get(cell) for cell in self.cells]

    @cached_property
    def positive(self) -> list[float]:
        return list(filter(None, self.numbers))

    @cached_property
    def is_flag(self) -> bool:
        """Tell whether the column holds only yes and no, or 1 and 0."""
        marks = (words.is_just(text_of(cell), words.YES | words.NO) for cell in self.counts)
        return 0 < len(self.counts) <= FEW_CODES and all(marks)

    @cached_property
    def is_whole(self) -> bool:
        return not self.positive or nearly_all(number % 1 == 0 for number in self.positive)

    @property
    def is_clock(self) -> bool:
        """Tell whether the column holds times of day."""
        return nearly_all(
            isinstance(cell, str) and 0 <= (parse_elapsed(cell) or -1) < 1 for cell in self.counts
        )


def _is_silent(cell: Cell) -> bool:
    return isinstance(cell, str) and is_nothing(cell) and cell not in "♀♂"


def _number(cell: Cell) -> float | None:
    value = cell
    if isinstance(cell, str) and (value := parse_elapsed(cell)) is None:
        value = parse_value(cell.rstrip("*+") or cell, ".")
    return abs(value) if isinstance(value, float) else None
