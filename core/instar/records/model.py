"""The data as the user can edit it: whatever the layout was, and mistakes included."""

from dataclasses import dataclass, field
from typing import Literal

from instar.cohort import Counting, StageGroup
from instar.problems import Problem
from instar.study import Source
from instar.vocabulary.words import ascii_digits

Value = float | str | None  # text is what could not be read as a number
NAMES = {"eggs": "Eggs", "hatched": "Hatched eggs", "prey": "Prey"}
SERIES = tuple(NAMES)
NOT_FOLLOWED = "not followed further"  # the fate of one whose last days are those of a completed stage
UNUSABLE = "⚠ "  # begins a value that stands for the reason why it could not be worked out


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Answers to what a file leaves open. Empty means that it has not been said."""

    decimal: Literal["", ".", ","] = ""
    date_order: Literal["", "dmy", "mdy", "ymd"] = ""
    encoding: str = ""
    blanks: Literal["", "zero", "span"] = ""  # span: a count covers the days since the last one
    lost: Literal["", "exclude", "dead"] = ""  # those that escaped or were alive at the end
    pair_rows: Literal["", "same", "own"] = ""  # equal counts in mates' rows: the pair's, or each one's
    faulty: Literal["", "exclude"] = ""  # records that cannot be right


@dataclass(frozen=True)
class Cells:
    """A run of values, and the cells that they came from."""

    values: tuple[Value, ...] = ()
    sheet: str = ""
    addresses: tuple[str, ...] = ()  # 'C7', or 'Ends!C7' on another sheet

    def address(self, position: int) -> str:
        return self.addresses[position] if position < len(self.addresses) else ""


@dataclass(frozen=True, kw_only=True)
class Record:
    id: str
    sex: str = ""
    days: Cells = Cells()  # each immature stage, then the adult
    eggs: Cells = Cells()
    hatched: Cells = Cells()
    prey: Cells = Cells()
    mate: str = ""
    fate: str = ""  # why its record ends, if not by death
    excluded: bool = False
    sheet: str = ""
    addresses: dict[str, str] = field(default_factory=dict)  # of id, sex, mate and fate


@dataclass(frozen=True, kw_only=True)
class Treatment:
    name: str
    stages: tuple[str, ...]
    records: tuple[Record, ...]
    has_adults: bool = True  # False for development times alone
    counting: dict[str, Counting] = field(default_factory=dict)  # for each series that was kept
    prey_by_age: Cells = Cells()
    lone_male_prey: Cells = Cells()
    groups: tuple[StageGroup, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Dataset:
    treatments: tuple[Treatment, ...] = ()
    problems: tuple[Problem, ...] = ()  # of reading; those of the records are found anew after each edit
    reading: tuple[str, ...] = ()  # how each sheet was read
    sources: tuple[Source, ...] = ()
    choices: Choices = Choices()


def id_key(text: str) -> str:
    """'007', '7' and '7.0' are one ID."""
    key = ascii_digits(text).strip().casefold()
    return key.removesuffix(".0").lstrip("0") or "0" if key.removesuffix(".0").isdecimal() else key


def ages(record: Record) -> tuple[float, float]:
    """At emergence and at death."""
    days = [abs(value) if isinstance(value, float) else 0.0 for value in record.days.values]
    return sum(days[:-1]), sum(days)
