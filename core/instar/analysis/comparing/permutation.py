"""The studentized permutation test: the individuals are dealt anew, and (a − b) / SE is worked out again."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from functools import lru_cache
from itertools import combinations
from math import comb, floor, inf
from weakref import WeakKeyDictionary

import numpy as np

from instar.analysis.life_table.growth import Growth, discounts, solve_rate
from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Result
from instar.analysis.uncertainty.influence import Influence, Schedules, influence_of
from instar.arrays import Floats, Mask, ratio
from instar.process_settings import one_thread
from instar.settings import Settings

MOST = 4_999
_CELLS = 100_000  # in a block of deals
_TIE = 1e-7


@dataclass(frozen=True)
class Permuted:
    observed: float  # |t|
    se: float
    others: Floats  # |t| of each deal that has one, sorted; the data's own is among them

    @property
    def p(self) -> float:
        return float(1 - np.searchsorted(self.others, self.observed * (1 - _TIE)) / len(self.others))

    @property
    def least_p(self) -> float:
        return float(1 - np.searchsorted(self.others, self.others[-1] * (1 - _TIE)) / len(self.others))

    def margin(self, confidence: float) -> float:
        if self.least_p >= 1 - confidence:
            return inf
        critical = self.others[min(floor(confidence * len(self.others) + _TIE), len(self.others) - 1)]
        return float(critical * self.se) if critical < inf else inf


def permutations_of(settings: Settings) -> int:
    return min(settings.resamples, MOST)


@lru_cache(maxsize=16)
def _deals(size: int, first: int, most: int, seed: int) -> Mask:
    """Mark the units that go to the first group, of size `first`, in each permutation.

    Every permutation is listed if there are few. Row 0 is the data's own.
    """
    own = np.arange(size) < first
    if comb(size, first) > most + 1:
        dealt = np.random.default_rng([seed, size, first]).permuted(np.tile(own, (most, 1)), axis=1)
        return np.vstack([own, dealt])
    deals = np.zeros((comb(size, first), size), dtype=bool)
    np.put_along_axis(deals, np.array(list(combinations(range(size), first))), True, axis=1)
    return deals


def _blocks(sizes: Sequence[int], settings: Settings) -> Iterator[Floats]:
    deals = _deals(sum(sizes), sizes[0], permutations_of(settings), settings.seed)
    block = max(_CELLS // sum(sizes), 50)
    return (deals[first : first + block].astype(float) for first in range(0, len(deals), block))


def _permuted(gaps: Floats, variances: Floats, scale: float) -> Permuted:
    gaps = np.where(np.abs(gaps) <= _TIE * scale, 0, np.abs(gaps))
    errors = np.sqrt(np.where(variances <= (_TIE * scale) ** 2, 0, variances))
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.where(gaps == 0, 0, gaps / errors)
    if np.isnan(t[0]):
        return Permuted(0.0, inf, np.zeros(1))
    return Permuted(float(t[0]), float(errors[0]), np.sort(t[~np.isnan(t)]))


def of_values(a: Floats, b: Floats, settings: Settings) -> Permuted:
    """Test two groups of values by permutation, with Welch's t.

    Neither the order of the groups nor that of their rows changes the deals.
    """
    groups = sorted((np.sort(a), np.sort(b)), key=lambda group: (len(group), group.round(9).tolist()))
    values, sizes = np.concatenate(groups), np.array([len(group) for group in groups])[:, None]
    scale, centred = float(np.abs(values).max()), values - values.mean()
    powers = np.column_stack([centred, centred**2])
    first = np.vstack([deals @ powers for deals in _blocks(sizes[:, 0].tolist(), settings)])
    sums, squares = np.array([first, powers.sum(axis=0) - first]).transpose(2, 0, 1)
    variances = (squares - sums**2 / sizes) / (sizes * (sizes - 1))
    return _permuted(np.subtract(*sums / sizes), variances.sum(axis=0), scale)


_KNOWN: WeakKeyDictionary[Influence, WeakKeyDictionary[Influence, dict[str, Permuted]]] = WeakKeyDictionary()


def of_growth(a: Result, b: Result) -> dict[str, Permuted]:
    """Test every population parameter at once, by key."""
    a, b = sorted((a, b), key=lambda result: (result.model.records.units, result.cohort.stream_name))
    first, second = influence_of(a.model), influence_of(b.model)
    known = _KNOWN.setdefault(first, WeakKeyDictionary())
    if second not in known:
        parameters = [
            parameter
            for parameter in a.model.estimated
            if parameter.of_growth and None not in (a.value(parameter.key), b.value(parameter.key))
        ]
        sizes = [len(influence.schedules.mothers) for influence in (first, second)]
        pool = _pooled(first.schedules, second.schedules)
        with one_thread(), np.errstate(all="ignore"):
            blocks = [
                [_estimates(group, pool, parameters) for group in (deals, 1 - deals)]
                for deals in _blocks(sizes, a.settings)
            ]
        of_first, of_second = (np.concatenate(side, axis=2) for side in zip(*blocks, strict=True))
        known[second] = {
            parameter.key: _permuted(x[0] - y[0], x[1] + y[1], abs(a.value(parameter.key) or 0))
            for parameter, x, y in zip(parameters, of_first, of_second, strict=True)
        }
    return known[second]


def _pooled(*groups: Schedules) -> Schedules:
    cells = np.vstack([np.column_stack([schedules.ages, schedules.steps]) for schedules in groups])
    distinct, columns = np.unique(cells.round(9), axis=0, return_inverse=True)
    parts = []
    for other, own in zip(groups, np.split(columns.ravel(), [len(groups[0].ages)]), strict=True):
        runs = np.zeros((3, len(other.mothers), len(distinct)))
        order = np.lexsort([run.sum(axis=1).round(6) for run in (other.eaten, other.living, other.births)])
        runs[:, :, own] = other.births[order], other.living[order], other.eaten[order]
        parts.append((runs, other.mothers[order]))
    births, living, eaten = np.concatenate([runs for runs, _ in parts], axis=1)
    return Schedules(
        distinct[:, 0],
        distinct[:, 1],
        births,
        living,
        eaten,
        np.concatenate([mothers for _, mothers in parts]),
    )


def _estimates(members: Floats, pool: Schedules, parameters: Sequence[Parameter]) -> Floats:
    """Return each deal's estimates, as parameters × (value, delta-method variance) × deals."""
    size = members[0].sum()
    growth, influences = _linearised(members / size, pool)
    fields = np.array(astuple(growth))
    influences = (np.nan_to_num(influences, copy=False) * members).transpose(1, 0, 2)
    covariances = influences @ influences.transpose(0, 2, 1) / (size * (size - 1))
    nudges = 1e-7 * (np.abs(np.nan_to_num(fields)) + 1e-3)
    nudged = [Growth(*fields + nudges * only[:, None]) for only in np.eye(len(fields))]
    found = []
    for parameter in parameters:
        assert parameter.of_growth
        value = parameter.of_growth(growth)
        slopes = np.array([parameter.of_growth(growth) - value for growth in nudged]) / nudges
        if parameter.of_mothers == "only":
            value = np.where(members @ pool.mothers > 1, value, np.nan)
        found.append((value, np.einsum("ib,bij,jb->b", slopes, covariances, slopes)))
    return np.array(found)


