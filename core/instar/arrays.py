"""Array types, the one division that the estimates need, and how arrays are computed."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from threadpoolctl import ThreadpoolController

Floats = NDArray[Any]  # of float64, which numpy's own types lose track of in arithmetic
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
NOISE = 1e-12  # relative: differences below it are rounding, not variation


def ratio(top: ArrayLike, bottom: ArrayLike, empty: float = np.nan) -> Floats:
    """top / bottom, and `empty` where there is nobody to divide among."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.not_equal(bottom, 0), np.divide(top, bottom), empty)


_libraries = cache(ThreadpoolController)


def one_thread() -> AbstractContextManager[object]:
    """On some processors, the last digit of a large product depends on how many threads shared it."""
    return _libraries().limit(limits=1, user_api="blas")


def keep_freed_memory() -> None:
    """Once it has freed a large array, Linux's allocator reuses smaller ones, which is twice as fast."""
    np.empty(30_000_000, dtype=np.uint8)
