"""Counts made on known days, laid out as a series with a place for every day."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from instar import limits
from instar.importing.description.slots import COUNTS
from instar.importing.description.tables import Column
from instar.importing.grids.grid import text_of
from instar.importing.grids.notation import day_in, days_of, is_dated, is_day
from instar.importing.reading.cells import TableCells
from instar.importing.reading.entries import Counts
from instar.messages import say
from instar.records.model import Cells, Value
from instar.vocabulary import words
from instar.vocabulary.headings import UNITS
from instar.vocabulary.numbers import COVERED

Placed = dict[int, tuple[Value, str]]  # by position in a series: a count and its cell
Item = TypeVar("Item")
_SHORTER_THAN_A_DAY = 0.6  # days between checks; daily checks are a few hours early or late
_OFF_THE_CLOCK = 0.1  # of a step


@dataclass(frozen=True)
class Clock:
    """Turns the days or dates of counts into positions in a series."""

    start: float
    interval: float = 1.0
    dated: bool = False
    stride: int = 1  # the fewest positions from one count to the next

    @classmethod
    def of(cls, times: Iterable[float], are_ages: bool = False) -> "Clock":
        """Work out the start and the interval of the counts from their times.

        Day 1 is the first day, unless there is a day 0, or they are ages that start later.
        """
        distinct = sorted(set(times))
        shortest = min((b - a for a, b in pairwise(distinct)), default=1.0)
        interval = 1 / round(1 / shortest) if 1 / 100 < shortest < _SHORTER_THAN_A_DAY else 1.0
        stride, first = max(round(shortest / interval), 1), distinct[0]
        if is_dated(first):
            return cls(first - (stride - 1) * interval, interval, True, stride)
        if first <= 0 or (are_ages and first > 1 and stride == 1):
            return cls(0.0, interval, False, stride)
        return cls(1.0 if first == 1 else interval, interval, False, stride)

    def position(self, time: float, cells: TableCells, row: int, index: int) -> int:
        steps = (time - self.start) / self.interval
        is_between = abs(steps - round(steps)) > _OFF_THE_CLOCK and not self.dated
        if is_between or not 0 <= round(steps) <= 2 * limits.AGE_STEPS:
            cause = say("Day {day:g} does not fit among the other days.", day=time)
            if self.dated:
                cause = say("This date is years from the others.")
            raise cells.refusal(row, index, cause, say("Correct it."))
        return round(steps)

    def counts(
        self, cells: TableCells, placed: Placed, since: dict[int, int], absent: Value = None
    ) -> Counts:
        """Lay counts out without the blanks at their end. Each covers the positions `since` gives for it."""
        length = next((at + 1 for at in sorted(placed, reverse=True) if placed[at][0] is not None), 0)
        run = [placed.get(position, (absent, "")) for position in range(length)]
        return self.laid_out(cells, [value for value, _ in run], [address for _, address in run], since)

    def laid_out(
        self, cells: TableCells, values: list[Value], addresses: list[str], since: dict[int, int]
    ) -> Counts:
        """Make a series of the value and the cell at each position."""
        for end, first in since.items():
            if first < end < len(values) and values[end] is not None:
                values[first:end] = [COVERED] * (end - first)
                addresses[first:end] = [addresses[end]] * (end - first)
        laid_out = Cells(tuple(values), cells.grid.name, tuple(addresses))
        return Counts(laid_out, self.interval, cells.table.origin, self.start if self.dated else None)


def stretches(positions: Iterable[int], stride: int) -> dict[int, int]:
    """Give each count's position the first position since the count before it."""
    ends = sorted(positions)
    return {end: before + 1 for before, end in pairwise([max(ends[0] - stride, -1), *ends])} if ends else {}


