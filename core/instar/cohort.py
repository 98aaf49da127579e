"""One treatment's individuals: validated, immutable, and in days."""

from dataclasses import dataclass
from typing import Literal

FEMALE, MALE, ADULT = "Female", "Male", "Adult"
Sex = Literal["F", "M", "N"]
Origin = Literal["birth", "emergence"]
# Lives by stage from birth; ages with no stages; adults alone; or immatures, and adults of another batch.
Design = Literal["lives", "ages", "adults", "separate"]


@dataclass(frozen=True)
class Counting:
    """How a series was kept: where its first count starts, and the days that each count covers."""

    origin: Origin
    interval: float = 1.0


@dataclass(frozen=True)
class StageGroup:
    """Neighbouring immature stages that are also reported as one, such as L1 to L4 as Larva."""

    name: str
    stages: tuple[str, ...]


@dataclass(frozen=True)
class Start:
    """What came before adult life, where only adults were followed."""

    preadult: float | None = None  # days
    preadult_survival: float | None = None
    female_share: float | None = None

    def fault(self) -> str:
        if self.preadult is not None and not 0 <= self.preadult <= 10_000:
            return f"The preadult time cannot be {self.preadult:g} d."
        shares = {"preadult survival": self.preadult_survival, "share of females": self.female_share}
        wrong = (
            f"The {name} cannot be {value:g}."
            for name, value in shares.items()
            if value is not None and not 0 < value <= 1
        )
        return next(wrong, "")


@dataclass(frozen=True)
class Individual:
    id: str
    sex: Sex
    durations: tuple[float, ...]  # per immature stage; 0 if skipped or never reached
    adult: float = 0.0
    eggs: tuple[float, ...] = ()
    hatched: tuple[float, ...] = ()
    prey: tuple[float, ...] = ()
    mate: str = ""  # the ID it was paired with; the pair's prey may stand in either's series
    colony_mate: bool = False  # kept with a mate from the colony whenever it had no other
    emerged: bool = False  # finished its last immature stage, in a cohort without adult records
    finished: bool = False  # completed the last stage that it has days in, and was not followed further
    lost: bool = False  # its record ends before its death, and it is censored
    cage: str = ""


@dataclass(frozen=True)
class Cohort:
    name: str
    stages: tuple[str, ...]  # the immature ones, in order
    individuals: tuple[Individual, ...]
    eggs: Counting | None = None  # None when the series was not recorded
    hatched: Counting | None = None
    prey: Counting | None = None
    prey_by_age: tuple[float | None, ...] = ()  # daily means from other individuals; None is a gap
    lone_male_prey: tuple[float | None, ...] = ()  # daily means by day of adult life
    groups: tuple[StageGroup, ...] = ()  # those that the stage names suggest
    excluded: tuple[str, ...] = ()  # IDs
    excluded_mates: tuple[Individual, ...] = ()  # not analysed, but they took their share of the prey
    development_only: bool = False
    design: Design = "lives"
    start: Start = Start()
    ends_known: bool = True  # False where adults' days are only those on which they were counted
    rebuilt: bool = False  # the individuals stand for the counts of a group
    moults_known: bool = True  # False where they were rebuilt from the fewest moults that fit
    by_cage: bool = False  # whole cages are resampled

    @property
    def kind(self) -> str:
        """The name of its design, as its template has it."""
        plain = (
            "immatures" if self.development_only else "individuals" if self.design == "lives" else self.design
        )
        return "groups" if self.rebuilt else plain

    def adults(self, sex: Sex) -> int:
        return sum(1 for one in self.individuals if one.sex == sex and (one.adult > 0 or one.emerged))
