"""How one file writes its numbers and dates. Where it allows two readings, it asks."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from instar.importing.grids.grid import Cell, Grid, text_of
from instar.importing.reading.asking import Asker, Settled
from instar.records.model import Value
from instar.vocabulary.dates import NO_YEAR, ORDERS, is_date_text, parse_date
from instar.vocabulary.headings import days_in
from instar.vocabulary.numbers import COMMA, EITHER, POINT, parse_number, parse_value, typed

SMALLEST_DATE = 20_000  # below it, a cell holds a day's number and not a date
_ORDER_NAMES = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and parse_number(cell, ".") is not None)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and is_date_text(cell))


def days_of(cell: Cell) -> tuple[float, ...]:
    """The day that a header names, or the first and last of a range."""
    return days_in(cell) if isinstance(cell, str) else (cell,) if isinstance(cell, float) else ()


def day_in(cell: Cell) -> float | None:
    return days[-1] if (days := days_of(cell)) else None


def is_day(cell: Cell) -> bool:
    return cell is not None and (bool(days_of(cell)) or is_date(cell))


def serial(date: datetime) -> float:
    """In days, as spreadsheets count."""
    return round((date - datetime(1899, 12, 30)) / timedelta(minutes=1)) / 1440


class Habits:
    """What the cells of one file show of how it was typed."""

    def __init__(self, grids: Iterable[Grid]) -> None:
        self._grids = list(grids)
        self._cells = {cell for grid in self._grids for row in grid.rows for cell in row}
        self._texts = sorted(cell for cell in self._cells if isinstance(cell, str))

    @cached_property
    def decimal(self) -> str:
        """Empty if the file does not show it."""
        clear = [text for text in map(typed, self._texts) if not EITHER.fullmatch(text)]
        marks = [mark for mark, form in ((".", POINT), (",", COMMA)) if any(map(form.fullmatch, clear))]
        return marks[0] if len(marks) == 1 else ""

    @cached_property
    def commas_separate(self) -> bool:
        return all(grid.separator == "," for grid in self._grids)

    @cached_property
    def dates(self) -> list[str]:
        return list(filter(is_date_text, self._texts))

    @cached_property
    def orders(self) -> list[str]:
        """Those in which most dates exist and lie within three years, the closest together first."""
        readings = {order: tuple(parse_date(text, order) for text in self.dates) for order in ORDERS}
        valid = {order: [date for date in found if date] for order, found in readings.items()}
        most = max(map(len, valid.values()))
        spans = {
            order: (max(found) - min(found)).days if most else 0
            for order, found in valid.items()
            if len(found) == most
        }
        orders = [order for order in spans if spans[order] < 1100] or list(spans)
        return sorted({readings[order]: order for order in reversed(orders)}.values(), key=spans.__getitem__)

    def first_yearless(self, order: str) -> datetime:
        """Dates without a year begin after the longest stretch of the calendar that holds none."""
        dates = sorted(self._yearless(order))
        gaps = {after: after - before for before, after in pairwise([dates[-1] - timedelta(366), *dates])}
        return max(gaps, key=gaps.__getitem__)

    def _yearless(self, order: str) -> set[datetime]:
        return {date for text in self.dates if (date := parse_date(text, order)) and date.year == NO_YEAR}

    def has_leap_day(self, order: str) -> bool:
        return datetime(NO_YEAR, 2, 29) in self._yearless(order)

    def middle_date(self, order: str) -> datetime | None:
        """Of those that have a year."""
        parsed = (parse_date(text, order) for text in self.dates)
        dates = sorted(
            one for one in (*self._cells, *parsed) if isinstance(one, datetime) and one.year > NO_YEAR
        )
        return dates[len(dates) // 2] if dates else None


class Notation:
    """Reads the cells of one file."""

    def __init__(self, habits: Habits, asker: Asker) -> None:
        self._habits, self._asker = habits, asker
        self._values: dict[Cell, Value] = {}
        self._moments: dict[Cell, Value] = {}
        self._calendars: dict[str, tuple[datetime, datetime | None, bool]] = {}

    def value(self, grid: Grid, row: int, column: int) -> Value:
        cell = grid.rows[row][column]
        if cell is None or isinstance(cell, float):
            return cell
        if cell not in self._values:
            self._values[cell] = parse_value(text_of(cell), self._decimal(text_of(cell), grid, row, column))
        return self._values[cell]

    def _decimal(self, text: str, grid: Grid, row: int, column: int) -> str:
        habits, either = self._habits, EITHER.fullmatch(typed(text))
        if told := self._asker.told("decimal"):
            return told
        if not either or habits.decimal or (either[1] == "." and habits.commas_separate):
            return habits.decimal or "."
        marks = (either[1], "," if either[1] == "." else ".")
        small, large = (f"{parse_number(text, mark):g}" for mark in marks)
        answers = dict(zip(marks, (f"It is {small}", f"It is {large}"), strict=True))
        return self._asker.ask(
            "decimal", f"'{text}' could be {small} or {large}.", answers, grid.at(row, column)
        )

    def moment(self, grid: Grid, row: int, column: int) -> Value:
        """A date as a number of days; any other cell as its value."""
        cell = grid.rows[row][column]
        if cell is None or isinstance(cell, float):
            return cell
        if cell not in self._moments:
            date = self._date(cell, grid, row, column) if isinstance(cell, str) else cell
            self._moments[cell] = serial(date) if date else self.value(grid, row, column)
        return self._moments[cell]

    def _date(self, text: str, grid: Grid, row: int, column: int) -> datetime | None:
        if not is_date_text(text):
            return None
        dates = {order: parse_date(text, order) for order in self._habits.orders}
        order = self._asker.told("date_order") or next(iter(dates))
        if len(set(dates.values())) > 1:
            days = dict.fromkeys(
                f"{date.day} {date:%B}" + f" {date.year}" * (date.year != NO_YEAR)
                for date in dates.values()
                if date
            )
            answers = {order: _ORDER_NAMES[order] for order in dates}
            cause = f"'{text}' could be {' or '.join(days)}."
            order = self._asker.ask(
                "date_order", cause, answers, grid.at(row, column), Settled.BY_OWNER_OR_DATA
            )
        date = parse_date(text, order)
        return self._with_a_year(date, order, grid, row, column) if date and date.year == NO_YEAR else date

    def _with_a_year(self, date: datetime, order: str, grid: Grid, row: int, column: int) -> datetime | None:
        habits = self._habits
        if order not in self._calendars:
            self._calendars[order] = (
                habits.first_yearless(order),
                habits.middle_date(order),
                habits.has_leap_day(order),
            )
        first, middle, leap = self._calendars[order]
        if middle:
            years = (parse_date(f"{middle.year + more}-{date:%m-%d}", order) for more in (-1, 0, 1))
            return min(filter(None, years), key=lambda one: abs(one - middle), default=None)
        march = datetime(NO_YEAR, 3, 1)
        if not leap and (date < first, date) >= (march <= first, march):
            cause = "The dates name no year, and run past the end of February."
            answers = {"no": "February had 28 days", "yes": "February had 29 days"}
            leap = self._asker.ask("leap year", cause, answers, grid.at(row, column)) == "yes"
        return date.replace(year=(2004 if leap else 2002) - (first >= march) + (date < first))
