"""A heading that shows or hides what is under it."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout, QWidget

from instar_app.widgets import theme
from instar_app.widgets.chips import Chip
from instar_app.widgets.layout import boxed, column

_ARROWS = {False: ((5, -4), (10, 0), (5, 4)), True: ((3, -2), (11, -2), (7, 3))}


class _Handle(Chip):
    before, above, markup = 16, 4, "<b>{}</b>"

    def decorate(self, painter: QPainter) -> theme.Role:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(theme.Role.PlaceholderText))
        painter.drawPolygon([QPointF(x, self.height() / 2 + y) for x, y in _ARROWS[self.isChecked()]])
        return theme.Role.WindowText


class Fold(QWidget):
    def __init__(self, title: str, content: QLayout) -> None:
        super().__init__()
        self.handle, body = _Handle(title), boxed(content)
        layout = column(self.handle, body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.handle.toggled.connect(body.setVisible)
        body.hide()
