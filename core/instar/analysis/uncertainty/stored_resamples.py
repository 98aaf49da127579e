"""Resamples kept small: a mean is stored as its two sums, which are mostly small whole numbers."""

from collections.abc import Callable, ItemsView, Iterator, Mapping, ValuesView
from typing import Any

import numpy as np

from instar.arrays import Floats

_EXACT_IN_FLOAT32 = 2**24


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
        self._parts: list[tuple[Floats, Floats]] = []
        self._rows: dict[int, Floats] = {}
        for name in np.unique(types):
            rows = np.flatnonzero(types == name)
            sums = np.empty((len(rows), resamples), dtype=name)
            self._parts.append((terms[rows].astype("float64" if name == "float64" else "float32"), sums))
            self._rows |= dict(zip(rows.tolist(), sums, strict=True))

    def put(self, columns: slice, weights: Floats) -> None:
        narrow = weights.astype(np.float32)
        for terms, sums in self._parts:
            sums[:, columns] = terms @ (narrow if terms.dtype == np.float32 else weights).T

    def quotient(self, top: int, bottom: int) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.asarray(np.divide(self._rows[top], self._rows[bottom], dtype=float))


class Resamples(dict[str, Any]):
    """A dict of arrays to its readers. An entry may be a function, which makes its array on demand."""

    _last: tuple[str, Floats] | None = None  # a comparison asks for one key many times

    def __getitem__(self, key: str) -> Floats:
        entry: Floats | Callable[[], Floats] = super().__getitem__(key)
        if not callable(entry):
            return entry
        if (last := self._last) is None or last[0] != key:
            last = self._last = key, entry()
        return last[1]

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
