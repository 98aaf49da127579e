"""One treatment's individuals: validated, immutable, and in days."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from instar import limits
from instar.design import Design
from instar.messages import say

FEMALE, MALE, ADULT = "Female", "Male", "Adult"
Sex = Literal["F", "M", "N"]
Origin = Literal["birth", "emergence"]
GapRule = Literal["middle", "found"]  # the time of a moult or a death that fell among missed checks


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
class PreadultValues:
    """What came before adult life, where only adults were followed."""

    preadult: float | None = None  # days
    preadult_survival: float | None = None
    female_share: float | None = None
    preadult_n: float | None = None  # the newborns that those three came from
    preadult_sd: float | None = None  # days, among the females

    @property
    def females(self) -> int:
        """Count those newborns that became adult females."""
        return max(
            round((self.preadult_n or 0) * (self.preadult_survival or 0) * (self.female_share or 0)), 1
        )

    def fault(self) -> str:
        if (size := self.preadult_n) is not None and (size % 1 or not 2 <= size <= limits.INDIVIDUALS):
            return say("The preadult values cannot come from {size:g} newborns.", size=size)
        if self.preadult_sd is not None and not 0 <= self.preadult_sd <= 1_000:
            return say(
                "The SD of the preadult time cannot be {preadult_sd:g} d.", preadult_sd=self.preadult_sd
            )
        if self.preadult is not None and not 0 <= self.preadult <= 10_000:
            return say("The preadult time cannot be {preadult:g} d.", preadult=self.preadult)
        shares = {
            say("preadult survival"): self.preadult_survival,
            say("share of females"): self.female_share,
        }
        wrong = (
            say("The {name} cannot be {value:g}.", name=name, value=value)
            for name, value in shares.items()
            if value is not None and not 0 < value <= 1
        )
        return next(wrong, "")


@dataclass(frozen=True, kw_only=True)
class LogFacts:
    """What a reader must be told of a cohort that was recorded in a daily log."""

    checks_a_day: int
    gap_rule: GapRule
    has_gaps: bool
    events_in_gaps: int  # moults and deaths
    shares_prey: bool  # between the two of a pair
    still_alive: int  # while the rearing runs; its results are then interim
    last_check: str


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
    outlived: bool = False  # a lost one that is known to have lived through its last step
    cage: str = ""
    by_kind: tuple[tuple[float, ...], ...] = ()  # in place of `prey`: a series for each of the cohort's kinds
    measures: tuple[float | None, ...] = ()  # one for each of the cohort's; None if it was not measured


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
    excluded_as_lost: tuple[str, ...] = ()  # those of the IDs that were lost, or still alive at the end
    excluded_mates: tuple[Individual, ...] = ()  # not analysed, but they took their share of the prey
    design: Design = field(default_factory=Design)
    start: PreadultValues = PreadultValues()
    kinds: tuple[tuple[str, Counting], ...] = ()  # of consumption, by name, in place of `prey`
    kinds_not_counted: tuple[str, ...] = ()  # which the other treatments have
    factors: tuple[tuple[str, str], ...] = ()  # each factor's name, and this treatment's level
    first_name: str = ""  # which seeds its resamples, if it has been renamed
    log: LogFacts | None = None
    measures: tuple[str, ...] = ()  # by name and unit, as in 'Pupal weight (mg)'

    @property
    def is_interim(self) -> bool:
        return bool(self.log and self.log.still_alive)

    @property
    def stream_name(self) -> str:
        return self.first_name or self.name

    def beside(self, kinds: Iterable[str]) -> "Cohort":
        """Note which of a study's kinds of consumption it lacks, for not counted is not zero."""
        own = dict(self.kinds)
        lacking = tuple(kind for kind in dict.fromkeys(kinds) if own and kind not in own)
        return self if lacking == self.kinds_not_counted else replace(self, kinds_not_counted=lacking)

    def of_kind(self, name: str) -> "Cohort":
        """With one kind of consumption as its prey; or with no prey, if it has no such kind."""
        position = next((index for index, (own, _) in enumerate(self.kinds) if own == name), None)

        def own(everyone: tuple[Individual, ...]) -> tuple[Individual, ...]:
            return tuple(
                replace(individual, prey=() if position is None else individual.by_kind[position])
                for individual in everyone
            )

        return replace(
            self,
            individuals=own(self.individuals),
            excluded_mates=own(self.excluded_mates),
            prey=dict(self.kinds).get(name),
            prey_by_age=(),
            kinds=(),
        )

    def adults(self, sex: Sex) -> int:
        return sum(
            1
            for individual in self.individuals
            if individual.sex == sex and (individual.adult > 0 or individual.emerged)
        )
