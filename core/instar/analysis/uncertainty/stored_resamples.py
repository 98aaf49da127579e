"""Resamples kept small: a mean is stored as its two sums, which are mostly small whole numbers."""

from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from functools import partial
from typing import Any

import numpy as np

from instar.analysis.life_table.two_sex_model import TwoSexModel
from instar.arrays import Floats

_EXACT_IN_FLOAT32 = 2**24


class ResampleStore:
    """The room for one treatment's resamples, which are put in block by block."""

    def __init__(self, model: TwoSexModel, resamples: int) -> None:
        self._model, self._totals, rows = model, None, len(model.estimated)
        if model.means_are_sums:
            heaviest = model.records.units * np.bincount(model.records.unit).max()
            self._totals, rows = Totals(model.terms, heaviest, resamples), rows - len(model.quotients)
        self._values = np.empty((rows, resamples))
        self.type_of_draws = np.float32 if self._totals else np.float64

    def put(self, columns: slice, draws: Floats) -> None:
        if self._totals:
            weights, shares = self._model.weigh(draws)
            self._model.put_rates(self._values[:, columns], weights, shares)
            self._totals.put(columns, weights)
        else:
            self._model.evaluate(draws, self._values[:, columns])

    def resamples(self) -> "Resamples":
        keys = (parameter.key for parameter in self._model.estimated)
        resamples = Resamples(zip(keys, self._values, strict=False))  # the means come last
        if self._totals:
            for key, rows in self._model.quotients.items():
                resamples[key] = partial(self._totals.quotient, *rows)
        return resamples


class Totals:
    """Each row of `terms` summed under each resample's weights, in the least type that is exact."""

    def __init__(self, terms: Floats, weight: float, resamples: int) -> None:
        """Make room for each resample's sums, in the smallest type that holds them exactly.

        `weight` is the most that a resample's weights add up to.
        """
        largest = terms.max(axis=1, initial=0) * weight
        whole, eighths = ((terms * parts % 1 == 0).all(axis=1) for parts in (1, 8))
        types = np.select(
            [
                whole & (largest < 2**8),
                whole & (largest < 2**16),
                eighths & (8 * largest < _EXACT_IN_FLOAT32),
            ],
            ["uint8", "uint16", "float32"],
            "float64",
        )
        order = np.argsort(types, kind="stable")
        narrow = order[types[order] != "float64"]
        # One product of small numbers serves all the narrow types, and is twice as fast as one of float64.
        self._narrow_terms, self._wide_terms = terms[narrow].astype(np.float32), terms[types == "float64"]
        self._sums: dict[str, Floats] = {}
        self._rows: dict[int, Floats] = {}
        for name in sorted(set(types)):
            rows = np.flatnonzero(types == name)
            self._sums[name] = np.empty((len(rows), resamples), dtype=name)
            self._rows |= dict(zip(rows.tolist(), self._sums[name], strict=True))

    def put(self, columns: slice, weights: Floats) -> None:
        narrow = self._narrow_terms @ weights.astype(np.float32, copy=False).T
        for name, sums in self._sums.items():
            if name == "float64":
                sums[:, columns] = self._wide_terms @ weights.T
            else:
                sums[:, columns], narrow = narrow[: len(sums)], narrow[len(sums) :]

    def quotient(self, top: int, bottom: int) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.asarray(np.divide(self._rows[top], self._rows[bottom], dtype=float))


class Resamples(dict[str, Any]):
    """A dict of arrays to its readers. An entry may be a function, which makes its array on demand."""

    def __getitem__(self, key: str) -> Floats:
        entry: Floats | Callable[[], Floats] = super().__getitem__(key)
        return entry() if callable(entry) else entry

    def __iter__(self) -> Iterator[str]:  # so that dict(…) and ** go through __getitem__ too
        return iter(self.keys())

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def items(self) -> ItemsView[str, Floats]:  # type: ignore[override]
        return Mapping.items(self)

    def values(self) -> ValuesView[Floats]:  # type: ignore[override]
        return Mapping.values(self)

    def __or__(self, other: Any) -> Any:
        return dict(self.items()) | other

    def copy(self) -> "Resamples":
        return Resamples(dict.items(self))
