"""The tests of one pair of groups. A new one is a function and an entry in TESTS."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import comb, inf, isfinite, sqrt

import numpy as np

from instar.analysis.comparing import permutation, studentized_range
from instar.analysis.life_table.results import Result
from instar.analysis.uncertainty import cautions
from instar.analysis.uncertainty.influence import influence_of
from instar.analysis.uncertainty.intervals import Interval, percentile_interval, t_quantile
from instar.arrays import NOISE, Floats
from instar.settings import Settings


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    mean: float
    se: float
    n: int
    result: Result | None = None  # which the tests that resample need
    key: str = ""

    def minus(self, other: "Group") -> float:
        gap = self.mean - other.mean
        return gap if abs(gap) > NOISE * abs(self.mean) else 0.0

    @property
    def is_few(self) -> bool:
        return ((self.result and self.result[self.key].rests_on) or self.n) < cautions.ENOUGH

    def can_be_dealt_with(self, other: "Group") -> bool:
        """Tell whether a permutation test may swap the units of two groups.

        A cage's mean varies far less than one insect does, so the two cannot change places.
        """
        results = [result for result in (self.result, other.result) if result]
        is_typed = any(
            result.model.records.start.preadult_n and result.definitions[self.key].of_growth
            for result in results
        )
        return len({result.cohort.design.drawn for result in results}) < 2 and not is_typed

    @cached_property
    def resamples(self) -> Floats:
        assert self.result is not None
        values = self.result.resamples[self.key]
        never_doubles = self.key == "DT" and self.result[self.key].undefined
        return np.where(np.isnan(values), inf, values) if never_doubles else values

    @cached_property
    def within_a_tie(self) -> tuple[Floats, Floats]:
        return self.resamples - NOISE * abs(self.mean), self.resamples + NOISE * abs(self.mean)

    def free_memory(self) -> None:
        for name in ("resamples", "within_a_tie"):
            vars(self).pop(name, None)

    @cached_property
    def own_values(self) -> Floats:
        assert self.result is not None
        return influence_of(self.result.model).own_values(self.result.definitions[self.key], self.mean)


@dataclass(frozen=True)
class Outcome:
    p: float
    interval: Callable[[], Interval]
    statistic: float | None = None
    least_p: float = 0.0  # that groups of these sizes allow


def _paired_bootstrap(a: Group, b: Group, _: Sequence[Group], settings: Settings) -> Outcome:
    tie = NOISE * abs(a.mean)

    def differences() -> Floats:
        with np.errstate(invalid="ignore"):
            return a.resamples - b.resamples

    def interval() -> Interval:
        found = differences() if a.se or b.se else np.zeros(0)
        defined = found if whole else found[~np.isnan(found)]
        if not len(defined):
            return a.minus(b), a.minus(b)
        with np.errstate(invalid="ignore"):
            low, high = (
                0.0 if abs(end) <= tie else end for end in percentile_interval(defined, settings.confidence)
            )
        return low, high

    whole = a.result and b.result and not (a.result[a.key].undefined or b.result[b.key].undefined)
    if whole:
        total, (least, most), theirs = len(a.resamples), a.within_a_tie, b.resamples
        below = above = np.count_nonzero(least <= theirs if a.mean > b.mean else most >= theirs)
        if 2 * below > total:  # only then can the other side be the smaller
            above = np.count_nonzero(most >= theirs if a.mean > b.mean else least <= theirs)
    else:
        found = differences()
        below, above = np.count_nonzero(found <= tie), np.count_nonzero(found >= -tie)
        total = len(found) - int(np.count_nonzero(np.isnan(found)))
    # The data count too, so that P is never 0.
    return Outcome(min(1.0, 2 * (int(min(below, above)) + 1) / (int(total) + 1)), interval)


def _permutation(a: Group, b: Group, groups: Sequence[Group], settings: Settings) -> Outcome:
    assert a.result is not None and b.result is not None
    if not a.can_be_dealt_with(b):
        return _by_t(_apart, a, b, groups, settings)
    parameter = a.result.definitions[a.key]
    if parameter.of_growth:
        found = permutation.of_growth(a.result, b.result)
        own, tested, least = found[a.key], found[parameter.follows or a.key], 0.0
    else:
        own = tested = permutation.of_values(a.own_values, b.own_values, settings)
        sizes = len(a.own_values), len(b.own_values)
        least = (1 + (sizes[0] == sizes[1])) / min(comb(sum(sizes), sizes[0]), 10**9)
    margin = permutation.Permuted(0, own.se, tested.others).margin(settings.confidence)
    statistic = tested.observed if isfinite(tested.observed) else None
    return Outcome(tested.p, lambda: (a.minus(b) - margin, a.minus(b) + margin), statistic, least)


def _pooled(a: Group, b: Group, groups: Sequence[Group]) -> tuple[float, float]:
    """Return the standard error of a − b from all groups' pooled variance, and its degrees of freedom."""
    freedom = sum(group.n - 1 for group in groups)
    variance = sum((group.n - 1) * group.n * group.se**2 for group in groups) / freedom
    return sqrt(variance * (1 / a.n + 1 / b.n)), freedom


def _apart(a: Group, b: Group, _: Sequence[Group]) -> tuple[float, float]:
    """Return the standard error of a − b and its degrees of freedom, after Welch and Satterthwaite."""
    variance = a.se**2 + b.se**2
    return sqrt(variance), variance and variance**2 / (a.se**4 / (a.n - 1) + b.se**4 / (b.n - 1))


_Error = Callable[[Group, Group, Sequence[Group]], tuple[float, float]]


def _by_t(error: _Error, a: Group, b: Group, _: Sequence[Group], settings: Settings) -> Outcome:
    from scipy.special import stdtr

    gap, (se, freedom) = a.minus(b), error(a, b, (a, b))
    if not se:
        return Outcome(float(gap == 0), lambda: (gap, gap))
    margin = t_quantile(freedom, settings.confidence) * se
    return Outcome(
        2 * float(stdtr(freedom, -abs(gap) / se)), lambda: (gap - margin, gap + margin), abs(gap) / se
    )


def _by_range(error: _Error, a: Group, b: Group, groups: Sequence[Group], settings: Settings) -> Outcome:
    gap, (se, freedom) = a.minus(b), error(a, b, groups)
    if not se:
        return Outcome(float(gap == 0), lambda: (gap, gap))

    def interval() -> Interval:
        margin = studentized_range.critical(settings.confidence, len(groups), freedom) * se / sqrt(2)
        return gap - margin, gap + margin

    q = abs(gap) / se * sqrt(2)
    return Outcome(studentized_range.tail(q, len(groups), freedom), interval, q)


TESTS: dict[str, Callable[[Group, Group, Sequence[Group], Settings], Outcome]] = {
    "bootstrap": _paired_bootstrap,
    "permutation": _permutation,
    "t": partial(_by_t, _pooled),
    "welch": partial(_by_t, _apart),
    "tukey": partial(_by_range, _pooled),
    "games-howell": partial(_by_range, _apart),
}
