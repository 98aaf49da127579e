"""A figure as plain data."""

from dataclasses import dataclass
from math import ceil, floor, log10
from string import ascii_lowercase
from typing import Literal, NamedTuple

import numpy as np

from instar.arrays import Floats, Mask
from instar.reporting.tables.description import with_caution
from instar.reporting.text import Text, plain

THINNED = "Every point is drawn, but only some carry a marker."
_MOST_ROWS = 5  # of panels, on a page
INK = "ink"  # black on paper; the text's colour on screen


class Look(NamedTuple):
    colour: str
    marker: str = ""  # circle, square, up, down, diamond, plus, cross, star or pentagon
    dash: str = "solid"  # solid, dash, dot or dashdot
    hollow: bool = False
    shade: float = 0.22  # of the colour, inside a histogram


@dataclass(frozen=True, eq=False)
class Series:
    """NaN is a gap. `low` and `high` are error bars, or a band."""

    name: Text
    x: Floats
    y: Floats
    look: Look
    # Points stand alone, and means are joined; spans join points in twos.
    kind: Literal["line", "points", "means", "histogram", "spans", "dots"] = "line"
    right: bool = False  # on the second y axis
    low: Floats | None = None
    high: Floats | None = None
    band: bool = False
    in_legend: bool = True
    notes: tuple[str, ...] = ()  # one above each point
    amounts: Floats | None = None  # which set the areas of dots
    part_of: str = ""  # the series of the legend with which it is hidden

    @property
    def is_of_estimates(self) -> bool:
        return self.kind in ("points", "means")

    @property
    def markable(self) -> Mask:
        """The points that may carry a marker. A line along zero gets none, for they would hide each other."""
        return np.isfinite(self.y) & ((self.y != 0) | (self.kind != "line"))

    def spacing(self, span: float, width: float) -> float:
        """Return the gap between two markers, on an axis that shows `span` in `width`."""
        crowds = self.kind == "line" and self.look.marker and len(self.x) > 1
        return float(abs(self.x[1] - self.x[0]) / span * width) if crowds else np.inf

    @property
    def diameters(self) -> Floats:
        """Return the diameters of dots, as shares of the largest."""
        assert self.amounts is not None
        return np.sqrt(self.amounts / self.amounts.max())


class Mark(NamedTuple):
    """A release or control on a day, a threshold at a height, or an age."""

    kind: Literal["release", "control", "response", "threshold", "age"]
    at: float
    number: int = 0  # its place in the scenario's list
    scenario: str = ""


@dataclass(frozen=True)
class Panel:
    series: tuple[Series, ...]
    y: Text
    x: Text
    title: Text = ""
    y_right: Text = ""
    categories: tuple[str, ...] = ()  # at x = 0, 1, …
    from_zero: bool = True
    marks: tuple[Mark, ...] = ()
    logs: bool = False  # its heights are log10(value + 1)
    has_log_x: bool = False  # its x are log10(value), and are labelled with the values

    def extent(self, axis: Literal["x", "y", "right"]) -> tuple[float, float]:
        """The least and greatest value to show on an axis."""
        if axis == "x" and self.categories:
            return -0.5, len(self.categories) - 0.5
        on_axis = [series for series in self.series if axis == "x" or series.right == (axis == "right")]
        arrays = [
            values
            for series in on_axis
            for values in ((series.x,) if axis == "x" else (series.y, series.low, series.high))
            if values is not None
        ]
        extra = [mark.at for mark in self.marks if mark.kind == "threshold" and axis == "y"] + (
            [0.0] if self.from_zero and axis != "x" else []
        )
        values = np.concatenate([*arrays, extra])
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
        if axis == "x" and any(series.is_of_estimates for series in on_axis):
            low, high = low - (high - low) * 0.06, high + (high - low) * 0.06
        if high - low > 1e-9 * abs(high):
            return low, high
        return (low - abs(low) / 10, high + abs(high) / 10) if high else (0.0, 1.0)


def log_ticks(low: float, high: float) -> dict[float, str]:
    """Choose round values for a logarithmic axis. Each stands at its log10."""
    steps = (1,) if high - low > 3 else (1, 2, 5) if high - low > 0.8 else range(1, 10)
    powers = range(floor(low), ceil(high) + 1, max(round((high - low) / 8), 1))
    values = (step * 10.0**power for power in powers for step in steps)
    return {log10(value): f"{value:.10g}" for value in values if low <= log10(value) <= high}


