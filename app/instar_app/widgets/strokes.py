"""A series as pyqtgraph items."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QGuiApplication, QPen

from instar.reporting.figures.description import Look, Series
from instar_app.widgets import theme

SYMBOLS = {
    "circle": "o",
    "square": "s",
    "up": "t1",
    "down": "t",
    "diamond": "d",
    "pentagon": "p",
    "plus": "+",
    "cross": "x",
    "star": "star",
}
_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dash": Qt.PenStyle.DashLine,
    "dot": Qt.PenStyle.DotLine,
    "dashdot": Qt.PenStyle.DashDotLine,
}
LEAST_SPACING, _MARKER = 3.0, 5.5  # pixels


def pixels(width: float) -> float:
    """Convert a pen's width to the screen's own pixels, in which a plot measures it at any scale."""
    return width * round(QGuiApplication.primaryScreen().devicePixelRatio())


def pen(look: Look) -> QPen:
    # Qt draws thin lines many times faster, and markers carry the colour where there are any.
    return pg.mkPen(
        theme.series_colour(look.colour), width=pixels(1 if look.marker else 2), style=_DASHES[look.dash]
    )


def outline(look: Look) -> QPen:
    return pg.mkPen(theme.series_colour(look.colour), width=pixels(1.2))


def filling(look: Look) -> QBrush:
    return QBrush(theme.colour(theme.Role.Base) if look.hollow else theme.series_colour(look.colour))


class Stroke:
    """The items of one series. New numbers of the same shape go into the same items."""

    def __init__(self, series: Series, plot: Any) -> None:
        look, colour = series.look, theme.series_colour(series.look.colour)
        self.items: list[Any] = []
        self._plot = plot
        self._line = self._markers = self._bars = self._errors = self._band = None
        self._colour = colour
        if series.low is not None and not series.band:
            strength = 1 if series.is_of_estimates else 0.45
            self._errors = self._add(pg.ErrorBarItem(pen=pg.mkPen(theme.tint(colour, strength))))
        if series.kind in ("histogram", "spans"):
            solid = series.kind == "spans"
            edge, brush = pg.mkPen(None if solid else colour), theme.tint(colour, 0.85 if solid else 0.25)
            self._bars = self._add(pg.BarGraphItem(x=[0], height=[0], width=0, pen=edge, brush=brush))
        elif series.kind in ("line", "means"):
            self._line = self._add(pg.PlotCurveItem(pen=pen(look), connect="finite", antialias=True))
        if look.marker and not self._bars:
            edge = pg.mkPen(None) if series.kind == "dots" else outline(look)
            symbol, size = SYMBOLS[look.marker], 9 if series.is_of_estimates else _MARKER
            self._markers = self._add(
                pg.ScatterPlotItem(symbol=symbol, size=size, pen=edge, brush=filling(look))
            )
        self._notes = [
            self._add(pg.TextItem(color=theme.colour(theme.Role.Text), anchor=(0.5, 1))) for _ in series.notes
        ]

    def _add(self, item: Any) -> Any:
        self._plot.addItem(item, ignoreBounds=True)
        self.items.append(item)
        return item

    def _fit_band(self, wanted: bool) -> None:
        """Add or remove the band of the interval without a rebuild, which would drop a dragged mark."""
        if wanted and not self._band:
            edges = (pg.PlotCurveItem(), pg.PlotCurveItem())
            self._band = self._add(pg.FillBetweenItem(*edges, brush=theme.tint(self._colour, 0.2)))
        elif self._band and not wanted:
            self._plot.removeItem(self._band)
            self.items.remove(self._band)
            self._band = None

    def draw(self, series: Series, scale: float, spacing: float) -> None:
        """Draw a series' numbers. `scale` is the series' units per unit of the left axis."""
        x, y = series.x, series.y / scale
        top = y
        self._fit_band(series.band)
        if series.low is not None and series.high is not None:
            low, high = series.low / scale, series.high / scale
            known, top = np.isfinite(low), np.fmax(y, high)
            if self._band:
                self._band.curves[0].setData(x, low)
                self._band.curves[1].setData(x, high)
            elif self._errors:
                beam = max(0.012 * np.ptp(x), 0.08) * series.is_of_estimates if len(x) else 0
                self._errors.setData(
                    x=x[known], y=y[known], top=(high - y)[known], bottom=(y - low)[known], beam=beam
                )
        if self._bars and series.kind == "spans":
            self._bars.setOpts(x=None, width=None, x0=x[::2], x1=x[1::2], y=y[::2], height=0.8)
        elif self._bars:
            self._bars.setOpts(x=x, height=y, width=x[1] - x[0])
        if self._line:
            self._line.setData(x, y, connect="finite")
        if self._markers and series.kind == "dots":
            self._markers.setData(x, y, size=np.ceil(series.diameters * 12) / 2)
        elif self._markers:
            every = 1 if spacing >= LEAST_SPACING else round(2 * _MARKER / spacing)
            shown = np.flatnonzero(series.markable)[::every]
            size = 9 if series.is_of_estimates else 4 if LEAST_SPACING <= spacing < _MARKER else _MARKER
            self._markers.setData(x[shown], y[shown], size=size)
        for item, note, at, height in zip(self._notes, series.notes, x, top, strict=False):
            item.setText(note)
            item.setPos(at, height)
