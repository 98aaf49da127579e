"""The population parameters of many weightings of one cohort at once.

Every sum of the form Σ exp(−r t) × (eggs, prey or the living at age t) is expanded as a short series
about the whole cohort's r. Its coefficients are sums over individuals, so one matrix product gives them
for all weightings, and r is then the root of a short polynomial. A weighting whose r lies beyond the
series' reach is solved from its full schedule instead.
"""

from dataclasses import dataclass, replace

import numpy as np

from instar.analysis.life_table.timeline import Timeline
from instar.arrays import Floats, ratio

_TERMS, _REACH = 15, 1.7
# A polynomial that is exact at Chebyshev's points needs fewer terms than Taylor's series. With |z| ≤ 1.7 its
# relative error is below 7e-13. One of the points is 0, which stands for the whole cohort.
_POINTS = _REACH * np.sin(np.pi * np.arange(-(_TERMS // 2), _TERMS // 2 + 1) / _TERMS)


@dataclass(frozen=True)
class Growth:
    """One value per weighting, and NaN where it is undefined."""

    R0: Floats
    GRR: Floats
    r: Floats
    T: Floats
    C0: Floats
    psi: Floats


def solve_rate(births: Floats, times: Floats) -> Floats:
    """Solve Σ exp(−r t) births = 1 for r in each row. Every row must have some births.

    The logarithm of the sum is convex and falls with r, so Newton's method converges from anywhere.
    """
    rate = np.zeros(len(births))
    with np.errstate(divide="ignore"):
        logs = np.log(births)
    for _ in range(100):
        exponents = logs - rate[:, None] * times
        peak = exponents.max(axis=1)
        terms = np.exp(exponents - peak[:, None])
        total = terms.sum(axis=1)
        change = (np.log(total) + peak) * total / (terms @ times)
        rate += change
        if np.abs(change).max() < 1e-13:
            break
    return rate


def discounts(rate: Floats, times: Floats, living: Floats) -> Floats:
    """Return exp(−r t) for each rate, scaled so that none overflows, and 0 at ages without life."""
    exponents = np.where(living > 0, -rate[:, None] * times, -np.inf)
    return np.exp(exponents - exponents.max(axis=1, keepdims=True))


class _Series:
    """Σ_t discounted[i, t] exp(−δ t) = exp(−δ centre) Σ_k rows[k, i] (δ half_width)^k."""

    def __init__(self, discounted: Floats, times: Floats) -> None:
        self.centre = (times[0] + times[-1]) / 2
        self.half_width = max((times[-1] - times[0]) / 2, 1.0)
        exact = np.exp(np.outer(_POINTS, (self.centre - times) / self.half_width))
        self.rows = np.linalg.solve(np.vander(_POINTS, increasing=True), exact) @ discounted.T

    def root(self, coefficients: Floats) -> Floats:
        """Find the δ at which the sum is 1, by Newton's method, or NaN if the series cannot reach it."""
        slopes = coefficients[1:] * np.arange(1, _TERMS)[:, None]
        lean = self.centre / self.half_width
        value, slope, z = coefficients[0], coefficients[1], np.zeros(coefficients.shape[1])
        with np.errstate(divide="ignore", invalid="ignore"):
            for _ in range(8):
                change = (np.log(value) - lean * z) / (lean - slope / value)
                z = np.clip(z + change, -_REACH, _REACH)
                unsettled = np.abs(change) > 1e-7  # the error after a step is about its square
                if not np.any(unsettled & (np.abs(z) < _REACH)):
                    break
                value, slope = _polynomials(z, coefficients, slopes)
        return np.where(unsettled | (np.abs(z) >= _REACH), np.nan, z / self.half_width)


def _polynomials(z: Floats, *polynomials: Floats) -> list[Floats]:
    """Evaluate polynomials whose rows of coefficients begin with the constant, one column for each z.

    Horner's rule would take many small steps, and threads wait for each other at every step.
    """
    powers, known = np.empty((_TERMS, len(z))), 2
    powers[0], powers[1] = 1, z
    while known < _TERMS:
        more = min(known - 1, _TERMS - known)
        np.multiply(powers[1 : more + 1], powers[known - 1], out=powers[known : known + more])
        known += more
    return [np.einsum("kw,kw->w", rows, powers[: len(rows)]) for rows in polynomials]


class GrowthEstimator:
    def __init__(self, timeline: Timeline, weights: Floats, egg_share: float = 1.0) -> None:
        """Expand the series about the r of the whole cohort, which `weights` and `egg_share` describe."""
        self._timeline = timeline
        self._ages = np.arange(timeline.alive.shape[1]) * timeline.step
        self._alive = timeline.alive.astype(float)
        eggs = np.zeros_like(self._alive) if timeline.eggs is None else timeline.eggs
        laying_ages = np.flatnonzero(eggs.any(axis=0))
        self._mothers = np.flatnonzero(eggs.any(axis=1))
        self._eggs = eggs[np.ix_(self._mothers, laying_ages)]
        self._times = (laying_ages + 1) * timeline.step
        eaten = np.zeros(timeline.size) if timeline.prey is None else timeline.prey.sum(axis=1)
        self._totals = np.array([np.ones(timeline.size), eggs.sum(axis=1), eaten])
        self._rows = self._totals
        if len(self._mothers):
            self._expand(weights, egg_share, laying_ages)

    def _expand(self, weights: Floats, egg_share: float, laying_ages: np.ndarray) -> None:
        births = weights[self._mothers] @ self._eggs * egg_share / weights.sum()
        self._rate = float(solve_rate(births[None], self._times)[0]) if births.any() else 0.0
        self._births = _Series(self._eggs * np.exp(np.minimum(-self._rate * self._times, 600)), self._times)
        # For GRR, the ages between two deaths share a denominator, and can be added up first.
        _, starts = np.unique(-self._alive[:, laying_ages].sum(axis=0), return_index=True)
        self._mother_rows = np.vstack([self._births.rows, np.add.reduceat(self._eggs, starts, axis=1).T])
        self._alive_at_laying, rows = self._alive[:, laying_ages[starts]].T, [self._totals]
        if self._timeline.prey is not None:
            discount = discounts(np.array([self._rate]), self._ages, np.ones(1))
            self._living = _Series(self._alive * discount, self._ages)
            rows += [self._living.rows, _Series(self._timeline.prey * discount, self._ages).rows]
        self._rows = np.vstack(rows)

    def evaluate(self, weights: Floats, egg_share: Floats | float = 1.0) -> Growth:
        """Work out R0, GRR, r, T, C0 and ψ for each weighting.

        `weights` is weightings × individuals. Eggs are multiplied by `egg_share`.
        Whole weights may be float32, in which the living are counted exactly and twice as fast.
        """
        by_individual = weights.T.astype(float, copy=False)
        (size, eggs, eaten), of_all = np.split(self._rows @ by_individual, [len(self._totals)])
        per_egg = ratio(egg_share, size)
        R0, C0 = eggs * per_egg, ratio(eaten, size)
        undefined = np.full(len(weights), np.nan)
        if not len(self._mothers):
            return Growth(R0, R0, undefined, undefined, C0, undefined)
        mother_weights = by_individual[self._mothers].T
        of_mothers = self._mother_rows @ mother_weights.T
        laid, alive = of_mothers[_TERMS:], self._alive_at_laying.astype(weights.dtype) @ weights.T
        alive += 1e-30  # where nobody is alive nothing is laid, so this only keeps 0 / 0 away
        laid /= alive
        GRR = laid.sum(axis=0) * egg_share

        r = self._rate + self._births.root(of_mothers[:_TERMS] * per_egg)
        far = np.isnan(r) & (R0 > 0)
        if far.any():
            r[far] = solve_rate(mother_weights[far] @ self._eggs * per_egg[far, None], self._times)
        level = np.abs(R0 - 1) < 1e-12
        r[level] = 0.0
        T = ratio(np.log(np.where(R0 > 0, R0, np.nan)), r)
        T[level] = mother_weights[level] @ self._eggs @ self._times * per_egg[level]
        psi = undefined if self._timeline.prey is None else self._stable_rate(r, of_all, weights)
        return Growth(R0, GRR, r, T, C0, psi)

    def _stable_rate(self, r: Floats, coefficients: Floats, weights: Floats) -> Floats:
        z = (r - self._rate) * self._living.half_width
        living, prey = _polynomials(np.clip(z, -_REACH, _REACH), coefficients[:_TERMS], coefficients[_TERMS:])
        per_step = ratio(prey, living)
        far = (np.abs(z) > _REACH) | ((living < 1e-200) & ~np.isnan(r))
        if far.any():
            assert self._timeline.prey is not None
            alive = weights[far] @ self._alive
            discount = discounts(r[far], self._ages, alive)
            eaten = weights[far] @ self._timeline.prey
            per_step[far] = (discount * eaten).sum(axis=1) / (discount * alive).sum(axis=1)
        return per_step * self._timeline.per_day


class ScheduleEstimator:
    """The same from births, living and prey by age (rows), where those are no sums over individuals."""

    def __init__(self, births: Floats, step: float, delay: float = 0.0) -> None:
        """Expand the series about the r of the whole cohort, whose `births` are given.

        `delay` is the age, in days, at which the schedules begin.
        """
        laying = np.flatnonzero(births)
        self._step, self._laying = step, slice(laying[0], laying[-1] + 1) if len(laying) else slice(0)
        self._ages = np.arange(len(births)) * step
        self._times = delay + self._ages[self._laying] + step
        if len(laying):
            self._rate = float(solve_rate(births[None, self._laying], self._times)[0])
            self._births = _Series(np.diag(np.exp(np.minimum(-self._rate * self._times, 600))), self._times)
            self._living = _Series(
                np.diag(discounts(np.array([self._rate]), self._ages, np.ones(1))[0]), self._ages
            )

    def evaluate(self, births: Floats, living: Floats, eaten: Floats | None) -> Growth:
        R0, undefined = births.sum(axis=0), np.full(births.shape[1], np.nan)
        C0 = np.zeros(len(R0)) if eaten is None else eaten.sum(axis=0)
        if not len(self._times):
            return Growth(R0, R0, undefined, undefined, C0, undefined)
        births, alive = births[self._laying], living[self._laying] + 1e-300  # keeps 0 / 0 away
        GRR = np.divide(births, alive, out=alive).sum(axis=0)
        r = self._rate + self._births.root(self._births.rows @ births)
        if (far := np.isnan(r) & (R0 > 0)).any():
            r[far] = solve_rate(births[:, far].T, self._times)
        level = np.abs(R0 - 1) < 1e-12
        r[level] = 0.0
        T = ratio(np.log(np.where(R0 > 0, R0, np.nan)), r)
        T[level] = self._times @ births[:, level]
        return Growth(R0, GRR, r, T, C0, undefined if eaten is None else self._stable_rate(r, living, eaten))

    def staggered(self, growth: Growth, births: Floats, shares: Floats, extra_days: Floats) -> Growth:
        """Work out r and T again, where `shares` of the mothers (columns) begin so many days later."""
        r, grows = growth.r.copy(), np.isfinite(growth.r) & (growth.r != 0)
        births, shares, rate = births[self._laying].T[grows], shares[grows], r[grows]
        for _ in range(100 if grows.any() else 0):  # Newton's method, on the logarithm of the two sums
            laid = births * np.exp(-rate[:, None] * self._times)
            begun = shares * np.exp(-rate[:, None] * extra_days)
            totals = laid.sum(axis=1), begun.sum(axis=1)
            change = np.log(totals[0] * totals[1]) / (
                laid @ self._times / totals[0] + begun @ extra_days / totals[1]
            )
            r[grows] = rate = rate + change
            if not (np.abs(change) > 1e-12).any():
                break
        return replace(growth, r=r, T=np.where(grows, growth.T * ratio(growth.r, r), growth.T))

    def _stable_rate(self, r: Floats, living: Floats, eaten: Floats) -> Floats:
        z = (r - self._rate) * self._living.half_width
        rows = self._living.rows
        heads, prey = _polynomials(np.clip(z, -_REACH, _REACH), rows @ living, rows @ eaten)
        per_step = ratio(prey, heads)
        if (far := (np.abs(z) > _REACH) | ((heads < 1e-200) & ~np.isnan(r))).any():
            discount = discounts(r[far], self._ages, living[:, far].T).T
            per_step[far] = (discount * eaten[:, far]).sum(axis=0) / (discount * living[:, far]).sum(axis=0)
        return per_step / self._step
