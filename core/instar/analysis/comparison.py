"""Pairwise tests between groups: treatments, the stages of one cohort, or its sexes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from math import sqrt

import numpy as np

from instar.analysis.letters import assign_letters
from instar.analysis.resampling import NOISE, percentile_interval
from instar.analysis.results import Result
from instar.arrays import Floats
from instar.settings import Settings


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    mean: float
    se: float
    n: int
    resamples: Floats | None = None


@dataclass(frozen=True)
class Difference:
    """a − b, with its interval and two-sided P."""

    a: str
    b: str
    difference: float
    low: float
    high: float
    p: float
    statistic: float | None = None  # t, or Tukey's q


@dataclass(frozen=True)
class Comparison:
    pairs: tuple[Difference, ...]
    letters: dict[str, str]


def group_of(result: Result, key: str, name: str | None = None) -> Group | None:
    """None when the result has no such parameter, or no standard error for it."""
    estimate = result.parameters.get(key)
    if estimate is None or estimate.value is None or estimate.se is None:
        return None
    return Group(
        name or result.name, estimate.value, estimate.se, estimate.n or result.n, result.resamples[key]
    )


def compare(candidates: Sequence[Group | None], settings: Settings) -> Comparison:
    groups = [group for group in candidates if group is not None and group.n > 1]
    if len(groups) < 2:
        return Comparison((), {})
    test, confidence = settings.test_used, settings.confidence
    if test == "tukey":
        pairs = _tukey_kramer(groups, confidence)
    else:
        between = student_t if test == "t" else _paired_bootstrap
        pairs = [between(a, b, confidence) for a, b in combinations(groups, 2)]
        pairs = _holm(pairs) if settings.holm else pairs
    differing = {frozenset((pair.a, pair.b)) for pair in pairs if pair.p < 1 - confidence - NOISE}
    ranked = [group.name for group in sorted(groups, key=lambda group: (-group.mean, group.name))]
    return Comparison(tuple(pairs), assign_letters(ranked, differing))


def _gap(a: Group, b: Group) -> float:
    gap = a.mean - b.mean
    return gap if abs(gap) > NOISE * abs(a.mean) else 0.0


def _paired_bootstrap(a: Group, b: Group, confidence: float) -> Difference:
    assert a.resamples is not None and b.resamples is not None
    differences = a.resamples - b.resamples
    differences = differences[~np.isnan(differences)]
    if not len(differences):
        return Difference(a.name, b.name, _gap(a, b), _gap(a, b), _gap(a, b), 1.0)
    differences[np.abs(differences) <= NOISE * abs(a.mean)] = 0.0
    tail = min(np.count_nonzero(differences <= 0), np.count_nonzero(differences >= 0))
    p = min(1.0, 2 * (int(tail) + 1) / (len(differences) + 1))  # the data count too, so it is never 0
    return Difference(a.name, b.name, _gap(a, b), *percentile_interval(differences, confidence), p)


def _pooled_variance(groups: Sequence[Group]) -> tuple[float, int]:
    freedom = sum(group.n - 1 for group in groups)
    return sum((group.n - 1) * group.n * group.se**2 for group in groups) / freedom, freedom


def student_t(a: Group, b: Group, confidence: float = 0.95) -> Difference:
    from scipy.special import stdtr, stdtrit

    variance, freedom = _pooled_variance([a, b])
    gap, se = _gap(a, b), sqrt(variance * (1 / a.n + 1 / b.n))
    if se == 0:
        return Difference(a.name, b.name, gap, gap, gap, float(gap == 0))
    margin = float(stdtrit(freedom, (1 + confidence) / 2)) * se
    p = 2 * float(stdtr(freedom, -abs(gap) / se))
    return Difference(a.name, b.name, gap, gap - margin, gap + margin, p, abs(gap) / se)


def _tukey_kramer(groups: Sequence[Group], confidence: float) -> list[Difference]:
    from scipy.stats import studentized_range

    variance, freedom = _pooled_variance(groups)
    critical = _critical_range(confidence, len(groups), freedom)
    pairs = []
    for a, b in combinations(groups, 2):
        gap, se = _gap(a, b), sqrt(variance / 2 * (1 / a.n + 1 / b.n))
        q = abs(gap) / se if se else None
        p = float(gap == 0) if q is None else float(studentized_range.sf(q, len(groups), freedom))
        pairs.append(Difference(a.name, b.name, gap, gap - critical * se, gap + critical * se, p, q))
    return pairs


@cache
def _critical_range(confidence: float, groups: int, freedom: int) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.ppf(confidence, groups, freedom))


def _holm(pairs: Sequence[Difference]) -> list[Difference]:
    adjusted, highest = list(pairs), 0.0
    for rank, index in enumerate(sorted(range(len(pairs)), key=lambda index: pairs[index].p)):
        highest = max(highest, min(1.0, (len(pairs) - rank) * pairs[index].p))
        adjusted[index] = replace(pairs[index], p=highest)
    return adjusted
