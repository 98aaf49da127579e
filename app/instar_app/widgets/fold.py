"""A heading that shows or hides what is under it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget

from instar_app.widgets.fields import boxed, column, tool


class Fold(QWidget):
    def __init__(self, title: str, content: QLayout) -> None:
        super().__init__()
        self.handle = tool(title)
        self.handle.setCheckable(True)
        self.handle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.handle.setStyleSheet("QToolButton { border: none; font-weight: 600; padding: 4px 0 }")
        self.handle.setIconSize(self.handle.iconSize() * 0.6)
        self._body = boxed(content)
        layout = column(self.handle, self._body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.handle.toggled.connect(self._unfold)
        self._unfold(False)

    def _unfold(self, unfolded: bool) -> None:
        self._body.setVisible(unfolded)
        self.handle.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