@dataclass(frozen=True)
class _Run:
    clock: Clock
    columns: dict[int, Column]  # by position in the series
    since: dict[int, int]  # only for the counts that cover several positions

    @cached_property
    def positions(self) -> list[int]:
        return sorted(self.columns)

    @cached_property
    def in_order(self) -> list[Column]:
        return [self.columns[position] for position in self.positions]

    @cached_property
    def indices(self) -> list[int]:
        return [column.index for column in self.in_order]

    def spread(self, found: list[Item], absent: Item) -> list[Item]:
        """Put what the first columns hold at their positions, and `absent` at those without a column."""
        length = self.positions[len(found) - 1] + 1 if found else 0
        if length == len(found):
            return found
        placed = dict(zip(self.positions, found, strict=False))
        return [placed.get(position, absent) for position in range(length)]


class DayColumns:
    """Reads the counts of a table that has a column for each day, week or range of days."""

    def __init__(self, cells: TableCells) -> None:
        self._cells = cells
        by_series: dict[str, list[Column]] = {}
        for column in cells.table.having(*COUNTS):
            by_series.setdefault(column.series, []).append(column)
        self._runs = {series: self._run(series, columns) for series, columns in by_series.items()}

    def _run(self, series: str, columns: list[Column]) -> _Run:
        cells, header = self._cells, self._cells.table.header
        if len(columns) > limits.AGE_STEPS:
            cause = say("There are counts for more than {most:,} days.", most=limits.AGE_STEPS)
            raise cells.refusal(
                header, columns[0].index, cause, say("Check which columns contain the counts.")
            )
        headed = [column for column in columns if is_day(cells.grid.cell(header, column.index))]
        if not headed:
            stride = max(round(UNITS[columns[0].unit]), 1)
            placed = {(number + 1) * stride - 1: column for number, column in enumerate(columns)}
            return _Run(Clock(1), placed, stretches(placed, stride) if stride > 1 else {})
        line, first = cells.lines[header], headed[0]
        later = UNITS["weeks"] if first.unit == "weeks" and day_in(line[first.index]) == 0 else 0.0
        ends = {column: cells.time(header, column) + later for column in headed}
        ranges = {column: days_of(line[column.index]) for column in headed}
        firsts = {column: days[0] * UNITS[column.unit] for column, days in ranges.items() if len(days) > 1}
        are_ages = words.mentions(" ".join(map(text_of, line[: first.index + 1])), words.AGE)
        clock = Clock.of([*ends.values(), *firsts.values()], are_ages)
        placed = self._placed(columns, ends, clock)
        stride = 7 if first.unit == "weeks" else clock.stride
        if first in firsts:
            stride = round((ends[first] - firsts[first]) / clock.interval) + 1
        spans = stretches(placed, stride)
        since = {end: start for end, start in spans.items() if start < end}
        if since and not firsts and first.unit != "weeks":  # the header does not say what a count covers
            skipping = cells.grid.among((header, placed[end].index) for end in since)
            cells.gaps[series] = [end - start + 1 for end, start in spans.items()], skipping
        return _Run(clock, placed, since)

    def _placed(self, columns: list[Column], ends: dict[Column, float], clock: Clock) -> dict[int, Column]:
        cells, header = self._cells, self._cells.table.header
        placed, position = {}, -1
        for column in columns:
            if column in ends:
                position = clock.position(ends[column], cells, header, column.index)
            else:
                position += clock.stride
            if position in placed:
                remedy = say("Correct it, or choose what is counted in each series of days.")
                raise cells.refusal(
                    header, column.index, say("This day appears twice in the header."), remedy
                )
            placed[position] = column
        return placed

    def read(self, row: int) -> dict[str, Counts]:
        cells, found = self._cells, {}
        line = cells.lines[row]
        for series, run in self._runs.items():
            used = len(run.indices)
            while used and line[run.indices[used - 1]] is None:
                used -= 1
            amounts = [cells.amount(row, column) for column in run.in_order[:used]]
            if used > 1 and amounts[-1] == -1 and cells.table.has_lives:
                amounts.pop()  # TWOSEX-MSChart's end mark
            while amounts and amounts[-1] is None:
                amounts.pop()
            values = run.spread(amounts, 0.0 if series in cells.gaps else None)
            addresses = run.spread(cells.addresses(row, run.indices[: len(amounts)]), "")
            found[series] = run.clock.laid_out(cells, values, addresses, run.since)
        return found
