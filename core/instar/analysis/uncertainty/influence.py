"""What each individual or cage does to a result, found by leaving it out."""

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary, proxy

import numpy as np

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.two_sex_model import Measure, TwoSexModel
from instar.arrays import NOISE, Floats, Mask
from instar.process_settings import one_thread

_BLOCK = 500


class Schedules(NamedTuple):
    """A row for each unit, whose mean is the cohort's schedule. With whole lives, they are the lives."""

    ages: Floats  # in days
    steps: Floats  # the days that each age lasts
    births: Floats
    living: Floats
    eaten: Floats
    mothers: Mask


class Influence:
    def __init__(self, model: TwoSexModel) -> None:
        self._model, self._records = proxy(model), model.records  # so that the model can be freed
        self._rows = {parameter.key: row for row, parameter in enumerate(model.estimated)}

    def _left_out(self, measure: Measure) -> Floats:
        units = self._records.units
        blocks = (1 - np.eye(min(_BLOCK, units - first), units, first) for first in range(0, units, _BLOCK))
        with one_thread():
            return np.hstack([self._model.nearby(measure, draws) for draws in blocks])

    @cached_property
    def values(self) -> Floats:
        """Return the estimated parameters (rows) with each unit (columns) left out in turn."""
        return self._left_out(lambda model, draws: model.evaluate(draws))

    def _units_of(self, rows: Mask) -> Mask:
        return np.bincount(self._records.unit, rows, self._records.units) > 0

    @cached_property
    def mothers(self) -> Mask:
        records = self._records
        return self._units_of(
            np.zeros(records.size, bool) if records.eggs is None else records.total_eggs > 0
        )

    def members(self, parameter: Parameter) -> Mask:
        among = self._model.among.get(parameter.key, True)
        return self._units_of(among & (self._model.weights > 0))

    def rests_on(self, parameter: Parameter) -> int:
        units, start = (
            int((self.mothers if parameter.of_mothers else self.members(parameter)).sum()),
            self._records.start,
        )
        return min(units, start.females) if start.preadult_n and parameter.of_growth else units

    def _matters(self, parameter: Parameter, value: float) -> Mask:
        moves = np.abs(self.values[self._rows[parameter.key]] - value) > 1e3 * NOISE * abs(value)
        return np.asarray(self.members(parameter) | moves)

    def error(self, parameter: Parameter, value: float) -> float:
        """Return a parameter's jackknife standard error.

        It is taken over the units that the parameter rests on, within each set that is resampled apart.
        """
        edges = np.cumsum(self._records.strata)[:-1]
        values, matters = self.values[self._rows[parameter.key]], self._matters(parameter, value)
        parts = (
            part[own] for part, own in zip(np.split(values, edges), np.split(matters, edges), strict=True)
        )
        return float(np.sqrt(sum((len(part) - 1) * part.var() for part in parts if len(part) > 1)))

    def own_values(self, parameter: Parameter, value: float) -> Floats:
        """Return the pseudo-values of the units that a parameter rests on.

        For a plain mean, they are the individuals' own values.
        """
        without = self.values[self._rows[parameter.key]][self._matters(parameter, value)]
        without = np.where(np.isnan(without), value, without)
        return value + (len(without) - 1) * (without.mean() - without)

    @cached_property
    def schedules(self) -> Schedules:
        records = self._records
        # Room for any pace of the females, and for any immature to go on as any adult.
        ages = int(records.preadult.max() + records.lifespan.max()) + 2

        def measure(model: TwoSexModel, draws: Floats) -> Floats:
            weights, shares = model.weigh(draws)
            table = model.tabulate(weights, full=False)
            runs = (model.births(table, draws) * shares, table.by_age(), table.by_age("prey"))
            return np.vstack([np.pad(run, ((0, ages - len(run)), (0, 0))) for run in runs])

        # Of adults alone, the males have no part in growth.
        units = self._units_of(records.female | records.born.any())
        whole = measure(self._model, np.ones((1, records.units)))
        without = self._left_out(measure)[:, units]
        own = whole + (units.sum() - 1) * (without.mean(axis=1, keepdims=True) - without)
        births, living, eaten = np.where(np.abs(own) > 1e-8, own, 0).reshape(3, ages, -1).transpose(0, 2, 1)
        lived = living.any(axis=0)
        days = self._model.delay + np.flatnonzero(lived) * records.step
        runs = (births[:, lived], living[:, lived], eaten[:, lived])
        return Schedules(days, np.full(len(days), records.step), *runs, self.mothers[units])


_KNOWN: WeakKeyDictionary[TwoSexModel, Influence] = WeakKeyDictionary()


def influence_of(model: TwoSexModel) -> Influence:
    if model not in _KNOWN:
        _KNOWN[model] = Influence(model)
    return _KNOWN[model]