def panel_letter(index: int, like: str) -> str:
    """Give a panel's letter in the form of `like`, such as '(a)' or 'A'."""
    letter = ascii_lowercase[index % 26] * (index // 26 + 1)
    return like.replace("a", letter).replace("A", letter.upper())


def columns_without_a_hole(panels: int, most: int) -> int:
    """Choose the widest grid that the panels fill. If that would be too tall, choose the fullest."""
    low_enough = [columns for columns in range(most, 0, -1) if ceil(panels / columns) <= _MOST_ROWS] or [most]
    return min(low_enough, key=lambda columns: -panels % columns)


@dataclass(frozen=True)
class Figure:
    key: str  # of its kind; a style is kept under it
    caption: Text
    panels: tuple[Panel, ...]
    shared_axes: bool = True
    cautions: tuple[str, ...] = ()  # those that the caption gives
    subject: str = ""  # the treatment, if it shows only one
    # Where the panels' places have a meaning: the names of the rows, and of the columns.
    grid: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    usual_columns: int = 0  # of panels, where there is no such grid; 0 if any number will do

    @property
    def columns(self) -> int:
        """Return the number of columns of panels, or 0 if any number will do."""
        return len(self.grid[1]) or self.usual_columns

    @property
    def shares_x_title(self) -> bool:
        return len({plain(panel.x) for panel in self.panels}) == 1

    @property
    def legend(self) -> list[Series]:
        named = {
            plain(series.name): series
            for panel in reversed(self.panels)
            for series in panel.series
            if series.in_legend
        }
        order = dict.fromkeys(
            plain(series.name) for panel in self.panels for series in panel.series if series.in_legend
        )
        return [named[name] for name in order]

    def span(self, panel: Panel, axis: Literal["x", "y", "right"]) -> tuple[float, float]:
        """Return what a panel's axis must show. Panels that measure the same thing share their axes."""
        title = {"x": "x", "y": "y", "right": "y_right"}[axis]
        alike = [
            other
            for other in self.panels
            if self.shared_axes and other.series and getattr(other, title) == getattr(panel, title)
        ]
        extents = [other.extent(axis) for other in alike or [panel]]
        return min(low for low, _ in extents), max(high for _, high in extents)

    def rows(self) -> list[list[str | float | None]]:
        """The numbers that are drawn: a column for each series, by x."""
        if any(series.kind == "spans" for series in self.panels[0].series):
            return self._listed()
        header: list[str | float | None] = [plain(self.panels[0].x) or "Group"]
        columns: list[dict[float, float]] = []
        for panel in self.panels:
            for other in panel.series:
                # The axis title comes first, so that no cell of a CSV starts with a user's '='.
                parts = (panel.y_right if other.right else panel.y, panel.title, other.name)
                name = ": ".join(dict.fromkeys(filter(None, map(plain, parts))))
                marks = np.array(other.notes) if self.cautions and any(other.notes) else None
                for values, ending in (
                    (other.y, ""),
                    (other.low, ", low"),
                    (other.high, ", high"),
                    (marks, ", marks"),
                ):
                    if values is not None:
                        header.append(name + ending)
                        columns.append(
                            {
                                round(10**x if panel.has_log_x else x, 12): y
                                for x, y in zip(other.x.tolist(), values.tolist(), strict=True)
                                if y == y
                            }
                        )
        categories = self.panels[0].categories
        places = sorted({x for column in columns for x in column})
        rows = [
            header,
            *(
                [categories[int(x)] if categories else x, *(column.get(x) for column in columns)]
                for x in places
            ),
        ]
        return with_caution(rows, " ".join(self.cautions))

    def _listed(self) -> list[list[str | float | None]]:
        """A row for each span and dot, for many of them share an x."""
        panel = self.panels[0]
        rows: list[list[str | float | None]] = [["Series", plain(panel.y), plain(panel.x), "Until", "Amount"]]
        for series in panel.series:
            name = plain(series.name)
            if series.amounts is None:
                spans = np.column_stack([series.y[::2], series.x[::2], series.x[1::2]])
                rows += [[name, *span, None] for span in spans.tolist()]
            else:
                dots = np.column_stack([series.y, series.x, series.amounts])
                rows += [[name, y, x, None, amount] for y, x, amount in dots.tolist()]
        return rows
