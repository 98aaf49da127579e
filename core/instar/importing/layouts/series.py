"""Counts made on known days, laid out as a series with a place for every day."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from instar import limits
from instar.importing.grids.grid import Where
from instar.importing.layouts.body import Body, is_dated
from instar.importing.layouts.parts import Counts
from instar.problems import refusal
from instar.records.model import Cells, Value
from instar.vocabulary.numbers import COVERED

Entries = dict[int, tuple[Value, str]]  # by position: a count and its cell


@dataclass(frozen=True)
class Clock:
    """Turns the days or dates of counts into positions in a series."""

    start: float
    interval: float
    dated: bool
    stride: int = 1  # the fewest positions from one count to the next

    @classmethod
    def of(cls, times: Iterable[float], ages: bool = False) -> "Clock":
        """Day 1 is the first day, unless there is a day 0, or they are ages that start later."""
        distinct = sorted(set(times))
        shortest = min((b - a for a, b in pairwise(distinct)), default=1.0)
        interval = 1 / round(1 / shortest) if 0.01 < shortest < 0.6 else 1.0
        stride = max(round(shortest / interval), 1)
        if is_dated(first := distinct[0]):
            return cls(first - (stride - 1) * interval, interval, True, stride)
        start = 0.0 if first <= 0 or (ages and first > 1 and stride == 1) else 1.0 if first == 1 else interval
        return cls(start, interval, False, stride)

    def position(self, time: float, sheet: str, cell: str) -> int:
        steps = (time - self.start) / self.interval
        if not -0.1 <= steps <= 2 * limits.AGE_STEPS or (abs(steps - round(steps)) > 0.1 and not self.dated):
            cause = (
                "This date is years from the others."
                if self.dated
                else f"Day {time:g} does not fit among the other days."
            )
            raise refusal(cause, "Correct it.", sheet=sheet, cell=cell)
        return round(steps)


def stretches(positions: Iterable[int], stride: int) -> dict[int, int]:
    """For each count, the first position since the count before it."""
    ends = sorted(positions)
    return {end: before + 1 for before, end in pairwise([max(ends[0] - stride, -1), *ends])} if ends else {}


def gaps_are_covered(body: Body, kind: str, lengths: Sequence[int], where: Where) -> bool:
    """Whether a count holds what came since the check before it, on the days without a check."""
    if max(lengths, default=1) == 1:
        return False
    if told := body.asker.told("blanks"):
        return told == "span" or (len(set(lengths[1:])) == 1 and kind != "prey")
    if len(set(lengths[1:])) <= 1 and kind != "prey":
        return True
    answers = {
        "span": "A count covers the days since the last one",
        "zero": "There were none on the other days",
    }
    return body.asker.ask("days without a count", "The counts skip some days.", answers, where) == "span"


def laid_out(
    entries: Entries, sheet: str, absent: Value = None, since: dict[int, int] | None = None
) -> Cells:
    """As a run without the blanks at its end. A count covers the positions `since` the one given for it."""
    length = max((position + 1 for position, (value, _) in entries.items() if value is not None), default=0)
    run = [entries.get(position, (absent, "")) for position in range(length)]
    for end, first in (since or {}).items():
        if first < end < length and run[end][0] is not None:
            run[first:end] = [(COVERED, run[end][1])] * (end - first)
    return Cells(tuple(value for value, _ in run), sheet, tuple(address for _, address in run))


def counts_by(body: Body, clock: Clock, cells: Cells, sparse: bool = False) -> Counts:
    return Counts(cells, clock.interval, body.table.origin, clock.start if clock.dated else None, sparse)
