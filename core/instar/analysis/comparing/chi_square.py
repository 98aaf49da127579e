"""The χ² test of several differences at once, and Holm's adjustment for several tests."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instar.arrays import Floats

_NEGLIGIBLE = 1e-10  # of the largest variance


class ChiSquare(NamedTuple):
    chi2: float
    df: int
    p: float

    @classmethod
    def of(cls, chi2: float, df: int) -> "ChiSquare":
        from scipy.special import chdtrc

        return cls(chi2, df, float(chdtrc(df, chi2)))


def chi_square(differences: Floats, covariance: Floats) -> ChiSquare | None:
    """Test whether all differences are zero. There is no test if none of them can vary."""
    variances, directions = np.linalg.eigh(covariance)
    varies = variances > _NEGLIGIBLE * variances.max()
    if not variances.max() > 0:
        return None
    return ChiSquare.of(
        float(((differences @ directions)[varies] ** 2 / variances[varies]).sum()), int(varies.sum())
    )


def holm_adjusted(p_values: Sequence[float]) -> list[float]:
    adjusted, highest = list(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[index] = highest = max(highest, min(1.0, (len(p_values) - rank) * p_values[index]))
    return adjusted
