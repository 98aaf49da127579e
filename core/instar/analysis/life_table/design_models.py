"""The models of experiments in which not every life is known from birth to death."""

from dataclasses import replace

import numpy as np

from instar.analysis.life_table.arrays import LifeTableArrays, joined
from instar.analysis.life_table.building_arrays import Tabulator
from instar.analysis.life_table.growth import Growth, ScheduleEstimator
from instar.analysis.life_table.timeline import Timeline
from instar.analysis.life_table.two_sex_model import TwoSexModel
from instar.analysis.life_table.typed_preadults import TypedStart
from instar.arrays import Floats, Mask, ratio
from instar.cohort import ADULT


class CensoredModel(TwoSexModel):
    """Its population parameters, and the means that cover whole lives, come from the table."""

    block_weights = 300_000  # its tables are large, and larger blocks no longer fit the processor's cache

    def _prepare_growth(self) -> None:
        births = self.births(self.whole, np.ones((1, self.records.units)))
        self._schedules = ScheduleEstimator(births[:, 0], self.records.step, self.delay)

    def _growth_of(self, table: LifeTableArrays, draws: Floats) -> Growth:
        eaten = table.by_age("prey") if self.records.prey is not None else None
        return self._schedules.evaluate(self.births(table, draws), table.by_age(), eaten)

    def evaluate(self, draws: Floats, out: Floats | None = None) -> Floats:
        values = np.empty((len(self.estimated), len(draws))) if out is None else out
        weights, shares = self.weigh(draws)
        table = self.tabulate(weights, full=False)
        self._put_means(values, weights, shares)
        if self._of_growth:
            self._put_growth(values, slice(None), self._growth_of(table, draws))
        for row, parameter in enumerate(self.estimated):
            if (found := parameter.from_table(table, self.records)) is not None:
                values[row] = found
        rows = {parameter.key: row for row, parameter in enumerate(self.estimated)}
        for parameter in (parameter for parameter in self.estimated if parameter.quotient):
            values[rows[parameter.key]] = ratio(*(values[rows[key]] for key in parameter.quotient))
        return values


class AdultsModel(CensoredModel):
    """Ages count from emergence. What came before it is typed."""

    def __init__(self, timeline: Timeline) -> None:
        self._start = TypedStart(timeline.start)
        super().__init__(timeline)

    @property
    def delay(self) -> float:
        return self.records.start.preadult or 0.0

    def females_per_egg(self, draws: Floats) -> Floats | float:
        """Return the share of the counted eggs that become adult females.

        The typed survival counts from laying. Of the eggs that hatched, a larger share survives.
        """
        records, share = self.records, self._start.share_of_females(draws)
        if records.eggs is None or records.laid is None or np.array_equal(records.eggs, records.laid):
            return share
        weights = self.weigh(draws)[0]
        return share * ratio(weights @ records.laid.sum(axis=1), weights @ records.total_eggs, 0.0)

    def births(self, table: LifeTableArrays, draws: Floats) -> Floats:
        females = table.entering([self.records.immature])
        return table.by_age("eggs") * ratio(self.females_per_egg(draws), females, 0.0)

    def _growth_of(self, table: LifeTableArrays, draws: Floats) -> Growth:
        growth = super()._growth_of(table, draws)
        if self._start.extra_days.any():
            births, shares = self.births(table, draws), self._start.shares_by_time(draws)
            growth = self._schedules.staggered(growth, births, shares, self._start.extra_days)
        return replace(growth, R0=np.where(table.entering([self.records.immature]) > 0, growth.R0, np.nan))


class SeparateModel(CensoredModel):
    """The immatures and the adults are two cohorts."""

    def __init__(self, timeline: Timeline) -> None:
        self._adults = Tabulator(timeline, ~timeline.born)
        super().__init__(timeline)

    def _tabulated(self) -> Mask:
        return self.records.born

    def tabulate(self, weights: Floats, full: bool = True) -> LifeTableArrays:
        return joined(
            super().tabulate(weights, full), self._adults(weights, full), self.records.columns(ADULT)
        )

    def cut_short(self) -> set[int]:
        unfollowed = {
            stage
            for stage in self.records.columns(ADULT)
            if stage in self.whole.blocks and not self.records.entered[:, stage].any()
        }
        return super().cut_short() | self._adults.cut_short() | unfollowed

    def evaluate(self, draws: Floats, out: Floats | None = None) -> Floats:
        values = super().evaluate(draws, out)
        rows = {parameter.key: row for row, parameter in enumerate(self.estimated)}
        for parameter in (parameter for parameter in self.estimated if parameter.parts):
            # Where the immatures were not sexed, the time of all stands for that of the females.
            keys = (
                key.removeprefix("female_") if "sexes" in self.records.lacks else key
                for key in parameter.parts
            )
            values[rows[parameter.key]] = values[[rows[key] for key in keys]].sum(axis=0)
        return values


def model_of(timeline: Timeline) -> TwoSexModel:
    if not timeline.born.any():
        return AdultsModel(timeline)
    if not timeline.born.all():
        return SeparateModel(timeline)
    return CensoredModel(timeline) if timeline.lost.any() else TwoSexModel(timeline)
