"""The three steps by which its owner describes a table: its rows, its columns and its codes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QLayout, QLineEdit, QWidget

from instar.importing.account import area_of_table
from instar.importing.grids.grid import Grid
from instar.importing.layouts.code_lists import codes_in
from instar.importing.proposing.sheets import table_among
from instar.importing.reading import pointing
from instar.importing.reading.description import (
    COUNTS,
    LAYOUTS,
    NAMING_A_STAGE,
    ORIGINS,
    ROLES,
    TIMED,
    Column,
    Reading,
    Table,
)
from instar.importing.reading.options import role_text, with_option
from instar.vocabulary.headings import UNITS
from instar_app.dialogs.dialog import section
from instar_app.dialogs.preview.codes import CodeEditor
from instar_app.dialogs.preview.sheet import SheetView
from instar_app.widgets.cells import selected_in
from instar_app.widgets.fields import Choice, button, label, named, tick
from instar_app.widgets.layout import STRETCH, column, form, row, scrolling


class Describer(QWidget):
    def __init__(self, cells: SheetView, changed: Callable[[Reading], object]) -> None:
        super().__init__()
        self._cells, self._changed = cells, changed
        self._grid, self._reading = Grid("", "", "", []), Reading()
        self._tables: list[Table] = []
        self.codes = CodeEditor(lambda told: changed(with_option(self._reading, "code", told)))
        steps = (
            section("1. What is a row?", self._row_controls()),
            section("2. Which column is what?", self._column_controls()),
            section("3. What do the codes mean?", column(self.codes)),
        )
        layout = column(scrolling(column(*steps, STRETCH), 6))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        cells.selectionModel().selectionChanged.connect(self._follow_selection)

    def _row_controls(self) -> QLayout:
        self.tables = Choice("Table", changed=self._redraw).narrow(8)
        self.remove = button("Skip", self._remove, "Do not read this table.")
        self.kind = Choice("A row is", LAYOUTS, lambda: self._change(layout=self.kind.key)).narrow(14)
        self.turned = tick(
            "Rows and columns are swapped", lambda _: self._put(pointing.turned(self._grid, self._table))
        )
        self.headed = tick(
            "It has a header", lambda on: self._put(pointing.with_header(self._grid, self._table, on))
        )
        self.completed = tick(
            "A short row ends in a completed stage",
            lambda on: self._change(completed=on),
            tip="Otherwise its last number is the days until it died.",
        )
        self.treatment = _line(
            "Treatment", "As the sheet says", lambda text: self._change(treatment=text, title="")
        )
        self.first_stage = _line(
            "First stage", "None: life starts at the first event", lambda text: self._change(first_stage=text)
        )
        self.origin = Choice("Counts start at", ORIGINS, lambda: self._change(origin=self.origin.key))
        self.use_range = button(
            "Use the selected cells",
            lambda: self._put(
                pointing.over(self._grid, *selected_in(self._cells), self._table, self._table.header >= 0)
            ),
        )
        self.add = button("", self._add)
        self._table_form = form(
            ("Table", row(self.tables, self.remove, grows=self.tables)),
            ("A row is", self.kind),
            ("Treatment", self.treatment),
            ("Stage from age 0", self.first_stage),
            ("Counts start at", self.origin),
        )
        return column(
            self._table_form, self.headed, self.turned, self.completed, row(self.use_range, self.add)
        )

    def _column_controls(self) -> QLayout:
        self.role = Choice("Role", {"": "Choose…"} | ROLES, self._give_role).narrow(14)
        self.stage = _line("Stage name", "", lambda text: self._restate(stage=text) if text else None)
        self.unit = Choice(
            "Unit", {unit: unit.capitalize() for unit in UNITS}, lambda: self._restate(unit=self.unit.key)
        )
        self._role_form = form(("It holds", self.role), ("Stage", self.stage), ("Unit", self.unit))
        self._lacking = label(quiet=True, wraps=True)
        return column(self._lacking, self._role_form)

    def show_sheet(self, grid: Grid, tables: Sequence[Table], reading: Reading) -> None:
        self._grid, self._tables, self._reading = grid, list(tables), reading
        self.tables.offer(
            {index: area_of_table(grid.turned(one.transposed), one) for index, one in enumerate(tables)}
        )
        self._redraw()

    def keep(self, reading: Reading) -> None:
        """The reading to which the next change is added."""
        self._reading = reading

    @property
    def _table(self) -> Table:
        table: Table = self._tables[self.tables.key]
        return table

    def _indices(self) -> list[int]:
        """The selection as the table's columns."""
        parts, turned = (
            self._cells.selectionModel().selection().toList(),
            bool(self._tables) and self._table.transposed,
        )
        ends = ((part.top(), part.bottom()) if turned else (part.left(), part.right()) for part in parts)
        return sorted({index for first, last in ends for index in range(first, last + 1)})

    def _columns(self) -> list[Column]:
        indices = set(self._indices())
        return [one for one in self._table.columns if one.index in indices] if self._tables else []

    def _follow_selection(self) -> None:
        rows, columns = selected_in(self._cells)
        if len(columns) == 1:  # a click, and not a new range
            for index, table in enumerate(self._tables):
                if pointing.column_at(table, rows[0], columns[0]):
                    self.tables.put(index)
        self._redraw()

    def _redraw(self) -> None:
        table = self._table if self._tables else None
        self._cells.sheet.show(self._grid, self._tables, table)
        rows, columns = selected_in(self._cells)
        is_range = len(rows) > 1 and len(columns) > 1
        self.add.setText(
            "Add as a table" if table else "Read the selected cells" if is_range else "Read this sheet"
        )
        self.add.setEnabled(is_range or not table)
        self.use_range.setVisible(table is not None)
        self.use_range.setEnabled(is_range)
        self._show_table(table)
        self._show_columns(table)

    def _show_table(self, table: Table | None) -> None:
        for line in range(self._table_form.rowCount()):
            self._table_form.setRowVisible(line, table is not None)
        self.headed.setVisible(table is not None)
        self.turned.setVisible(table is not None)
        self.completed.setVisible(
            bool(table and table.having("stage") and not table.having("adult", "lifespan"))
        )
        if table:
            self.kind.put(table.layout)
            self.origin.put(table.origin)
            for box, on in (
                (self.headed, table.header >= 0),
                (self.turned, table.transposed),
                (self.completed, table.completed),
            ):
                box.setChecked(on)
            _show_text(self.treatment, table.treatment)
            _show_text(self.first_stage, table.first_stage)
            self._table_form.setRowVisible(self.origin, bool(table.having(*COUNTS)))
            self._table_form.setRowVisible(self.first_stage, bool(table.having("start")))

    def _show_columns(self, table: Table | None) -> None:
        chosen = self._columns()
        roles = {one.role for one in chosen}
        needs = f" The table still needs {table.lacking}." if table and table.lacking else ""
        self._lacking.setText("Click a column in the sheet, or drag over several." + needs)
        self.role.put(next(iter(roles)) if len(roles) == 1 else "").setEnabled(
            bool(table and self._indices())
        )
        self._role_form.setRowVisible(
            self.stage, len(chosen) == 1 and chosen[0].role in (*NAMING_A_STAGE, "prey")
        )
        self._role_form.setRowVisible(self.unit, len(roles) == 1 and roles <= set(TIMED))
        if chosen:
            _show_text(self.stage, chosen[0].stage)
            self.unit.put(chosen[0].unit)
        codes = (
            codes_in(self._grid.turned(table.transposed), table, chosen[0])
            if table and len(roles) == 1
            else None
        )
        self.codes.show_codes(codes, self._reading)

    def _give_role(self) -> None:
        if self.role.key:
            self._give(dict.fromkeys(self._indices(), self.role.key))

    def _restate(self, **fields: Any) -> None:
        self._give({one.index: role_text(replace(one, **fields)) for one in self._columns()})

    def _give(self, roles: dict[int, str]) -> None:
        reading, tables = pointing.with_roles(self._reading, self._grid, self._tables, self._table, roles)
        self._changed(reading)
        self.show_sheet(self._grid, tables, reading)

    def _change(self, **fields: Any) -> None:
        self._put(replace(self._table, **fields))

    def _put(self, table: Table) -> None:
        self._describe([table if one is self._table else one for one in self._tables], self.tables.key)

    def _add(self) -> None:
        rows, columns = selected_in(self._cells)
        if len(rows) < 2 or len(columns) < 2:
            rows, columns = range(len(self._grid.rows)), range(self._grid.width)
        self._describe([*self._tables, table_among(self._grid, rows, columns)], len(self._tables))

    def _remove(self) -> None:
        self._describe([one for one in self._tables if one is not self._table], 0)

    def _describe(self, tables: list[Table], current: int) -> None:
        reading = pointing.with_tables(self._reading, self._grid, tables)
        self._changed(reading)
        self.show_sheet(self._grid, tables, reading)
        self.tables.put(current)
        self._redraw()


def _line(name: str, placeholder: str, typed: Callable[[str], object]) -> QLineEdit:
    line = named(QLineEdit(placeholderText=placeholder), name)

    def finish() -> None:
        if line.isModified():
            line.setModified(False)
            typed(line.text().strip())

    line.editingFinished.connect(finish)
    return line


def _show_text(line: QLineEdit, text: str) -> None:
    if not line.isModified():
        line.setText(text)
