"""A sheet's cells, coloured by their roles. Those of a question are lit, and any can be corrected."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QTableView, QWidget

from instar.importing.grids.grid import Grid, area_of, column_letters, text_of
from instar.importing.reading.description import ROLES, Column, Table
from instar.importing.reading.pointing import column_at, is_header
from instar_app.widgets import theme
from instar_app.widgets.cells import ROOT, Index

_Role = Qt.ItemDataRole
_COLOURS = {
    role: colour
    for colour, roles in {
        "#7F5FBF": "treatment factor",
        "#888888": "id",
        "#CC79A7": "sex",
        "#009E73": "stage start end check state spent alive",
        "#0072B2": "adult lifespan apop",
        "#5B6B7A": "birth death died dead day",
        "#D55E00": "eggs hatched count kind",
        "#AA3377": "prey offered left",
    }.items()
    for role in roles.split()
}
_OTHER = "#56B4E9"
_SHORT = {
    "ignore": "Not read",
    "id": "ID",
    "stage": "Days",
    "start": "Start",
    "end": "End",
    "died": "Died in",
    "adult": "Adult days",
    "lifespan": "Life span",
    "check": "Check",
    "state": "Stage",
    "apop": "APOP",
    "preadult_survival": "Survival",
    "female_share": "Females",
}


class SheetModel(QAbstractTableModel):
    typed = Signal(int, int, str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.grid = Grid("", "", "", [])
        self._tables: Sequence[Table] = ()
        self._current: Table | None = None
        self.lit: list[tuple[range, range]] = []
        self.corrected: set[str] = set()

    def show(self, grid: Grid, tables: Sequence[Table], current: Table | None) -> None:
        self._tables, self._current = tables, current
        if (grid.name, len(grid.rows), grid.width) != (self.grid.name, len(self.grid.rows), self.grid.width):
            self.beginResetModel()
            self.grid = grid
            self.endResetModel()
        self.grid = grid
        self.repaint()

    def repaint(self) -> None:
        # Not dataChanged, which would wipe a cell that is being typed in.
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)
        view = self.parent()
        assert isinstance(view, QTableView)
        view.viewport().update()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.grid.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.grid.width

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self.data(index, _Role.EditRole):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def is_lit(self, row: int, column: int) -> bool:
        return any(row in rows and column in columns for rows, columns in self.lit)

    def _read_as(self, row: int, column: int) -> tuple[Table, Column] | None:
        found = ((table, column_at(table, row, column)) for table in self._tables)
        return next(((table, one) for table, one in found if one and one.role != "ignore"), None)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role in (_Role.DisplayRole, _Role.EditRole):
            return " ".join(text_of(self.grid.cell(row, column)).split())
        if role not in (_Role.BackgroundRole, _Role.ForegroundRole, _Role.FontRole, _Role.ToolTipRole):
            return None
        found, lit = self._read_as(row, column), self.is_lit(row, column)
        heading = bool(found and is_header(found[0], row, column))
        if role == _Role.ToolTipRole:
            return ROLES[found[1].role] if found else "Not read"
        if role == _Role.ForegroundRole:
            return None if found or lit else theme.colour(theme.Role.PlaceholderText)
        if role == _Role.FontRole:
            font = QFont()
            font.setBold(heading)
            font.setUnderline(f"{column_letters(column)}{row + 1}" in self.corrected)
            font.setStrikeOut((row, column) in self.grid.marks.struck)
            return font
        if lit or not found:
            return theme.tint(theme.lit(), 0.55) if lit else None
        strength = (0.45 if heading else 0.18) * (1 if found[0] is self._current and not self.lit else 0.5)
        return theme.tint(QColor(_COLOURS.get(found[1].role, _OTHER)), strength)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        tables = (table for table in (self._current, *self._tables) if table and table.transposed != across)
        read = next((one for table in tables for one in table.columns if one.index == section), None)
        if role == _Role.ToolTipRole and read:
            return ROLES[read.role] + f": {read.stage}" * bool(read.stage and read.role != "adult")
        if role != _Role.DisplayRole:
            return None
        given = _SHORT.get(read.role, read.role.capitalize()) if read else ""
        return f"{column_letters(section)}\n{given}" if across else f"{section + 1}  {given}".strip()


class SheetView(QTableView):
    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.setTabKeyNavigation(False)
        self.sheet = SheetModel(self)
        self.setModel(self.sheet)
        self.setAccessibleName("Sheet")
        self.setEditTriggers(self.EditTrigger.DoubleClicked | self.EditTrigger.EditKeyPressed)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0") * 12)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def light(self, addresses: Iterable[str]) -> None:
        self.sheet.lit = list(filter(None, map(area_of, addresses)))
        self.sheet.repaint()
        for rows, columns in self.sheet.lit[:1]:
            for column in (min(columns[0] + 2, self.sheet.columnCount() - 1), columns[0]):
                self.scrollTo(self.sheet.index(rows[0], column), self.ScrollHint.EnsureVisible)
            self.verticalScrollBar().setValue(rows[0] - 5 if rows[0] > 10 else 0)
