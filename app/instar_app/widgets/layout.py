"""Layouts in a line of code. A string stands for a label."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from instar_app.widgets.fields import label

STRETCH = None


def _filled(layout: QBoxLayout, parts: tuple[QWidget | QLayout | str | None, ...], grows: object) -> None:
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grows))
        else:
            layout.addWidget(label(part) if isinstance(part, str) else part, int(part is grows))


def row(*parts: QWidget | QLayout | str | None, grows: object = None) -> QHBoxLayout:
    layout = QHBoxLayout()
    _filled(layout, parts, grows)
    return layout


def column(*parts: QWidget | QLayout | str | None, grows: object = None) -> QVBoxLayout:
    layout = QVBoxLayout()
    _filled(layout, parts, grows)
    return layout


def form(*lines: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(layout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for name, field in lines:
        layout.addRow(label(name), field)
    return layout


def boxed(layout: QLayout, margin: int = 0) -> QWidget:
    widget = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)
    return widget


def split(main: QWidget, side: QWidget, side_size: int, across: bool = True) -> QSplitter:
    """Put two widgets in a splitter, in which the main one takes whatever room the window gains."""
    splitter = QSplitter(Qt.Orientation.Horizontal if across else Qt.Orientation.Vertical)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    splitter.addWidget(main)
    splitter.addWidget(side)
    splitter.setStretchFactor(0, 1)
    splitter.setSizes([100, side_size])
    return splitter


def scrolling(layout: QLayout, margin: int = 0) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content := boxed(layout, margin))
    content.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area
