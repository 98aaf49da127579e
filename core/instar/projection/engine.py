"""The projection's recursion, for many weightings of one cohort side by side."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from instar.analysis.life_table.growth import discounts, solve_rate
from instar.analysis.life_table.two_sex_model import TwoSexModel
from instar.arrays import Floats, ratio


class Course(NamedTuple):
    """By whole day, with one column per weighting."""

    stages: Floats  # days × stages × columns
    capacity: Floats  # p(t)
    eaten: Floats  # up to the end of the day


class Engine:
    """Its state is the number in each occupied age-stage cell (rows), for each weighting (columns)."""

    def __init__(self, model: TwoSexModel, draws: Floats | None = None) -> None:
        weights, shares = model.weigh(np.ones((1, model.table.units)) if draws is None else draws)
        self.per_day, self.columns, stages = model.table.per_day, len(weights), len(model.table.stages)
        # The whole cohort rides along as the last column, to stand in where a resample leaves a cell empty.
        both = np.vstack([weights, model.weights])
        table = model.tabulate(both)
        living = table.by_cell(stages)
        self.age, self.stage = np.nonzero(living[:, :, -1])
        self.in_stage = (self.stage == np.arange(stages)[:, None]).astype(float)
        heads = living[self.age, self.stage]

        def per_head(amounts: Floats, heads: Floats) -> Floats:
            rates = ratio(amounts, heads, 0.0)
            return np.where(heads[:, :-1] > 0, rates[:, :-1], rates[:, -1:])

        def cell_means(series: str) -> Floats:
            return per_head(table.by_cell(stages, series)[self.age, self.stage], heads)

        self._survivorship = heads[:, :-1]
        self._newborn = np.flatnonzero(self.age == 0)
        self._fecundity = cell_means("eggs") * shares
        self.cell_prey = cell_means("prey") * self.per_day
        self.stage_prey = np.zeros_like(self.cell_prey)
        if model.table.prey is not None:
            self.stage_prey = per_head(*model.stage_prey(table, both))[self.stage]

        cell = np.full((table.ages + 1, stages), -1)
        cell[self.age, self.stage] = np.arange(len(self.age))
        ways = table.ways()
        source = np.concatenate([cell[way.ages, way.source] for way in ways])
        target = np.concatenate([cell[way.ages + 1, way.target] for way in ways])
        flow = np.concatenate([way.flow for way in ways])
        taken = np.flatnonzero(flow[:, -1])
        taken = taken[np.lexsort((source[taken], target[taken]))]
        source, target = source[taken], target[taken]
        chance = per_head(flow[taken], heads[source])
        # In rounds within which no cell is a target twice, so that plain indexing can add them.
        rank = np.arange(len(target)) - np.searchsorted(target, target)
        self._rounds = [(target[rank == k], source[rank == k], chance[rank == k]) for k in np.unique(rank)]

    def stable(self) -> Floats:
        """Return the stable age-stage distribution; with no offspring, that of the cohort's survival."""
        births = (self._survivorship * self._fecundity).T
        rate, fertile = np.zeros(self.columns), births.any(axis=1)
        if fertile.any():
            rate[fertile] = solve_rate(births[fertile], (self.age + 1) / self.per_day)
        living = self._survivorship.T + (self.age == 0) * 1e-300  # a resample may be empty
        shares = discounts(rate, self.age / self.per_day, living).T * self._survivorship
        return ratio(shares, shares.sum(axis=0), 0.0)

    def advance(self, state: Floats) -> Floats:
        following = np.zeros_like(state)
        for target, source, chance in self._rounds:
            following[target] += state[source] * chance
        following[self._newborn] = (state * self._fecundity).sum(axis=0) * self._survivorship[self._newborn]
        return following

    def run(
        self,
        days: int,
        additions: Mapping[int, Callable[[Floats], None]],
        survival: Callable[[int, Floats], Floats],
        prey: Floats,
        columns: int | None = None,
    ) -> Course:
        """Project the population step by step for so many days.

        `additions` add to the state at their steps. `survival` gives a day's share spared by stage.
        """
        state = np.zeros((len(self.age), columns or self.columns))
        stages = np.empty((days + 1, len(self.in_stage), state.shape[1]))
        capacity = np.empty(((days + 1) * self.per_day, state.shape[1]))
        with np.errstate(over="ignore", invalid="ignore"):
            for step in range(len(capacity)):
                day, part = divmod(step, self.per_day)
                if step in additions:
                    additions[step](state)
                if part == 0:
                    stages[day] = self.in_stage @ state
                    spared = survival(day, stages[day])
                    if (spared < 1).any():
                        state *= spared[self.stage, None]
                        stages[day] *= spared[:, None]
                capacity[step] = (state * prey).sum(axis=0)
                state = self.advance(state)
            eaten = np.cumsum(capacity, axis=0)[self.per_day - 1 :: self.per_day] / self.per_day
        return Course(stages, capacity[:: self.per_day], eaten)
