"""The axes of a live figure."""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

_WRAPS = Qt.TextFlag.TextWordWrap
_LONGEST = 150  # pixels, on their side


class NumberAxis(pg.AxisItem):
    """An upright axis. It writes 6,000,000 for 6e+06, and no more numbers than it has room for."""

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        levels: list[tuple[float, float]] = super().tickSpacing(low, high, size)
        least = abs(high - low) * QFontMetrics(self.font()).height() / max(size, 1)
        if not levels or levels[0][0] >= least:
            return levels
        unit = 10.0 ** math.floor(math.log10(least))
        return [(next(step * unit for step in (1, 2, 5, 10, 20) if step * unit >= least), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if 1e4 <= max(map(abs, values), default=0) * scale < 1e10 and spacing * scale >= 1:
            return [f"{value * scale:,.0f}" for value in values]
        return list(super().tickStrings(values, scale, spacing))


class CategoryAxis(pg.AxisItem):
    """Its names wrap, or turn on their side where even their words do not fit."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__("bottom")
        self._names, self._room = names, 0
        self.setTicks([[(place, "") for place in range(len(names))]])
        self.geometryChanged.connect(self._fit)

    @property
    def _slot(self) -> int:
        return max(int(self.geometry().width() / len(self._names)) - 6, 1)

    @property
    def upright(self) -> bool:
        metrics = QFontMetrics(self.font())
        return all(
            metrics.horizontalAdvance(word) <= self._slot for name in self._names for word in name.split()
        )

    def _fit(self) -> None:
        metrics = QFontMetrics(self.font())
        if self.upright:
            needed = max(
                metrics.boundingRect(QRect(0, 0, self._slot, 0), _WRAPS, name).height()
                for name in self._names
            )
        else:
            needed = min(max(map(metrics.horizontalAdvance, self._names)) + 2, _LONGEST)
        self._room = needed
        height = needed + 10 + (metrics.height() + 6 if self.label.isVisible() else 0)
        if height != self.fixedHeight:
            self.setHeight(height)

    def paint(self, painter: QPainter, *more: Any) -> None:
        super().paint(painter, *more)
        (low, high), slot, metrics = self.range, self._slot, QFontMetrics(self.font())
        painter.setPen(self.textPen())
        painter.setFont(self.font())
        upright, room = self.upright, self._room
        for place, name in enumerate(self._names):
            if not low <= place <= high:
                continue
            painter.save()
            painter.translate((place - low) / (high - low) * self.geometry().width(), 7)
            if upright:
                painter.drawText(
                    QRectF(-slot / 2, 0, slot, room), Qt.AlignmentFlag.AlignHCenter | _WRAPS, name
                )
            else:
                painter.rotate(-90)
                lines = max((slot + 6) // metrics.height(), 1)
                text = metrics.elidedText(
                    name, Qt.TextElideMode.ElideMiddle, int(room * (1 + 0.75 * (lines - 1)))
                )
                flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(QRectF(-room, -slot / 2 - 6, room, slot + 12), flags | _WRAPS, text)
            painter.restore()
