"""A cohort as matrices of individuals by age step: what every estimate sums over."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from instar.analysis.life_table.needed_records import Need
from instar.arrays import Floats, Ints, Mask
from instar.cohort import ADULT, PreadultValues, StageGroup


@dataclass(frozen=True, eq=False)
class Timeline:
    stages: tuple[str, ...]  # the immature ones, then Female and Male
    groups: tuple[StageGroup, ...]
    per_day: int
    steps: Ints  # individuals × stages
    entered: Mask  # individuals × stages
    female: Mask
    male: Mask
    matured: Mask
    finished: Mask  # completed the last stage that it entered, and was not followed further
    lost: Mask  # censored at its last step
    outlived: Mask  # lost, but known to have lived through that step
    born: Mask  # followed from birth; the others are a cohort of adults
    as_female: Mask  # which adult stage it enters, also if it was never sexed
    unit: Ints  # what a resample draws: the individual, or its cage
    share: Floats  # of its unit's weight
    strata: tuple[int, ...]  # the numbers of units that are resampled apart
    lacks: dict[Need, str]  # with the reason
    start: PreadultValues  # the typed values that are used; its newborns are the last of the strata
    eggs: Floats | None  # individuals × ages; all or hatched, as the settings say
    laid: Floats | None
    hatched: Floats | None
    prey: Floats | None
    prey_by_age: Floats | None  # per step, when prey was measured on other individuals
    laying_days: Floats
    daily_peak: Floats
    measures: dict[str, Floats]  # by name; NaN where an individual was not measured
    measure_units: tuple[tuple[str, str], ...]

    @property
    def size(self) -> int:
        return len(self.steps)

    @property
    def units(self) -> int:
        return sum(self.strata)

    @cached_property
    def rows_are_units(self) -> bool:
        return self.units == self.size and np.array_equal(self.unit, np.arange(self.size))

    @property
    def strata_of_insects(self) -> tuple[int, ...]:
        return self.strata[:-1] if self.start.preadult_n else self.strata

    @property
    def has_typed_share(self) -> bool:
        """Tell whether immatures that were not sexed are divided by a typed share of females."""
        return self.start.female_share is not None and bool(self.born.any())

    @property
    def series(self) -> dict[str, Floats]:
        """Return the daily series that were recorded."""
        found = {"eggs": self.eggs, "laid": self.laid, "hatched": self.hatched, "prey": self.prey}
        found["squared prey"] = None if self.prey is None else self.prey**2
        return {name: values for name, values in found.items() if values is not None}

    @cached_property
    def followed(self) -> Mask:
        """Mark the individuals that were followed as adults."""
        return self.began(ADULT)

    @property
    def step(self) -> float:
        return 1 / self.per_day

    @property
    def immature(self) -> int:
        return len(self.stages) - 2

    @property
    def adult_female(self) -> Mask:
        return self.female & self.matured

    @property
    def emerged(self) -> Mask:
        return self.matured & self.born

    @cached_property
    def lifespan(self) -> Ints:
        return self.steps.sum(axis=1)

    @cached_property
    def preadult(self) -> Ints:
        return self.steps[:, : self.immature].sum(axis=1)

    @cached_property
    def alive(self) -> Mask:
        return np.arange(self.lifespan.max()) < self.lifespan[:, None]

    @cached_property
    def stage_at(self) -> Ints:
        """Return each individual's stage at each age, and −1 once it is dead."""
        stage = np.full(self.alive.shape, -1)
        stage[self.alive] = np.repeat(np.tile(np.arange(len(self.stages)), self.size), self.steps.ravel())
        return stage

    @cached_property
    def stage_prey(self) -> Floats:
        """Sum the prey per individual and stage."""
        assert self.prey is not None
        cells = (np.arange(self.size)[:, None] * len(self.stages) + self.stage_at)[self.alive]
        return np.bincount(cells, self.prey[self.alive], self.steps.size).reshape(self.steps.shape)

    @cached_property
    def total_eggs(self) -> Floats:
        assert self.eggs is not None
        return self.eggs.sum(axis=1)

    @cached_property
    def first_egg(self) -> Ints:
        assert self.eggs is not None
        return np.argmax(self.eggs > 0, axis=1)

    @cached_property
    def after_eggs(self) -> Ints:
        """Return, for each individual, the first age step after its last egg."""
        assert self.eggs is not None
        return self.eggs.shape[1] - np.argmax(self.eggs[:, ::-1] > 0, axis=1)

    def columns(self, name: str) -> list[int]:
        """List the indices of the stages that a stage's, a group's or the adults' name stands for."""
        if name in self.stages:
            return [self.stages.index(name)]
        for group in self.groups:
            if group.name == name:
                return [self.stages.index(stage) for stage in group.stages]
        return [self.immature, self.immature + 1]

    def began(self, name: str) -> Mask:
        return np.asarray(self.entered[:, self.columns(name)].any(axis=1))

    def completed(self, name: str) -> Mask:
        """Mark the individuals that completed a stage or group. An adult completes its stage by dying."""
        last = max(self.columns(name))
        went_on = self.matured | self.entered[:, last + 1 :].any(axis=1)
        return self.began(name) & (went_on | (self.finished & self.entered[:, last]))
