"""The distribution of the studentized range. SciPy's takes seconds for the pairs of one table."""

from collections.abc import Callable
from functools import cache, lru_cache
from math import sqrt

import numpy as np

from instar.arrays import Floats

_WIDEST = 30.0  # beyond it, the chance is below 1e-90


@cache
def _log_tail_of_range(groups: int) -> Callable[[Floats], Floats]:
    """Make the function of w that gives ln P(the range of so many standard normal values > w)."""
    from scipy.interpolate import CubicSpline
    from scipy.special import ndtr

    widths, top = np.linspace(0, _WIDEST, 3_001), np.arange(-9, 24, 0.1)
    density = ndtr(top) ** (groups - 1) * np.exp(-(top**2) / 2)
    with np.errstate(divide="ignore"):
        beyond = -np.expm1((groups - 1) * np.log1p(-ndtr(top - widths[:, None]) / ndtr(top)))
    spline: Callable[[Floats], Floats] = CubicSpline(widths, np.log(beyond @ density / density.sum()))
    return spline


def tail(q: float, groups: int, freedom: float) -> float:
    """Integrate the upper tail by the trapezoid rule, over the logarithm of the estimated SD."""
    step = min(0.3 / sqrt(freedom), 0.05)
    logs = np.arange(-40 / freedom - 7 / sqrt(freedom), 6 / sqrt(freedom), step)
    density = np.exp(freedom * (logs - np.expm1(2 * logs) / 2))
    chances = np.exp(_log_tail_of_range(groups)(np.minimum(q * np.exp(logs), _WIDEST)))
    return min(float(chances @ density / density.sum()), 1.0)


@lru_cache(maxsize=1_000)
def critical(confidence: float, groups: int, freedom: float) -> float:
    from scipy.optimize import brentq

    return float(np.exp(brentq(lambda x: tail(np.exp(x), groups, freedom) - 1 + confidence, -3, 14)))
