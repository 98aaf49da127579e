"""What a cell holds, and how one file writes its numbers and dates."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from instar.importing.grids.grid import Cell, Grid, text_of
from instar.records.model import Value
from instar.vocabulary.dates import NO_YEAR, ORDERS, is_date_text, parse_date
from instar.vocabulary.headings import days_in
from instar.vocabulary.numbers import COMMA, EITHER, POINT, parse_number, parse_value, typed

SMALLEST_DATE = 20_000  # below it, a cell holds a day's number and not a date
LONGEST_STUDY = timedelta(days=1100)  # an order of day and month that spreads the dates further is unlikely
_MARCH = datetime(NO_YEAR, 3, 1)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and parse_number(cell, ".") is not None)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and is_date_text(cell))


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell)


def days_of(cell: Cell) -> tuple[float, ...]:
    """Return the day that a header names, or the first and last of a range."""
    return days_in(cell) if isinstance(cell, str) else (cell,) if isinstance(cell, float) else ()


def day_in(cell: Cell) -> float | None:
    return days[-1] if (days := days_of(cell)) else None


def is_day(cell: Cell) -> bool:
    return cell is not None and (bool(days_of(cell)) or is_date(cell))


def is_dated(moment: Value) -> bool:
    """Tell a date, as a number of days, from an age."""
    return isinstance(moment, float) and moment > SMALLEST_DATE


def serial(date: datetime) -> float:
    """Count the days up to a date as spreadsheets do, to the minute."""
    return round((date - datetime(1899, 12, 30)) / timedelta(minutes=1)) / 1440


class Habits:
    """What the cells of one file show of how it was typed."""

    def __init__(self, grids: Iterable[Grid]) -> None:
        self._grids = list(grids)
        self._cells = set[Cell]().union(*(grid.distinct_cells for grid in self._grids))
        self._texts = sorted(cell for cell in self._cells if isinstance(cell, str))

    @cached_property
    def decimal(self) -> str:
        """Return the file's decimal mark, or nothing if the file does not show it."""
        clear = [text for text in map(typed, self._texts) if not EITHER.fullmatch(text)]
        marks = [mark for mark, form in ((".", POINT), (",", COMMA)) if any(map(form.fullmatch, clear))]
        return marks[0] if len(marks) == 1 else ""

    @cached_property
    def unclear_numbers(self) -> set[str]:
        """Find the texts, such as '1,250', whose value the rest of the file does not settle."""
        unclear = (text for text in self._texts if not self.decimal and EITHER.fullmatch(typed(text)))
        commas_separate = all(grid.separator == "," for grid in self._grids)
        return {text for text in unclear if not (commas_separate and "." in text)}

    @cached_property
    def dates(self) -> list[str]:
        return list(filter(is_date_text, self._texts))

    @cached_property
    def orders(self) -> list[str]:
        """List the orders of day, month and year in which most of the file's dates exist.

        The order that keeps the dates closest together comes first.
        """
        readings = {order: tuple(parse_date(text, order) for text in self.dates) for order in ORDERS}
        valid = {order: [date for date in found if date] for order, found in readings.items()}
        most = max(map(len, valid.values()))
        spans = {
            order: max(found) - min(found) if most else timedelta()
            for order, found in valid.items()
            if len(found) == most
        }
        orders = [order for order in spans if spans[order] < LONGEST_STUDY] or list(spans)
        return sorted({readings[order]: order for order in reversed(orders)}.values(), key=spans.__getitem__)

    def calendar(self, order: str) -> "Calendar":
        parsed = {date for text in self.dates if (date := parse_date(text, order))}
        whole = sorted(
            cell for cell in (*self._cells, *parsed) if isinstance(cell, datetime) and cell.year > NO_YEAR
        )
        yearless = sorted(date for date in parsed if date.year == NO_YEAR) or [_MARCH]
        # Dates without a year begin after the longest stretch of the calendar that holds none.
        gaps = {
            after: after - before for before, after in pairwise([yearless[-1] - timedelta(366), *yearless])
        }
        first = max(gaps, key=gaps.__getitem__)
        return Calendar(first, whole[len(whole) // 2] if whole else None, _MARCH - timedelta(1) in yearless)


@dataclass(frozen=True)
class Calendar:
    """Gives a year to dates that were typed without one."""

    first: datetime
    middle: datetime | None  # of the dates that have a year
    has_leap_day: bool

    def depends_on_leap_day(self, date: datetime) -> bool:
        is_past_february = (date < self.first, date) >= (self.first >= _MARCH, _MARCH)
        return date.year == NO_YEAR and is_past_february and not (self.middle or self.has_leap_day)

    def with_year(self, date: datetime) -> datetime | None:
        if date.year != NO_YEAR:
            return date
        if middle := self.middle:
            years = (parse_date(f"{middle.year + more}-{date:%m-%d}", "ymd") for more in (-1, 0, 1))
            return min(filter(None, years), key=lambda candidate: abs(candidate - middle), default=None)
        year_of_february = 2004 if self.has_leap_day else 2002
        try:
            return date.replace(year=year_of_february - (self.first >= _MARCH) + (date < self.first))
        except ValueError:
            return None


@dataclass(frozen=True)
class Notation:
    """Reads the numbers and dates of one file."""

    decimal: str
    order: str
    calendar: Calendar
    _moments: dict[Cell, Value] = field(default_factory=dict, compare=False)

    def value(self, cell: Cell) -> Value:
        return cell if cell is None or isinstance(cell, float) else parse_value(text_of(cell), self.decimal)

    def moment(self, cell: Cell) -> Value:
        """Read a date as a number of days, and any other cell as its value."""
        if cell not in self._moments:
            date = parse_date(cell, self.order) if isinstance(cell, str) else cell
            if isinstance(cell, str) and isinstance(date, datetime):
                date = self.calendar.with_year(date)
            self._moments[cell] = serial(date) if isinstance(date, datetime) else self.value(cell)
        return self._moments[cell]
