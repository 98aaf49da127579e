"""What a layout's reader finds out about one individual."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from instar import limits
from instar.importing.records import Cells, Record, Value
from instar.problems import refusal


@dataclass(frozen=True)
class Counts:
    cells: Cells
    interval: float = 1.0
    origin: str = ""
    first_date: float | None = None  # where the counts are dated
    sparse: bool = False  # a day that is absent had none


@dataclass(frozen=True)
class Part:
    treatment: str
    record: Record
    stages: tuple[str, ...] = ()  # with a life history
    has_adults: bool = True
    born: float | None = None  # as a date
    counts: dict[str, Counts] = field(default_factory=dict)


@dataclass(frozen=True)
class Clock:
    """Turns the days or dates of counts into positions in a series."""

    start: float
    interval: float
    dated: bool

    @classmethod
    def of(cls, times: Sequence[float], dated: bool, ages: bool = False) -> "Clock":
        """Day 1 is the first day, unless there is a day 0, or they are ages that start later."""
        distinct = sorted(set(times))
        shortest = min((b - a for a, b in pairwise(distinct)), default=1.0)
        interval = 1 / round(1 / shortest) if 0.01 < shortest < 0.6 else 1.0
        if dated:
            return cls(distinct[0], interval, True)
        return cls(
            0.0 if distinct[0] <= 0 or (ages and distinct[0] > 1) else 1.0 if distinct[0] == 1 else interval,
            interval,
            False,
        )

    def position(self, time: float, sheet: str, cell: str) -> int:
        steps = (time - self.start) / self.interval
        if (
            steps < -0.1
            or steps > 2 * limits.AGE_STEPS
            or (abs(steps - round(steps)) > 0.1 and not self.dated)
        ):
            what = (
                "This date is years from the others."
                if self.dated
                else f"Day {time:g} does not fit among the other days."
            )
            raise refusal(what, "Correct it.", sheet=sheet, cell=cell)
        return round(steps)


def laid_out(entries: dict[int, tuple[Value, str]], sheet: str, absent: Value = None) -> Cells:
    """Values by position as a run, without the blanks at its end."""
    length = max((position + 1 for position, (value, _) in entries.items() if value is not None), default=0)
    run = [entries.get(position, (absent, "")) for position in range(length)]
    return Cells(tuple(value for value, _ in run), sheet, tuple(address for _, address in run))
