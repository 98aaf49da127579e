"""One sheet, and the controls that correct its reading."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QLineEdit, QTableView, QWidget

from instar.importing import corrections
from instar.importing.blocks import LAYOUTS, ROLES, SERIES, Block, Column
from instar.importing.grid import Grid
from instar.importing.plans import span_of, view_of
from instar_app.dialogs.dialog import section
from instar_app.dialogs.preview.sheet import SheetModel
from instar_app.widgets.cells import selected_in
from instar_app.widgets.fields import Choice, button, named, tick
from instar_app.widgets.layout import STRETCH, column, form, row, scrolling

_ORIGINS = {"": "As the data show", "birth": "Birth", "emergence": "Adult emergence"}
_UNITS = {1.0: "Days", 1 / 24: "Hours", 7.0: "Weeks"}


class SheetEditor(QWidget):
    def __init__(self, corrected: Callable[[Grid, list[Block]], object]) -> None:
        super().__init__()
        self._corrected, self._grid = corrected, Grid("", "", "", [])
        self._blocks: list[Block] = []
        self._model, self.cells = SheetModel(self), QTableView()
        self.cells.setAccessibleName("Sheet")
        self.cells.setModel(self._model)
        self.cells.setWordWrap(False)
        self.cells.setTabKeyNavigation(False)
        self.cells.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0") * 11)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.cells.selectionModel().selectionChanged.connect(self._follow_selection)
        self.tables = Choice("Table", changed=self._redraw).narrow(10)
        self.remove = button("Skip", self._remove, "Do not read this table.")
        self.kind = Choice("Layout", LAYOUTS, lambda: self._change(layout=self.kind.key)).narrow(16)
        self.turned = tick(
            "Individuals are columns", lambda _: self._put(corrections.turned(self._grid, self._block))
        )
        self.treatment = named(QLineEdit(placeholderText="As the sheet says"), "Treatment")
        self.treatment.editingFinished.connect(self._name_treatment)
        self.origin = Choice("Counts start at", _ORIGINS, lambda: self._change(origin=self.origin.key))
        self.confirm = button("This reading is right", lambda: self._change(doubt=""))
        self.role = Choice("Role", {"": "Choose…"} | ROLES, self._give_role).narrow(16)
        self.stage = named(QLineEdit(), "Stage name")
        self.stage.editingFinished.connect(self._name_stage)
        self.unit = Choice(
            "Unit",
            _UNITS,
            lambda: self._put(corrections.with_scale(self._block, self._indices(), self.unit.key)),
        )
        self.use_range = button("Use as the table's range", lambda: self._put(self._over(self._block)))
        self.add = button(
            "Read as another table",
            lambda: self._announce([*self._blocks, self._over(None)], len(self._blocks)),
        )
        self._table_form = form(
            ("Cells", row(self.tables, self.remove, grows=self.tables)),
            ("Layout", self.kind),
            ("", self.turned),
            ("Treatment", self.treatment),
            ("Counts start at", self.origin),
        )
        self._role_form = form(("Role", self.role), ("Stage name", self.stage), ("Unit", self.unit))
        self._table_box = section("Table", column(self._table_form, self.confirm))
        selected = section("Selected cells", column(self._role_form, self.use_range, self.add))
        side = scrolling(column(self._table_box, selected, STRETCH))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 44)
        layout = row(self.cells, side, grows=self.cells)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_sheet(self, grid: Grid, blocks: list[Block]) -> None:
        self._grid, self._blocks = grid, blocks
        self.tables.offer({index: span_of(view_of(grid, block), block) for index, block in enumerate(blocks)})
        self._redraw()

    @property
    def _block(self) -> Block:
        block: Block = self._blocks[self.tables.key]
        return block

    def _indices(self) -> set[int]:
        """The selection as the block's columns."""
        parts = self.cells.selectionModel().selection().toList()
        turned = self._block.transposed
        ends = ((part.top(), part.bottom()) if turned else (part.left(), part.right()) for part in parts)
        return {index for first, last in ends for index in range(first, last + 1)}

    def _columns(self) -> list[Column]:
        indices = self._indices() if self._blocks else ()
        return [one for one in self._block.columns if one.index in indices] if indices else []

    def _follow_selection(self) -> None:
        rows, columns = selected_in(self.cells)
        if len(rows) == len(columns) == 1:  # a click, and not the start of a new range
            for index, block in enumerate(self._blocks):
                if corrections.column_at(block, rows[0], columns[0]):
                    self.tables.put(index)
        self._redraw()

    def _redraw(self) -> None:
        block = self._block if self._blocks else None
        self._model.show(self._grid, self._blocks, block)
        self._table_box.setEnabled(block is not None)
        self.confirm.setVisible(bool(block and block.doubt))
        if block:
            self.kind.put(block.layout)
            self.turned.setChecked(block.transposed)
            self.treatment.setText(block.treatment)
            self.origin.put(block.origin)
            self._table_form.setRowVisible(self.origin, bool(block.having(*SERIES)))
        (rows, columns), chosen = selected_in(self.cells), self._columns()
        roles = {one.role for one in chosen}
        self.role.put(next(iter(roles)) if len(roles) == 1 else "").setEnabled(bool(block and rows))
        self._role_form.setRowVisible(self.stage, roles == {"stage"} and len(chosen) == 1)
        self._role_form.setRowVisible(self.unit, bool(roles) and roles <= corrections.TIMED)
        if chosen:
            self.stage.setText(chosen[0].name)
            self.unit.put(chosen[0].scale)
        self.add.setEnabled(len(rows) > 1 and len(columns) > 1)
        self.use_range.setEnabled(self.add.isEnabled() and block is not None)

    def _over(self, earlier: Block | None) -> Block:
        return corrections.over(self._grid, *selected_in(self.cells), earlier)

    def _give_role(self) -> None:
        if self.role.key:
            self._put(corrections.with_role(self._grid, self._block, self._indices(), self.role.key))

    def _name_stage(self) -> None:
        if self.stage.isModified() and (name := self.stage.text().strip()) and (chosen := self._columns()):
            self._put(corrections.with_stage_name(self._block, chosen[0].index, name))

    def _name_treatment(self) -> None:
        if self.treatment.isModified() and self._blocks:
            self._change(treatment=self.treatment.text().strip())

    def _change(self, **fields: Any) -> None:
        self._put(replace(self._block, **fields))

    def _put(self, block: Block) -> None:
        self._announce([block if one is self._block else one for one in self._blocks], self.tables.key)

    def _remove(self) -> None:
        self._announce([one for one in self._blocks if one is not self._block], 0)

    def _announce(self, blocks: list[Block], current: int) -> None:
        self._corrected(self._grid, blocks)
        self.tables.put(current)
        self._redraw()
