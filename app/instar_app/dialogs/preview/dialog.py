"""The preview's frame: the sheets, the questions beside them, and the records that follow every change."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QPlainTextEdit, QPushButton, QTabBar, QTabWidget, QWidget

from instar.importing.files.text import ENCODINGS
from instar.importing.grids.grid import Grid
from instar.importing.reading.description import Reading, Table
from instar.importing.reading.options import with_option
from instar.importing.reading.pointing import with_typed_cell
from instar.importing.source import Import
from instar.problems import Answer, InputError, Problem, counted, errors_in, split_address, worst_first
from instar.records.checking.studies import explained_study
from instar.records.model import Dataset
from instar.reporting.effects import effects_of
from instar.storage.opening import READING_SUFFIX, open_reading, save_whole_reading
from instar.study import Study
from instar_app.dialogs import asking
from instar_app.dialogs.dialog import Dialog
from instar_app.dialogs.preview.describer import Describer
from instar_app.dialogs.preview.records import RecordsView
from instar_app.dialogs.preview.sheet import SheetView
from instar_app.widgets.fields import Choice, button, label, literal, named
from instar_app.widgets.layout import boxed, column, split
from instar_app.widgets.problem_list import ProblemList
from instar_app.widgets.question_cards import QuestionCards


class Read(NamedTuple):
    """What came of a reading."""

    reading: Reading
    grids: list[Grid]
    tables: tuple[Table, ...]
    dataset: Dataset
    study: Study

    @property
    def needs_its_owner(self) -> bool:
        return any(one.is_open_question or one.question == "layout" for one in self.study.problems)


def read(source: Import, reading: Reading) -> Read:
    attempt = source.read(reading, effects_of)
    study = explained_study(attempt.dataset, effects_of, attempt.study)
    return Read(reading, source.grids(reading), attempt.tables, attempt.dataset, study)


class ImportPreview(Dialog):
    def __init__(self, parent: QWidget, source: Import, first: Read) -> None:
        super().__init__(parent, "Import preview")
        self.source, self.read, self._history = source, first, [first.reading]
        self._lit: Problem | None = None
        self.sheets, self.cells = named(QTabBar(expanding=False, drawBase=False), "Sheets"), SheetView()
        for grid in first.grids:
            self.sheets.addTab(literal(grid.name))
        self.questions, self.describer = QuestionCards(), Describer(self.cells, self._choose)
        self.records, self.problems = RecordsView(), ProblemList()
        self.summary = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "How it is read")
        self.side = _tabs({"Questions": self.questions, "Describe the table": self.describer})
        self.below = _tabs(
            {"Records": self.records, "Problems": self.problems, "How it is read": self.summary}
        )
        sheet = split(boxed(column(self.sheets, self.cells, grows=self.cells)), self.below, 200, across=False)
        body = split(sheet, self.side, self.fontMetrics().horizontalAdvance("0") * 50)
        self.lay_out(body, accept="Open", beside=self._buttons(), grows=body)
        self.accept_button.setAutoDefault(False)
        self.sheets.currentChanged.connect(self._show_sheet)
        self.side.currentChanged.connect(
            lambda index: self.questions.pick(self.questions.current) if not index else self._light(None)
        )
        self.cells.sheet.typed.connect(
            lambda *typed: self._choose(with_typed_cell(self.reading, self._grid, *typed))
        )
        self.questions.answered.connect(self._answer)
        self.questions.shown.connect(
            lambda question: self._light(question) if not self.side.currentIndex() else None
        )
        self.problems.chosen.connect(self._light)
        self.fit(1280, 760)
        self._begin(first)

    def _buttons(self) -> list[QWidget | str]:
        self.undo = button("Undo", self._undo, "Take back the last answer or change.")
        self.afresh = button(
            "Start afresh", lambda: self._choose(Reading()), "Take back every answer and change."
        )
        self.load = button("Use a reading…", self._load, "Read these sheets as you did an earlier file's.")
        self.save = button(
            "Save the reading…", self._save, "Keep it for the next file that is laid out like this one."
        )
        self.encoding = Choice(
            "Text encoding",
            {"": "Encoding as detected"} | ENCODINGS,
            lambda: self._choose(with_option(self.reading, "encoding", self.encoding.key)),
        ).narrow(18)
        self._next_step = label(quiet=True)
        is_text = any(grid.separator and not all(map(str.isascii, grid.texts)) for grid in self.read.grids)
        return [self.undo, self.afresh, self.load, self.save, *[self.encoding] * is_text, self._next_step]

    def _begin(self, first: Read) -> None:
        """At the first question; failing one, at the first error and the means to mend it."""
        names = [grid.name for grid in first.grids]
        self.sheets.setCurrentIndex(names.index(first.tables[0].sheet) if first.tables else 0)
        self._report(first)
        if not any(one.is_open_question for one in first.study.problems):
            self.side.setCurrentWidget(self.describer)
            for error in errors_in(first.study.problems)[:1]:
                self.below.setCurrentWidget(self.problems)
                self._light(error)

    @property
    def reading(self) -> Reading:
        return self._history[-1]

    @property
    def _grid(self) -> Grid:
        return self.read.grids[min(self.sheets.currentIndex(), len(self.read.grids) - 1)]

    def _show_sheet(self) -> None:
        name, lit = self._grid.name, self._lit
        self.cells.sheet.corrected = {one.cell for one in self.reading.corrections if one.sheet == name}
        self.describer.show_sheet(
            self._grid, [one for one in self.read.tables if one.sheet == name], self.reading
        )
        places = (split_address(cell, lit.sheet) for cell in lit.cells or (lit.cell,)) if lit else ()
        self.cells.light(cell for sheet, cell in places if sheet == name)

    def _light(self, problem: Problem | None) -> None:
        self._lit, names = problem, [grid.name for grid in self.read.grids]
        if problem and problem.sheet in names:
            self.sheets.setCurrentIndex(names.index(problem.sheet))
        self._show_sheet()

    def _answer(self, answer: Answer) -> None:
        self._choose(with_option(self.reading, answer.option, answer.value))

    def _choose(self, reading: Reading) -> None:
        if reading != self.reading:
            self._history.append(reading)
            self._read_again()

    def _undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
            self._read_again()

    def _read_again(self) -> None:
        source, reading = self.source, self.reading
        self.complain()
        self.describer.keep(reading)
        self._next_step.setText("Reading…")
        self.accept_button.setEnabled(False)
        self.job.start(lambda _: read(source, reading), self._report, self._refuse, delay_ms=30)

    def _refuse(self, error: InputError) -> None:
        """Back to the last reading that could be followed."""
        self._history[
            self._history.index(self.read.reading) + 1 if self.read.reading in self._history else 0 :
        ] = []
        self._history = self._history or [self.read.reading]
        self._report(self.read)
        self.complain(error)

    def _report(self, found: Read) -> None:
        self.read, problems = found, worst_first(found.study.problems)
        self._lit = None if self.side.currentIndex() else self._lit
        self._show_sheet()
        self.records.show_records(found.dataset.treatments)
        self.summary.setPlainText("\n".join(found.study.summary))
        self.problems.show_problems([one for one in problems if not one.is_open_question])
        self.questions.ask([one for one in problems if one.answers])
        self.encoding.put(self.reading.answers.get("encoding", ""))
        asked, errors = sum(one.is_open_question for one in problems), errors_in(problems)
        noted = sum(one.level != "note" for one in problems) - asked
        self.side.setTabText(0, "Questions" + f" ({asked})" * bool(asked))
        self.below.setTabText(1, "Problems" + f" ({noted})" * bool(noted))
        self.undo.setEnabled(len(self._history) > 1)
        self.afresh.setEnabled(self.reading != Reading())
        self.save.setEnabled(bool(found.tables))
        blocked = not found.dataset.treatments or bool(errors_in(found.dataset.problems))
        self.accept_button.setEnabled(not blocked)
        self.accept_button.setDefault(not asked)
        if blocked:
            self._next_step.setText("To go on, settle the first error under Problems.")
        elif asked:
            self._next_step.setText(f"{counted(asked, 'question')} open.")
        else:
            self._next_step.setText("Errors can be mended here, or after opening." * bool(errors))

    def _load(self) -> None:
        try:
            if path := asking.reading_to_open(self):
                self._choose(replace(open_reading(path), corrections=self.reading.corrections))
        except InputError as error:
            self.complain(error)

    def _save(self) -> None:
        name = f"{Path(self.source.files[0].name).stem} reading"
        try:
            if path := asking.file_to_write(self, "Save the reading", name, READING_SUFFIX, "reading"):
                save_whole_reading(self.source.whole(self.read.reading, self.read.tables), path)
                self._next_step.setText(f"Saved as {path.name}.")
        except InputError as error:
            self.complain(error)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Undo):
            self._undo()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused := self.focusWidget(), QPushButton) and self.questions.isAncestorOf(focused):
            focused.click()
        # Enter in a field or a cell ends the typing, and no more.
        elif not (self.job.running or self.side.currentIndex() or self.questions.take_likeliest()):
            self.accept_button.click()


def _tabs(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget(documentMode=True)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
