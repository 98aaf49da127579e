"""Resample the preadult values that were typed for adults alone, from their n and SD."""

import numpy as np

from instar.arrays import Floats, ratio
from instar.cohort import PreadultValues


class TypedStart:
    """It makes up n newborns with just those values. A resample draws them like any other insects."""

    def __init__(self, start: PreadultValues) -> None:
        from scipy.special import ndtri

        self._size = round(start.preadult_n or 0)
        self._share = (start.preadult_survival or 0.0) * (start.female_share or 0.0)
        self._females = start.females
        # The females' times are spread like normal ones, with exactly the typed SD.
        spread = ndtri((np.arange(self._females) + 0.5) / self._females)
        days = (start.preadult_sd or 0.0) if self._size else 0.0
        self.extra_days = spread * days / (spread.std(ddof=1) if len(spread) > 1 else 1)

    def _of_females(self, draws: Floats) -> Floats:
        return draws[:, draws.shape[1] - self._size :][:, : self._females]

    def share_of_females(self, draws: Floats) -> Floats | float:
        """Return the share of newborns that become adult females, for each row of draws."""
        if not self._size:
            return self._share
        drawn = ratio(self._of_females(draws).sum(axis=1), draws[:, -self._size :].sum(axis=1), 0.0)
        return drawn * self._share * self._size / self._females

    def shares_by_time(self, draws: Floats) -> Floats:
        """Return each made-up female's share among the drawn ones."""
        females = self._of_females(draws)
        return ratio(females, females.sum(axis=1, keepdims=True), 0.0)
