"""A sheet's cells, coloured by their roles."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QFont

from instar.importing.blocks import ROLES, Block, Column
from instar.importing.corrections import column_at, is_header
from instar.importing.grid import Grid, column_letters, text_of
from instar_app.widgets import theme
from instar_app.widgets.cells import ROOT, Index

_Role = Qt.ItemDataRole
_COLOURS = {
    "treatment": "#7F5FBF",
    "id": "#888888",
    "sex": "#CC79A7",
    "stage": "#009E73",
    "check": "#009E73",
    "adult": "#0072B2",
    "birth": "#999933",
    "death": "#999933",
    "time": "#999933",
    "eggs": "#E69F00",
    "hatched": "#D5C400",
    "prey": "#D55E00",
    "mate": "#56B4E9",
    "remark": "#44AA99",
    "excluded": "#AA4499",
}
_SHORT = {
    "stage": "Stage",
    "check": "Check",
    "birth": "Birth",
    "death": "Death",
    "time": "Day",
    "hatched": "Hatched",
}


class SheetModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._grid = Grid("", "", "", [])
        self._blocks: Sequence[Block] = ()
        self._current: Block | None = None

    def show(self, grid: Grid, blocks: Sequence[Block], current: Block | None) -> None:
        self._blocks, self._current = blocks, current
        if grid is not self._grid:
            self.beginResetModel()
            self._grid = grid
            self.endResetModel()
            return
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._grid.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self._grid.width

    def _read_as(self, row: int, column: int) -> tuple[Block, Column] | None:
        found = ((block, column_at(block, row, column)) for block in self._blocks)
        return next(((block, one) for block, one in found if one and one.role != "ignore"), None)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == _Role.DisplayRole:
            return " ".join(text_of(self._grid.cell(row, column)).split())
        if role not in (_Role.BackgroundRole, _Role.ForegroundRole, _Role.FontRole, _Role.ToolTipRole):
            return None
        if not (found := self._read_as(row, column)):
            return {
                _Role.ForegroundRole: theme.colour(theme.Role.PlaceholderText),
                _Role.ToolTipRole: "Not read",
            }.get(_Role(role))
        block, read = found
        heading, font = is_header(block, row, column), QFont()
        font.setBold(heading)
        strength = (0.5 if heading else 0.22) * (1 if block is self._current else 0.45)
        return {
            _Role.BackgroundRole: theme.tint(QColor(_COLOURS[read.role]), strength),
            _Role.FontRole: font,
            _Role.ToolTipRole: ROLES[read.role],
        }.get(_Role(role))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role != _Role.DisplayRole:
            return None
        across, block = orientation == Qt.Orientation.Horizontal, self._current
        columns = block.columns if block and block.transposed != across else ()
        given = next((_SHORT.get(one.role, ROLES[one.role]) for one in columns if one.index == section), "")
        return f"{column_letters(section)}\n{given}" if across else f"{section + 1}  {given}".strip()
