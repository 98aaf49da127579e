"""The two life tables as functions of a weight per individual.

All ones give the estimate, multinomial counts a bootstrap resample, and one zero a jackknife sample.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from instar.analysis.growth import Growth, GrowthEstimator
from instar.analysis.parameters import Parameter, missing_data, parameters_of
from instar.analysis.prey_sources import same_for_all
from instar.analysis.tables import Table
from instar.analysis.tabulating import Tabulator
from instar.analysis.timeline import Timeline
from instar.arrays import Floats, Ints, Mask, ratio


class TwoSexModel:
    block_weights = 200_000  # weights per block of resamples, few enough to stay in the processor's cache

    def __init__(self, timeline: Timeline, both_sexes: bool = True) -> None:
        self.records = timeline  # as observed
        self.table = timeline  # as the life table sees them
        self.parameters = tuple(parameters_of(timeline, ("female", "male") if both_sexes else ("female",)))
        usable = [one for one in self.parameters if not missing_data(one, timeline)]
        self._of_growth = [one for one in usable if one.of_growth]
        self._means = [one for one in usable if one.mean]
        self.estimated: tuple[Parameter, ...] = (*self._of_growth, *self._means)

        sums = [one.sums(timeline) for one in self._means]
        tops = np.array([one.top * one.among for one in sums], dtype=float).reshape(len(sums), timeline.size)
        bottoms, self._bottom_of = np.unique(
            np.reshape([one.bottom * one.among for one in sums], tops.shape), axis=0, return_inverse=True
        )
        self._mean_rows = np.vstack([tops, bottoms])
        weights, shares = self.weigh(np.ones((1, timeline.units)))
        self.weights, self.egg_share = weights[0], float(shares[0])
        self._prepare_growth()

    def _prepare_growth(self) -> None:
        self._estimator = GrowthEstimator(self.table, self.weights)

    def weigh(self, draws: Floats) -> tuple[Floats, Floats]:
        """The table's weights for drawn individuals, and the share of their eggs that it counts."""
        records = self.records
        return draws if records.rows_are_units else draws[:, records.unit] * records.share, np.ones(
            len(draws)
        )

    @property
    def size(self) -> float:
        """N: the cohort that was followed from birth, or else the adults."""
        return float(self.weights[self._tabulated()].sum())

    def _tabulated(self) -> Mask:
        return self.weights > 0

    @cached_property
    def _tabulator(self) -> Tabulator:
        return Tabulator(self.table, self._tabulated())

    def tabulate(self, weights: Floats, full: bool = True) -> Table:
        """s, f and P, for each row of weights. Its eggs are not yet cut to the share that counts."""
        return self._tabulator(weights, full)

    @cached_property
    def whole(self) -> Table:
        return self.tabulate(self.weights[None]).with_eggs_times(self.egg_share)

    def stage_prey(self, table: Table, weights: Floats) -> tuple[Floats, Floats]:
        """The prey taken and the days lived, by stage and weighting."""
        stages = range(len(self.table.stages))
        return np.array([table.total([one], "prey") for one in stages]), np.array(
            [table.days([one]) for one in stages]
        )

    def cut_short(self) -> set[int]:
        """The stages in which the table stops before everyone has died."""
        return self._tabulator.cut_short()

    def _growth(self, weights: Floats, shares: Floats) -> Iterator[tuple[slice | Ints, Growth]]:
        yield slice(None), self._estimator.evaluate(weights)

    def evaluate(self, draws: Floats, out: Floats | None = None) -> Floats:
        """The `estimated` parameters (rows) for each row of `draws` (columns), NaN where undefined."""
        values = np.empty((len(self.estimated), len(draws))) if out is None else out
        weights, shares = self.weigh(draws)
        values[: len(self._of_growth)] = np.nan
        for columns, growth in self._growth(weights, shares) if self._of_growth else ():
            self._put_growth(values, columns, growth)
        self._put_means(values, weights, shares)
        return values

    def _put_growth(self, values: Floats, columns: slice | Ints, growth: Growth) -> None:
        for row, parameter in enumerate(self._of_growth):
            assert parameter.of_growth
            values[row, columns] = parameter.of_growth(growth)

    def _put_means(self, values: Floats, weights: Floats, shares: Floats) -> None:
        sums = self._mean_rows @ weights.T
        bottoms = sums[len(self._means) :]
        bottoms[bottoms == 0] = np.nan
        for index, (parameter, row) in enumerate(
            zip(self._means, values[len(self._of_growth) :], strict=True)
        ):
            np.divide(sums[index], bottoms[self._bottom_of[index]], out=row)
            if parameter.counts_offspring:
                row *= shares


class FemaleModel(TwoSexModel):
    """The traditional female age-specific table, built as in Farhadi et al. (2011)."""

    block_weights = 4_000_000  # each set of mean durations in a block needs a table of its own

    def __init__(self, timeline: Timeline) -> None:
        super().__init__(timeline, both_sexes=False)

    def _prepare_growth(self) -> None:
        self.table = self._aligned(self._mean_boundaries(self.weights[None])[0])

    def weigh(self, draws: Floats) -> tuple[Floats, Floats]:
        draws, females, dead = super().weigh(draws)[0], self.records.adult_female, ~self.records.matured
        share = ratio(draws @ females, draws @ self.records.matured, 0.0)
        deaths = draws @ dead
        per_death = ratio(np.floor(share * deaths + 0.5 + 1e-9), deaths, 0.0)
        return draws * (females + per_death[:, None] * dead), share

    def _growth(self, weights: Floats, shares: Floats) -> Iterator[tuple[slice | Ints, Growth]]:
        distinct, which = np.unique(self._mean_boundaries(weights), axis=0, return_inverse=True)
        for index, boundaries in enumerate(distinct):
            columns = np.flatnonzero(which == index)
            if boundaries[-1] > 0:  # else no female was drawn, and there is no table
                estimator = GrowthEstimator(self._aligned(boundaries), self.weights, self.egg_share)
                yield columns, estimator.evaluate(weights[columns], shares[columns])

    def stage_prey(self, table: Table, weights: Floats) -> tuple[Floats, Floats]:
        """As observed, before the females were given one pace."""
        return self.records.stage_prey.T @ weights.T, self.records.steps.T @ weights.T * self.records.step

    def _mean_boundaries(self, weights: Floats) -> Ints:
        """The step at which each immature stage ends, on average over the adult females."""
        females = self.records.adult_female
        ends = np.cumsum(self.records.steps[females, : self.records.immature], axis=1)
        mean = ratio(weights[:, females] @ ends, weights[:, females].sum(axis=1, keepdims=True), 0.0)
        return np.floor(mean + 0.5 + 1e-9).astype(np.int64)

    def _aligned(self, boundaries: Ints) -> Timeline:
        """The records with every adult female developing at the same pace."""
        old, females = self.records, np.flatnonzero(self.records.adult_female)
        steps = old.steps.copy()
        steps[females, : old.immature] = np.diff(boundaries, prepend=0)
        steps[old.matured & ~old.female] = np.eye(1, steps.shape[1], dtype=np.int64)  # they weigh nothing
        death, emergence = steps.sum(axis=1), boundaries[-1]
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
            for stage, (first, end) in enumerate(zip([0, *boundaries[:-1]], boundaries, strict=True)):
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
