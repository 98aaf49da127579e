"""What a daily log holds: dated checks, how they are kept, and the corrections that were made to them."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

from instar.cohort import GapRule

DAY = 1440  # minutes
CHECKS_A_DAY = (1, 2, 3, 4, 6)
COLONY = "colony"  # in place of a mate's ID
_FIRST_DATE = date(1899, 12, 30)  # from which spreadsheets count their days


class Check(NamedTuple):
    """What was seen of one insect, or of one cage, at one time."""

    time: int  # minutes; a day's checks are evenly spaced from its start, whatever the clock said
    stage: str = ""  # empty if it was found dead or lost
    sex: str = ""
    end: Literal["", "dead", "lost"] = ""
    counts: tuple[tuple[str, float], ...] = ()  # by the key of a series; one that is absent was not counted
    passed: tuple[str, ...] = ()  # the stages that it went through unseen, since the check before
    mate: str = ""  # the ID that it was paired with at this check, or COLONY
    remark: str = ""

    def counted(self, key: str) -> float | None:
        return next((number for own, number in self.counts if own == key), None)

    def with_counts(self, changed: dict[str, float | None]) -> "Check":
        counts = dict(self.counts) | changed
        return self._replace(
            counts=tuple(sorted((key, number) for key, number in counts.items() if number is not None))
        )


class Correction(NamedTuple):
    made: int  # the day on which it was made, as a time
    id: str
    time: int
    before: str  # the entry, in words
    after: str


@dataclass(frozen=True, kw_only=True)
class RearingLog:
    """How the checks of one treatment are kept. The checks themselves stand in its records."""

    checks_a_day: int = 1
    series: tuple[str, ...] = ("eggs",)  # what is counted
    all_female: bool = False
    gap_rule: GapRule = "middle"
    prey_is_of_day_before: bool = True  # False only where a sheet was read otherwise, and is continued
    survivors: Literal["", "censor", "exclude", "dead"] = ""  # how they count; empty while it still runs
    corrections: tuple[Correction, ...] = ()

    @property
    def step(self) -> int:
        """Return the minutes from one check to the next."""
        return DAY // self.checks_a_day

    @property
    def is_running(self) -> bool:
        return not self.survivors

    def name_of(self, time: int) -> str:
        """Name a check by its date, and by its number if a day has several: '2026-03-12 (2)'."""
        number = f" ({time % DAY // self.step + 1})" if self.checks_a_day > 1 else ""
        return f"{date_of(time).isoformat()}{number}"


def time_of(day: date) -> int:
    """Return the time of a day's first check."""
    return (day - _FIRST_DATE).days * DAY


def date_of(time: int) -> date:
    return _FIRST_DATE + timedelta(days=time // DAY)
