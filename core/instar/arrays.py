"""Array types, the one division that the estimates need, and how arrays are computed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[Any]  # of float64, which numpy's own types lose track of in arithmetic
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
NOISE = 1e-12  # relative: differences below it are rounding, not variation


def ratio(top: ArrayLike, bottom: ArrayLike, empty: float = np.nan) -> Floats:
    """top / bottom, and `empty` where there is nobody to divide among."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.not_equal(bottom, 0), np.divide(top, bottom), empty)


def distinct_rows(matrix: Floats) -> tuple[Floats, Ints]:
    """Return the distinct rows, and each row's place among them. numpy.unique takes far longer."""
    seen: dict[bytes, int] = {}
    places = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in matrix], dtype=np.int64)
    return matrix[np.unique(places, return_index=True)[1]], places


def keep_freed_memory() -> None:
    """Once it has freed a large array, Linux's allocator reuses smaller ones, which is twice as fast."""
    np.empty(30_000_000, dtype=np.uint8)
