"""The frame of the import form. It reads the sheets again after each change, and can take changes back."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QScrollArea,
    QTabBar,
    QTabWidget,
    QWidget,
)

from instar.importing.description.flags import outline_text, with_correction, with_option
from instar.importing.description.slots import RowIs, Slot
from instar.importing.description.tables import Correction, Outline, Reading
from instar.importing.files.text import ENCODINGS
from instar.importing.form import Edit, TableForm, forms_of, slot_label
from instar.importing.grids.grid import Grid, area_of, text_of
from instar.importing.shapes import SHAPES
from instar.importing.source import Import, Imported
from instar.importing.weighing import Weighing
from instar.problems import InputError, Problem, errors_in, listed, split_address, worst_first
from instar.storage.opening import (
    READING_SUFFIX,
    follow_change,
    open_reading,
    read_for_form,
    save_whole_reading,
)
from instar_app.dialogs import asking
from instar_app.dialogs.dialog import Dialog
from instar_app.dialogs.import_form.questions import QuestionCard, questions_in
from instar_app.dialogs.import_form.read_back import ReadBackView
from instar_app.dialogs.import_form.records import RecordsView
from instar_app.dialogs.import_form.sheet import SheetView
from instar_app.dialogs.import_form.table_panel import TablePanel
from instar_app.language import tr
from instar_app.model.jobs import Job
from instar_app.widgets.fields import Choice, button, label, literal, named
from instar_app.widgets.layout import STRETCH, boxed, column, row, scrolling, split
from instar_app.widgets.problem_list import ProblemList

_SIDE_LETTERS = 67  # the width of the form
_MOST_MARKED = 500  # cells with errors


class ImportForm(Dialog):
    def __init__(self, parent: QWidget, source: Import, first: Imported) -> None:
        super().__init__(parent, tr("Import: {files}", files=", ".join(file.name for file in source.files)))
        self.source, self.imported, self._history = source, first, [first.reading]
        self.forms, self.cards = forms_of(first), list[QuestionCard]()
        self._place = (0, 0)  # a cell of the table that is shown, by which it is found again after a change
        self._extra_slots: set[Slot] = set()
        self._answer_orders: dict[str, list[str]] = {}
        self.weighing_job = Job(self)
        self.finished.connect(self.weighing_job.cancel)
        self.sheets, self.cells = named(QTabBar(expanding=False, drawBase=False), tr("Sheets")), SheetView()
        for grid in first.grids:
            self.sheets.addTab(literal(grid.name))
        self.read_back, self.records, self.problems = ReadBackView(), RecordsView(), ProblemList()
        self.below = QTabWidget(documentMode=True)
        for page, title in (
            (self.read_back, tr("What Instar understands")),
            (self.records, tr("Records")),
            (self.problems, tr("Problems")),
        ):
            self.below.addTab(page, title)
        # The questions have a pane of their own, so that the form does not move as they come and go.
        self._lines, self._questions = scrolling(column()), scrolling(column())
        self._side = split(self._lines, self._questions, 0, across=False)
        self._side.setStretchFactor(1, 1)
        sheet = split(
            boxed(column(self.sheets, self.cells, grows=self.cells)),
            self.below,
            self.fontMetrics().height() * 13,
            across=False,
        )
        body = split(sheet, self._side, self.fontMetrics().horizontalAdvance("0") * _SIDE_LETTERS)
        heading = label(
            tr(
                "Is this how you recorded your data? Read what Instar understands. If that is wrong, "
                "change the form."
            ),
            bold=True,
        )
        self.lay_out(heading, body, accept=tr("Yes, open it"), beside=self._buttons(), grows=body)
        self.sheets.currentChanged.connect(lambda _: self._show_form())
        self.cells.sheet.typed.connect(self._correct)
        self.cells.clicked.connect(lambda index: self._turn_to(index.row(), index.column()))
        self.cells.menu_wanted.connect(self._offer_slots)
        self.problems.chosen.connect(self._light)
        self.read_back.chosen.connect(self._light)
        self.fit(1320, 800)
        self._show(first)
        marked = (*(card.question for card in self.cards if card.is_open), *errors_in(first.study.problems))
        self._light(
            next(iter(marked), Problem("note", "", sheet=self.forms[0].table.sheet if self.forms else ""))
        )
        self.cells.scrollToTop()
        self.cells.horizontalScrollBar().setValue(0)  # the first columns say most about how it was read
        next((card for card in self.cards if card.is_open), self.accept_button).setFocus()

    def _buttons(self) -> list[QWidget | str]:
        self.undo = button(tr("Undo"), self._undo, tr("Undo the last change."))
        self.start_again = button(
            tr("Start again"),
            lambda: self._choose(Reading()),
            tr("Undo all changes, and let Instar propose settings again."),
        )
        self.load = button(
            tr("Use saved settings…"),
            self._load,
            tr("Read these sheets with the import settings of an earlier file."),
        )
        self.save = button(
            tr("Save these settings…"),
            self._save,
            tr("Keep them in a file, for a colleague or for a script."),
        )
        encodings = {"": tr("Encoding as detected"), **ENCODINGS}
        self.encoding = Choice(
            tr("Text encoding"), encodings, lambda: self.edit([("encoding", self.encoding.key)])
        ).narrow(18)
        self._status = label(quiet=True)
        is_text = any(
            grid.separator and not all(map(str.isascii, grid.texts)) for grid in self.imported.grids
        )
        return [
            self.undo,
            self.start_again,
            self.load,
            self.save,
            *([self.encoding] if is_text else []),
            self._status,
        ]

    @property
    def reading(self) -> Reading:
        return self._history[-1]

    @property
    def grid(self) -> Grid:
        return self.imported.grids[min(self.sheets.currentIndex(), len(self.imported.grids) - 1)]

    @property
    def form(self) -> TableForm | None:
        here = [form for form in self.forms if form.table.sheet == self.grid.name]
        return next((form for form in here if self._is_within(form, *self._place)), here[0] if here else None)

    @staticmethod
    def _is_within(form: TableForm, row: int, column: int) -> bool:
        return row in form.table.area[0] and column in form.table.area[1]

    def edit(self, edit: Edit) -> None:
        reading = self.reading
        try:
            for option, value in edit:
                reading = with_option(reading, option, value)
        except InputError as error:
            self.complain(error)
        else:
            self._choose(reading)

    def _correct(self, row: int, column: int, text: str) -> None:
        grid = self.grid
        cell = replace(grid, lines={}).address(row, column)
        earlier = (old.was for old in self.reading.corrections if (old.sheet, old.cell) == (grid.name, cell))
        self._choose(
            with_correction(
                self.reading,
                Correction(grid.name, cell, text.strip(), next(earlier, text_of(grid.cell(row, column)))),
            )
        )

    def _choose(self, reading: Reading) -> None:
        if reading != self.reading:
            self._history.append(reading)
            self._read_again()

    def _undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
            self._read_again()

    def _read_again(self) -> None:
        """Read the files again after a change, and then try the other answers in the background."""
        source, reading, weighing = self.source, self.reading, self.imported.weighing
        if reading == Reading():
            weighing = Weighing()
        self.complain()
        self.weighing_job.cancel()
        self._status.setText(tr("Reading…"))

        def show_and_weigh(imported: Imported) -> None:
            self._show(imported)
            self.weighing_job.start(
                lambda progress: read_for_form(source, reading, weighing, progress),
                self._show_if_new,
                self._refuse,
                delay_ms=150,
            )

        self.job.start(lambda _: follow_change(source, reading, weighing), show_and_weigh, self._refuse)

    def _refuse(self, error: InputError) -> None:
        """Show the error, and go back to the last import settings that could be followed."""
        while len(self._history) > 1 and self.reading != self.imported.reading:
            self._history.pop()
        self._show(self.imported)
        self.complain(error)

    def _show_if_new(self, imported: Imported) -> None:
        """Redraw the form if the records have changed, or else if only the problems have.

        New problems alone do not redraw it under an open menu or a half-typed name.
        """
        is_in_use = isinstance(self.focusWidget(), QLineEdit) or QApplication.activePopupWidget()
        new, old = imported.dataset, self.imported.dataset
        if (new.treatments, new.doses) != (old.treatments, old.doses) or not (
            is_in_use or imported.study.problems == self.imported.study.problems
        ):
            self._show(imported)

    def _show(self, imported: Imported) -> None:
        self.imported, self.forms, study = imported, forms_of(imported), imported.study
        others = [
            problem
            for problem in worst_first(study.problems)
            if not problem.is_question and problem.question != "faulty"
        ]
        unread = dict.fromkeys(column.header for form in self.forms for column in form.not_read)
        self.read_back.show_study(study, listed(filter(None, unread), 20))
        self.records.show_records(imported.dataset.treatments)
        self.problems.show_problems(others)
        serious = sum(problem.level != "note" for problem in others)
        self.below.setTabText(2, tr("Problems ({count})", count=serious) if serious else tr("Problems"))
        self.encoding.put(self.reading.answers.get("encoding", ""))
        self.undo.setEnabled(len(self._history) > 1)
        self.start_again.setEnabled(self.reading != Reading())
        self.save.setEnabled(bool(imported.tables))
        errors = errors_in(study.problems)
        is_blocked = imported.dataset.is_empty or bool(errors_in(imported.dataset.problems))
        self.accept_button.setEnabled(not is_blocked)
        self._status.setText(
            tr("To go on, correct the first error.")
            if is_blocked
            else tr("Double-click a cell to correct it, or do that after opening.")
            if errors
            else ""
        )
        self._show_form()

    def _show_form(self) -> None:
        """Draw the form anew, but keep its place and the keyboard's."""
        grid, form, focused = self.grid, self.form, self.focusWidget()
        name = focused.objectName() if focused and self._side.isAncestorOf(focused) else ""
        here = [form for form in self.forms if form.table.sheet == grid.name]
        self.cells.sheet.corrected = {
            correction.cell for correction in self.reading.corrections if correction.sheet == grid.name
        }
        faulty = (
            cell for error in errors_in(self.imported.study.problems) for cell in self._cells_here(error)
        )
        self.cells.sheet.faulty = list(filter(None, map(area_of, faulty)))[:_MOST_MARKED]
        self.cells.show_sheet(
            grid,
            [form.table for form in here],
            form.table if form else None,
            self.imported.study.read_back.cells,
        )
        had_questions = bool(self._answer_orders)
        self._make_cards()
        self.panel = TablePanel(form, self.cells, self._extra_slots, self.edit, self._show_form)
        self._refill(self._lines, [*self._table_chooser(here), self.panel])
        self._refill(self._questions, [label(tr("Questions"), bold=True), *self.cards])
        self._questions.setVisible(bool(self._answer_orders))
        if self._answer_orders and not had_questions:
            self._share_the_side()
        if name and (again := self._side.findChild(QWidget, name)):
            again.setFocus()

    def _share_the_side(self) -> None:
        """Give the questions the height that they need, up to half of the side."""
        whole = max(self._side.height(), self.height() - 8 * self.fontMetrics().height())
        width = self.fontMetrics().horizontalAdvance("0") * (_SIDE_LETTERS - 4)
        needed = sum(card.heightForWidth(width) for card in self.cards) + 4 * self.fontMetrics().height()
        self._side.setSizes([whole - min(needed, whole // 2), min(needed, whole // 2)])

    def _refill(self, pane: QScrollArea, parts: list[QWidget]) -> None:
        scrolled, old = pane.verticalScrollBar().value(), pane.takeWidget()
        old.hide()
        old.setParent(self)
        old.deleteLater()  # not at once, for one of its signals may have led here
        pane.setWidget(content := boxed(column(*parts, STRETCH), 4))
        content.setAutoFillBackground(False)
        content.adjustSize()
        pane.verticalScrollBar().setValue(scrolled)

    def _make_cards(self) -> None:
        asked = {question.question: (question, is_open) for question, is_open in questions_in(self.imported)}
        for key in asked:
            self._answer_orders.setdefault(key, [])
        self.cards = [
            QuestionCard(
                *asked[key],
                self.sheets.count() > 1,
                order,
                lambda answer: self.edit([(answer.option, answer.value)]),
            )
            for key, order in self._answer_orders.items()
            if key in asked
        ]
        for card in self.cards:
            card.picked.connect(self._light)

    def _table_chooser(self, here: list[TableForm]) -> list[QWidget]:
        if not here:
            return []
        corners = {
            (
                form.table.area[0].start,
                form.table.area[1].start,
            ): f"{form.range} {form.table.treatment}".strip()
            for form in here
        }
        self.tables = Choice(tr("Table"), corners).narrow(10)
        self.tables.setCurrentIndex(here.index(self.form) if self.form in here else 0)
        self.tables.activated.connect(lambda _: self._turn_to(*self.tables.key))
        self.add_table = button(
            tr("Add the selection as a table"),
            self._add_table,
            tr("For a sheet with several tables. Select the cells first."),
        )
        return [boxed(row(tr("Table"), self.tables, self.add_table, grows=self.tables))]

    def _add_table(self) -> None:
        if not (area := self.cells.selected_area()):
            self.complain(tr("Select the cells of the other table on the sheet first, with its header."))
            return
        table = self.form.table if self.form else None
        self._place = min((index.row(), index.column()) for index in self.cells.selectedIndexes())
        self.edit(
            [
                (
                    "table",
                    outline_text(
                        Outline(
                            self.grid.name,
                            area,
                            table.shape if table else RowIs.DURATIONS,
                            bool(table and table.transposed),
                        )
                    ),
                )
            ]
        )

    def _turn_to(self, row: int, column: int) -> None:
        shown = self.form
        if any(
            form.table.sheet == self.grid.name and self._is_within(form, row, column) for form in self.forms
        ):
            self._place = row, column
        if self.form is not shown:
            self._show_form()

    def _offer_slots(self, at: QPoint) -> None:
        """Open the right-click menu in which the user says what the selected columns are."""
        if not (form := self.form) or not (indices := self.cells.selected_columns(form.table.transposed)):
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for slot in (*SHAPES[form.table.shape].slots, Slot.IGNORE):
            kept = [
                column.index
                for column in form.columns(slot)
                if slot in (Slot.STAGE, Slot.START, Slot.TREATMENT, Slot.IGNORE)
            ]
            menu.addAction(
                slot_label(slot, form.table.shape),
                partial(self.edit, form.with_columns(slot, [*kept, *indices])),
            )
        menu.popup(at)

    def _light(self, problem: Problem) -> None:
        names = [grid.name for grid in self.imported.grids]
        if problem.sheet in names:
            self.sheets.setCurrentIndex(names.index(problem.sheet))
        self.cells.light(self._cells_here(problem))

    def _cells_here(self, problem: Problem) -> list[str]:
        """List a problem's cells on the sheet that is shown."""
        places = (split_address(cell, problem.sheet) for cell in problem.cells or (problem.cell,))
        return [cell for sheet, cell in places if sheet == self.grid.name]

    def _load(self) -> None:
        try:
            if path := asking.reading_to_open(self):
                self._choose(replace(open_reading(path), corrections=self.reading.corrections))
        except InputError as error:
            self.complain(error)

    def _save(self) -> None:
        name = f"{Path(self.source.files[0].name).stem} import settings"
        try:
            if path := asking.file_to_write(
                self, tr("Save the import settings"), name, READING_SUFFIX, "reading"
            ):
                save_whole_reading(self.source.confirmed(self.imported).reading, path)
                self._status.setText(tr("Saved as {name}.", name=path.name))
        except InputError as error:
            self.complain(error)

    def accept(self) -> None:
        """Accept the form, unless a change is still being read: what is opened must be what it shows."""
        if not self.job.running:
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focused = self.focusWidget()
        if event.matches(QKeySequence.StandardKey.Undo):
            self._undo()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        # Enter in a field or a cell ends the typing, and no more.
        elif not (
            isinstance(focused, QLineEdit)
            or (isinstance(focused, QComboBox) and focused.isEditable())
            or focused is self.cells
        ):
            self.accept_button.click()
