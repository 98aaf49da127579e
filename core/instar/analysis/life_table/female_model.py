"""The traditional female age-specific table, built as in Farhadi et al. (2011)."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import pairwise

import numpy as np

from instar.analysis.life_table.arrays import LifeTableArrays
from instar.analysis.life_table.growth import Growth, GrowthEstimator
from instar.analysis.life_table.prey_sources import same_for_all
from instar.analysis.life_table.timeline import Timeline
from instar.analysis.life_table.two_sex_model import Measure, TwoSexModel
from instar.arrays import Floats, Ints, ratio


def _rounded(values: Floats) -> Ints:
    return np.floor(values + 0.5 + 1e-9).astype(np.int64)


class FemaleModel(TwoSexModel):
    """A pace is the step at which each immature stage ends, the same for every adult female."""

    block_weights = 4_000_000  # each pace in a block needs a table of its own
    _smooth = False  # keeps its pace, and does not round the number of deaths

    def __init__(self, timeline: Timeline) -> None:
        super().__init__(timeline, both_sexes=False)

    def _prepare_growth(self) -> None:
        self._pace = _rounded(self._mean_pace(self.weights[None])[0])
        self.table = self._aligned(self._pace)

    def weigh(self, draws: Floats) -> tuple[Floats, Floats]:
        draws, females, dead = super().weigh(draws)[0], self.records.adult_female, ~self.records.matured
        share = ratio(draws @ females, draws @ self.records.matured, 0.0)
        deaths = draws @ dead
        per_death = share if self._smooth else ratio(_rounded(share * deaths), deaths, 0.0)
        return draws * (females + per_death[:, None] * dead), share

    def _paces(self, weights: Floats) -> Iterator[tuple[Ints, Ints]]:
        """List each pace with its weightings. Those without a female keep the whole cohort's."""
        paces = _rounded(self._mean_pace(weights))
        paces[self._smooth | ~weights[:, self.records.adult_female].any(axis=1)] = self._pace
        distinct, which = np.unique(paces, axis=0, return_inverse=True)
        return ((np.flatnonzero(which == index), pace) for index, pace in enumerate(distinct))

    def _growth(self, weights: Floats, shares: Floats) -> Iterator[tuple[slice | Ints, Growth]]:
        for columns, pace in self._paces(weights):
            estimator = GrowthEstimator(self._aligned(pace), self.weights, self.egg_share)
            growth = estimator.evaluate(weights[columns], shares[columns])
            yield columns, replace(growth, R0=np.nan_to_num(growth.R0))  # no female, no offspring

    def alike(self, draws: Floats) -> Iterator[tuple[Ints, TwoSexModel]]:
        return ((rows, self._at(pace)) for rows, pace in self._paces(self.weigh(draws)[0]))

    def nearby(self, measure: Measure, draws: Floats) -> Floats:
        """Evaluate `measure` for draws close to the whole cohort, with no rounding of the stages' days.

        The jackknife would multiply the jumps of rounding by N − 1.
        """
        ones, smooth = np.ones((1, draws.shape[1])), self._at(self._pace, smooth=True)
        centre, weights = measure(smooth, ones), self.weigh(draws)[0]
        found = measure(smooth, draws) - centre + measure(self, ones)
        slower = np.diff(self._mean_pace(weights) - self._mean_pace(self.weights[None]), axis=1, prepend=0)
        slower[~weights[:, self.records.adult_female].any(axis=1)] = 0
        for stage, change in enumerate(slower.T):
            longer = self._pace + (np.arange(len(self._pace)) >= stage)
            found += np.nan_to_num(measure(self._at(longer, smooth=True), ones) - centre) * change
        return found

    def _at(self, pace: Ints, smooth: bool = False) -> "FemaleModel":
        model = copy(self)
        for cached in ("_tabulator", "whole"):
            vars(model).pop(cached, None)
        model._pace, model._smooth, model.table = pace, smooth, self._aligned(pace)
        return model

    def stage_prey(self, table: LifeTableArrays, weights: Floats) -> tuple[Floats, Floats]:
        """Return prey and days as observed, before the females were given one pace."""
        return self.records.stage_prey.T @ weights.T, self.records.steps.T @ weights.T * self.records.step

    def _mean_pace(self, weights: Floats) -> Floats:
        females = self.records.adult_female
        ends = np.cumsum(self.records.steps[females, : self.records.immature], axis=1)
        return ratio(weights[:, females] @ ends, weights[:, females].sum(axis=1, keepdims=True), 0.0)

    def _aligned(self, pace: Ints) -> Timeline:
        """Return the records with every adult female developing at the same pace."""
        old, females = self.records, np.flatnonzero(self.records.adult_female)
        steps = old.steps.copy()
        steps[females, : old.immature] = np.diff(pace, prepend=0)
        steps[old.matured & ~old.female] = np.eye(1, steps.shape[1], dtype=np.int64)  # they weigh nothing
        death, emergence = steps.sum(axis=1), int(pace[-1]) if len(pace) else 0
        mothers, adult_ages = np.nonzero(np.arange(old.alive.shape[1]) < old.steps[:, [old.immature]])

        def moved(series: Floats | None) -> Floats | None:
            if series is None:
                return None
            new = np.zeros((old.size, death.max()))
            shared = min(new.shape[1], series.shape[1])
            new[~old.matured, :shared] = series[~old.matured, :shared]
            new[mothers, emergence + adult_ages] = series[mothers, old.preadult[mothers] + adult_ages]
            return new

        prey = moved(old.prey) if old.prey_by_age is None else same_for_all(old.prey_by_age, death)
        if prey is not None and old.prey_by_age is None:
            for stage, (first, end) in enumerate(pairwise([0, *pace])):
                width = max(end - first, 1)  # a stage rounded away hands its prey to the next step
                prey[females, first : first + width] += old.stage_prey[females, stage, None] / width
        return replace(
            old,
            steps=steps,
            eggs=moved(old.eggs),
            laid=moved(old.laid),
            hatched=moved(old.hatched),
            prey=prey,
        )
