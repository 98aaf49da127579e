"""The age step Δ, and durations and counts laid on it."""

from collections.abc import Sequence

import numpy as np

from instar.arrays import Floats, Ints

_TYPED_TOLERANCE = 0.007  # days: enough for 0.33 and 0.66 to be thirds


def fits(days: Floats, per_day: int) -> bool:
    steps = np.rint(days * per_day)
    tolerance = _TYPED_TOLERANCE if per_day <= 24 else 1e-6
    return bool(np.all((np.abs(days - steps / per_day) <= tolerance) & ((steps > 0) | (days == 0))))


def steps_per_day(days: Floats) -> int | None:
    """The fewest steps a day that make every duration whole, or None when no usual step does."""
    distinct = np.unique(days)
    return next((k for k in (*range(1, 25), 32, 48, 96, 100) if fits(distinct, k)), None)


def whole_steps(days: Floats, per_day: int) -> Ints:
    """Count each individual's steps in each stage. Ages are rounded, so that errors do not add up."""
    if fits(days, per_day):
        return np.rint(days * per_day).astype(np.int64)
    ends = np.floor(np.cumsum(days, axis=1) * per_day + 0.5 + 1e-9).astype(np.int64)
    steps = np.diff(ends, axis=1, prepend=0)
    # The last stage keeps a step, or a short-lived female would vanish with her eggs.
    rows, last = np.arange(len(days)), days.shape[1] - 1 - np.argmax(days[:, ::-1] > 0, axis=1)
    steps[rows, last] = np.maximum(steps[rows, last], 1)
    return steps


def spread(counts: Sequence[float], start: int, width: float, first: int, end: int) -> Floats:
    """Split counts, each `width` steps long from step `start`, evenly over the steps `first` to `end` − 1."""
    if width == 1 and start == first and len(counts) <= end - first:
        return np.concatenate([counts, np.zeros(end - first - len(counts))])
    edges = np.clip(np.round(start + width * np.arange(len(counts) + 1), 9), first, end)
    running = np.concatenate([[0.0], np.cumsum(counts)])
    edges, kept = np.unique(edges, return_index=True)
    at_steps = np.interp(np.arange(first, end + 1), edges, running[kept])
    at_steps[-1] = running[-1]  # rounding may have put a count just past death
    return np.diff(at_steps)
