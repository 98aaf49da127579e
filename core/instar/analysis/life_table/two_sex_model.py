"""The life table as a function of a weight per individual.

All ones give the estimate, multinomial counts a bootstrap resample, and one zero a jackknife sample.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from instar.analysis.life_table.arrays import LifeTableArrays
from instar.analysis.life_table.building_arrays import Tabulator
from instar.analysis.life_table.growth import Growth, GrowthEstimator
from instar.analysis.life_table.parameters import Parameter, missing_data, parameters_of
from instar.analysis.life_table.timeline import Timeline
from instar.arrays import Floats, Ints, Mask, distinct_rows

Measure = Callable[["TwoSexModel", Floats], Floats]  # of a model and draws, with a column for each draw


class TwoSexModel:
    # The weights in a block of resamples. More would take more memory, and fewer keep threads waiting.
    block_weights = 600_000

    def __init__(self, timeline: Timeline, both_sexes: bool = True) -> None:
        self.records = timeline  # as observed
        self.table = timeline  # as the life table sees them
        self.parameters = parameters_of(
            timeline.stages[:-2],
            timeline.groups,
            timeline.prey is not None,
            both_sexes,
            timeline.measure_units,
        )
        usable = [parameter for parameter in self.parameters if not missing_data(parameter, timeline)]
        self._of_growth = [parameter for parameter in usable if parameter.of_growth]
        self._means = [parameter for parameter in usable if parameter.mean]
        self.estimated: tuple[Parameter, ...] = (*self._of_growth, *self._means)

        sums = [parameter.sums(timeline) for parameter in self._means]
        self.among = {parameter.key: other.among for parameter, other in zip(self._means, sums, strict=True)}
        tops = np.array([other.top * other.among for other in sums], dtype=float).reshape(
            len(sums), timeline.size
        )
        bottoms = np.reshape([other.bottom * other.among for other in sums], tops.shape)
        # What each individual adds to each distinct sum, and the two sums that each mean divides.
        self.terms, places = distinct_rows(np.vstack([tops, bottoms]))
        self.quotients = dict(
            zip((parameter.key for parameter in self._means), places.reshape(2, -1).T.tolist(), strict=True)
        )
        weights, shares = self.weigh(np.ones((1, timeline.units)))
        self.weights, self.egg_share = weights[0], float(shares[0])
        self._prepare_growth()

    def _prepare_growth(self) -> None:
        self._estimator = GrowthEstimator(self.table, self.weights)

    def weigh(self, draws: Floats) -> tuple[Floats, Floats]:
        """Return the table's weights for drawn individuals, and the share of their eggs that counts."""
        records = self.records
        return draws if records.rows_are_units else draws[:, records.unit] * records.share, np.ones(
            len(draws)
        )

    @property
    def size(self) -> float:
        """Return N, the size of the cohort that was followed from birth, or else the number of adults."""
        return float(self.weights[self._tabulated()].sum())

    def n_of(self, parameter: Parameter) -> int:
        """Count the individuals that a mean is taken over."""
        return round(self.weights @ self.among[parameter.key])

    def _tabulated(self) -> Mask:
        return self.weights > 0

    @cached_property
    def _tabulator(self) -> Tabulator:
        return Tabulator(self.table, self._tabulated())

    def tabulate(self, weights: Floats, full: bool = True) -> LifeTableArrays:
        """Build the age-stage table of s, f and P for each row of weights.

        Its eggs are not yet cut to the share that counts.
        """
        return self._tabulator(weights, full)

    @cached_property
    def whole(self) -> LifeTableArrays:
        return self.tabulate(self.weights[None]).with_eggs_times(self.egg_share)

    def stage_prey(self, table: LifeTableArrays, weights: Floats) -> tuple[Floats, Floats]:
        """Return the prey taken and the days lived, by stage and weighting."""
        stages = range(len(self.table.stages))
        return np.array([table.total([stage], "prey") for stage in stages]), np.array(
            [table.days([stage]) for stage in stages]
        )

    def cut_short(self) -> set[int]:
        """Find the stages in which the table stops before every individual has died."""
        return self._tabulator.cut_short() if self.table.lost.any() else set()

    def alike(self, draws: Floats) -> Iterator[tuple[Ints, "TwoSexModel"]]:
        """Yield each set of rows of `draws` whose tables have the same cells, with the model for them."""
        yield np.arange(len(draws)), self

    def nearby(self, measure: Measure, draws: Floats) -> Floats:
        """Evaluate `measure` for draws that differ little from the whole cohort, as the jackknife's do."""
        return measure(self, draws)

    @property
    def delay(self) -> float:
        """Return the age, in days, at which the table begins."""
        return 0.0

    def births(self, table: LifeTableArrays, draws: Floats) -> Floats:
        """Return the offspring per newborn at each age."""
        return table.by_age("eggs")

    def _growth(self, weights: Floats, shares: Floats) -> Iterator[tuple[slice | Ints, Growth]]:
        yield slice(None), self._estimator.evaluate(weights)

    def evaluate(self, draws: Floats, out: Floats | None = None) -> Floats:
        """Work out the `estimated` parameters (rows) for each draw (columns), with NaN where undefined."""
        values = np.empty((len(self.estimated), len(draws))) if out is None else out
        weights, shares = self.weigh(draws)
        self.put_rates(values, weights, shares)
        self._put_means(values, weights, shares)
        return values

    @property
    def means_are_sums(self) -> bool:
        """Tell whether each mean is one sum of `terms` over another, with whole individuals."""
        return type(self) is TwoSexModel and bool((self.records.share == 1).all())

    def put_rates(self, values: Floats, weights: Floats, shares: Floats) -> None:
        """Fill the first rows of `values` with the parameters that are not means, such as r and R0."""
        values[: len(self._of_growth)] = np.nan
        for columns, growth in self._growth(weights, shares) if self._of_growth else ():
            self._put_growth(values, columns, growth)

    def _put_growth(self, values: Floats, columns: slice | Ints, growth: Growth) -> None:
        for row, parameter in enumerate(self._of_growth):
            assert parameter.of_growth
            values[row, columns] = parameter.of_growth(growth)

    def _put_means(self, values: Floats, weights: Floats, shares: Floats) -> None:
        sums = self.terms @ weights.T
        for parameter, row in zip(self._means, values[len(self._of_growth) :], strict=True):
            top, bottom = self.quotients[parameter.key]
            with np.errstate(invalid="ignore"):  # with nobody to divide among, both sums are 0
                np.divide(sums[top], sums[bottom], out=row)
            if parameter.counts_offspring:
                row *= shares
