"""Round limits and tick labels for an axis."""

from dataclasses import dataclass
from math import floor, log10

from matplotlib.ticker import MaxNLocator

from instar.options.figure_style import Range
from instar.reporting.text import plain, rich


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: tuple[float, ...]
    labels: tuple[str, ...]


def scale_for(extent: tuple[float, float], chosen: Range, most_ticks: int, tight: bool = False) -> Scale:
    """`tight` ends the axis with the data instead of at the next tick."""
    low, high = (own if own is not None else found for own, found in zip(chosen, extent, strict=True))
    if low >= high:
        low, high = (low, low + abs(low) + 1) if chosen[0] is not None else (high - abs(high) - 1, high)
    ticks = list(MaxNLocator(max(most_ticks, 2), steps=[1, 2, 5, 10]).tick_values(low, high))
    step = ticks[1] - ticks[0]
    if chosen[0] is None and not tight:
        low = max(tick for tick in ticks if tick <= low + step * 1e-6)
    if chosen[1] is None:
        top = min(tick for tick in ticks if tick >= high - step * 1e-6)
        high = high + (high - low) * 0.015 if tight and top - high > (high - low) * 0.06 else top
    ticks = [float(tick) for tick in ticks if low - step * 1e-6 <= tick <= high + step * 1e-6]
    return Scale(
        low, high, tuple(ticks), tuple(_label(tick, step, max(abs(low), abs(high))) for tick in ticks)
    )


def _label(value: float, step: float, largest: float) -> str:
    if largest >= 1e6 and value:
        power = floor(log10(largest))
        return plain(rich(f"{value / 10.0**power:.4g}×10^{{{power}}}".replace("-", "−")))
    return f"{value:z.{max(0, -floor(log10(step) + 1e-9)) if largest < 1e6 else 0}f}".replace("-", "−")
