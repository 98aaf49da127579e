"""A legend above the plot, whose entries hide and show their curves."""

from collections.abc import Sequence

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, Signal
from PySide6.QtGui import QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from instar.reporting.figures.description import Series
from instar.reporting.text import plain
from instar_app.language import tr
from instar_app.widgets import strokes, theme
from instar_app.widgets.chips import Chip


class Entry(Chip):
    before, after, above = 32, 7, 2

    def __init__(self, series: Series) -> None:
        super().__init__(series.name, tr("Click to hide or show this curve."))
        self._look, self._kind = series.look, series.kind

    def decorate(self, painter: QPainter) -> theme.Role:
        middle, look = self.height() / 2, self._look
        painter.setOpacity(1 if self.isChecked() else 0.3)
        pen = strokes.pen(look)
        if self._kind in ("histogram", "spans"):
            pen = QPen(pen.color(), 6)
        if self._kind not in ("dots", "points"):
            painter.setPen(pen)
            painter.drawLine(QPointF(7, middle), QPointF(25, middle))
        if look.marker:
            painter.save()
            painter.translate(16, middle)
            drawSymbol(painter, strokes.SYMBOLS[look.marker], 7, strokes.outline(look), strokes.filling(look))
            painter.restore()
        return theme.Role.Text


class Legend(QWidget):
    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[str, Entry] = {}
        self.hidden: set[str] = set()
        self.setFixedHeight(0)

    def offer(self, series: Sequence[Series]) -> None:
        for entry in self.entries.values():
            entry.hide()
            entry.deleteLater()
        self.entries = {plain(other.name): Entry(other) for other in series} if len(series) > 1 else {}
        self.hidden &= self.entries.keys()
        for name, entry in self.entries.items():
            entry.setParent(self)
            entry.setChecked(name not in self.hidden)
            entry.clicked.connect(self._follow)
            entry.show()
        self._flow()

    def _follow(self) -> None:
        self.hidden = {name for name, entry in self.entries.items() if not entry.isChecked()}
        self.toggled.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def _flow(self) -> None:
        lines: list[list[Entry]] = [[]]
        for entry in self.entries.values():
            entry.adjustSize()
            if lines[-1] and sum(entry.width() for entry in lines[-1]) + entry.width() > self.width():
                lines.append([])
            lines[-1].append(entry)
        top = 4
        for line in filter(None, lines):
            left = max(0, (self.width() - sum(entry.width() for entry in line)) // 2)
            for entry in line:
                entry.move(left, top)
                left += entry.width()
            top += line[0].height()
        self.setFixedHeight(min(top, 160))
