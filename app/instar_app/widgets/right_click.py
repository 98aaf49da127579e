"""A menu on a right click, or on the menu key, about the item under it."""

from PySide6.QtCore import QItemSelectionModel, QPoint, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableView


def offer_on_right_click(view: QAbstractItemView, menu: QMenu) -> None:
    def show(position: QPoint) -> None:
        if isinstance(view, QHeaderView):
            _choose_line(view, view.logicalIndexAt(position))
        menu.popup(view.viewport().mapToGlobal(position))

    view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    view.customContextMenuRequested.connect(show)


def _choose_line(header: QHeaderView, section: int) -> None:
    table = header.parent()
    assert isinstance(table, QTableView)
    selection, at = table.selectionModel(), table.currentIndex()
    if header.orientation() == Qt.Orientation.Horizontal:
        index = table.model().index(max(at.row(), 0), section)
        selection.setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
    elif not selection.rowIntersectsSelection(section):
        table.selectRow(section)
