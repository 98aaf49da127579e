"""The preview's frame: its sheets, questions, and the summary that follows every correction."""

from dataclasses import replace

from PySide6.QtWidgets import QPlainTextEdit, QTabBar, QWidget

from instar.importing.blocks import Block
from instar.importing.files.text import ENCODINGS
from instar.importing.grid import Grid
from instar.importing.plans import plan_for
from instar.importing.reading import Import, open_questions
from instar.importing.records import Choices, Dataset
from instar.importing.validation import draft_study
from instar.problems import InputError, Problem, errors_in, worst_first
from instar.study import Study
from instar_app.dialogs.dialog import Dialog
from instar_app.dialogs.preview.editor import SheetEditor
from instar_app.widgets.fields import Choice, button, label, literal, named
from instar_app.widgets.layout import boxed, column, row, split
from instar_app.widgets.problem_list import ProblemList, Questions


def _read(source: Import, choices: Choices) -> tuple[Dataset, Study]:
    dataset = source.dataset(choices)
    return dataset, draft_study(dataset)


class ImportPreview(Dialog):
    def __init__(self, parent: QWidget, source: Import, choices: Choices) -> None:
        super().__init__(parent, "Import preview")
        self.source, self._choices, self.dataset = source, choices, Dataset()
        self.sheets = QTabBar(expanding=False, drawBase=False)
        self.sheets.setAccessibleName("Sheets")
        for grid in source.grids:
            self.sheets.addTab(literal(grid.name))
        self.sheets.setCurrentIndex(
            next((index for index, grid in enumerate(source.grids) if source.blocks(grid, choices)), 0)
        )
        self.editor = SheetEditor(self._correct)
        self.questions, self.problems = Questions(self._choose), ProblemList()
        self.problems.chosen.connect(self._go_to)
        self.summary = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "How it is read")
        self.encoding = Choice("Text encoding", {"": "As detected"} | ENCODINGS, self._decode).put(
            choices.encoding
        )
        beside: list[QWidget | str] = [
            button("Undo my corrections", lambda: self._choose(replace(self._choices, plans=())))
        ]
        beside += ["Text encoding", self.encoding] if any(grid.separator for grid in source.grids) else []
        self._next_step = label(quiet=True)
        beside.append(self._next_step)
        findings = row(self.summary, self.problems)
        findings.setStretch(0, 2)
        findings.setStretch(1, 3)
        above = boxed(column(self.sheets, self.editor, grows=self.editor))
        body = split(above, boxed(column(self.questions, findings, grows=findings)), 150, across=False)
        self.lay_out(body, accept="Open", beside=beside, grows=body)
        self.sheets.currentChanged.connect(self._show_sheet)
        self.fit(1240, 720)
        self.questions.ask((), choices)
        self._first_reading = True
        self._choose(choices)

    def _show_sheet(self) -> None:
        grid = self.source.grids[self.sheets.currentIndex()]
        self.editor.show_sheet(grid, self.source.blocks(grid, self._choices))

    def _correct(self, grid: Grid, blocks: list[Block]) -> None:
        others = (plan for plan in self._choices.plans if plan.sheet != grid.name)
        self._choose(replace(self._choices, plans=(*others, plan_for(grid, blocks))))

    def _decode(self) -> None:
        try:
            self.source = Import(self.source.files, self.encoding.key)
        except InputError as error:
            self.encoding.put(self._choices.encoding)
            self.complain(error)
        else:
            self._choose(replace(self._choices, encoding=self.encoding.key))

    def _choose(self, choices: Choices) -> None:
        self._choices, source = choices, self.source
        self.questions.keep(choices)
        self._show_sheet()
        self.complain()
        self.accept_button.setEnabled(False)
        self.job.start(lambda _: _read(source, choices), self._report, self._refuse, delay_ms=30)

    def _refuse(self, error: InputError) -> None:
        self._report((Dataset(problems=error.problems), Study((), error.problems)))

    def _report(self, found: tuple[Dataset, Study]) -> None:
        self.dataset, study = found
        problems = worst_first(study.problems)
        self.summary.setPlainText("\n".join(study.summary))
        self.problems.show_problems(problems)
        self.questions.ask(problems, self._choices)
        pending = open_questions(self.dataset)
        self.accept_button.setEnabled(bool(self.dataset.treatments) and not pending)
        mendable = "Errors in cells can be mended after opening." * bool(errors_in(problems))
        self._next_step.setText("To go on, settle the first error in the list." if pending else mendable)
        if self._first_reading and pending:
            self._go_to(pending[0])
        self._first_reading = False

    def _go_to(self, problem: Problem) -> None:
        for index, grid in enumerate(self.source.grids):
            if grid.name == problem.sheet:
                self.sheets.setCurrentIndex(index)
                if place := grid.place_of(problem.cell):
                    self.editor.cells.setCurrentIndex(self.editor.cells.model().index(*place))