def _linearised(shares: Floats, pool: Schedules) -> tuple[Growth, Floats]:
    """Return each deal's parameters, and each unit's influence on them as fields × deals × units."""
    births, living, eaten = (np.maximum(shares @ run, 0) for run in (pool.births, pool.living, pool.eaten))
    laying, times = pool.births.any(axis=0), pool.ages + pool.steps
    R0, C0, r = births.sum(axis=1), eaten.sum(axis=1), np.full(len(shares), np.nan)
    if (fertile := R0 > 0).any():
        r[fertile] = solve_rate(births[fertile][:, laying], times[laying])
    T = ratio(np.log(R0), r)
    discount = np.exp(np.minimum(-r[:, None] * times, 600))
    on_R0 = pool.births.sum(axis=1) - R0[:, None]
    on_r = (discount @ pool.births.T - 1) / ((discount * births) @ times)[:, None]
    on_T = (on_R0 / R0[:, None] - T[:, None] * on_r) / r[:, None]
    per_head = ratio(1, living, 0.0)
    on_GRR = per_head @ pool.births.T - (births * per_head**2) @ pool.living.T

    discount = discounts(r, pool.ages, living)
    discount /= ((discount * living) @ pool.steps)[:, None]
    psi = (discount * eaten).sum(axis=1)
    slope = (discount * (psi[:, None] * living * pool.steps - eaten)) @ pool.ages
    on_psi = discount @ pool.eaten.T - (psi[:, None] * discount * pool.steps) @ pool.living.T
    on_C0 = pool.eaten.sum(axis=1) - C0[:, None]
    growth = Growth(R0, (births * per_head).sum(axis=1), r, T, C0, psi)
    return growth, np.array([on_R0, on_GRR, on_r, on_T, on_C0, on_psi + slope[:, None] * on_r])
