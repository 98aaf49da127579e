"""Problems as a list, and the questions among them as choices."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from instar.messages import in_turn, names_in_turn
from instar.problems import Problem
from instar.records.checking.findings import ANSWERS
from instar.records.model import Choices
from instar_app.language import tr, translated
from instar_app.widgets import theme
from instar_app.widgets.chips import tip_html
from instar_app.widgets.fields import Choice, isolated, label
from instar_app.widgets.layout import STRETCH, boxed, row
from instar_app.widgets.wrapping import Wrapping

_MOST = 500
_QUESTIONS = {
    "lost": tr("Escaped or still alive"),
    "blanks": tr("Blank days"),
    "pair_rows": tr("Equal counts of mates"),
    "faulty": tr("Records with errors"),
    "cages": tr("Cages"),
    "last_counts": tr("Counts on the day of death"),
    "rising": tr("Counts that rise"),
}


def _place_of(problem: Problem) -> str:
    is_named = problem.treatment in (problem.sheet, problem.where)
    return problem.where if is_named else in_turn((problem.treatment, problem.where), ": ")


def _said_once(problems: Sequence[Problem]) -> list[list[Problem]]:
    """Gather the same words about several whole treatments, so that they stand in one row."""
    rows: dict[object, list[Problem]] = {}
    for index, problem in enumerate(problems):
        is_general = problem.treatment and not (problem.cell or problem.cells or problem.place)
        rows.setdefault((problem.level, problem.message) if is_general else index, []).append(problem)
    return list(rows.values())


class ProblemList(QTreeWidget):
    chosen = Signal(object)  # a Problem

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self._shown: object = None
        self.setAccessibleName(tr("Problems"))
        self.setHeaderLabels(["", tr("Where"), tr("What, and what to do")])
        self.setRootIsDecorated(False)
        self.setWordWrap(True)
        self.setItemDelegateForColumn(2, Wrapping(self))
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.header().setStretchLastSection(True)
        self.header().sectionResized.connect(lambda: self.scheduleDelayedItemsLayout())
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_problems(self, problems: Sequence[Problem], how_it_was_read: Sequence[str] = ()) -> None:
        if (shown := (list(problems), list(how_it_was_read), theme.is_dark())) == self._shown:
            return
        self._shown, rows = shown, _said_once(problems[:_MOST])
        self.problems = [alike[0] for alike in rows]
        self.clear()
        for problem, alike in zip(self.problems, rows, strict=True):
            places = names_in_turn(map(_place_of, alike))
            item = QTreeWidgetItem(
                self, [translated(problem.kind), isolated(places), isolated(problem.message)]
            )
            item.setToolTip(1, tip_html(places))
            item.setForeground(0, QBrush(theme.level_colour(problem.level)))
            item.setToolTip(2, tip_html(problem.message))
        if len(problems) > _MOST:
            QTreeWidgetItem(
                self,
                [
                    "",
                    "",
                    tr(
                        "{count:,} more will be listed when these are corrected.", count=len(problems) - _MOST
                    ),
                ],
            )
        elif not problems:
            QTreeWidgetItem(self, ["", "", tr("No problems were found.")])
        for line in how_it_was_read:
            item = QTreeWidgetItem(self, [tr("Import"), "", isolated(line)])
            item.setForeground(0, QBrush(theme.colour(theme.Role.PlaceholderText)))
        for column in (0, 1):
            self.setColumnWidth(column, min(max(self.sizeHintForColumn(column) + 12, 60), 260))

    def _choose(self, item: QTreeWidgetItem) -> None:
        if (index := self.indexOfTopLevelItem(item)) < len(self.problems):
            self.chosen.emit(self.problems[index])


class Questions(QWidget):
    """About the records: only those that they raise, or that were answered."""

    def __init__(self, answered: Callable[[Choices], object]) -> None:
        super().__init__()
        self._choices, self._answered = Choices(), answered
        self.answers = {
            key: Choice(
                name,
                {"": tr("Correct the errors") if key == "faulty" else tr("Choose…")} | ANSWERS[key],
                self._answer,
            ).narrow(max(map(len, ANSWERS[key].values())))
            for key, name in _QUESTIONS.items()
        }
        self._lines = {
            key: boxed(row(label(_QUESTIONS[key], bold=True), answer)) for key, answer in self.answers.items()
        }
        layout = row(*self._lines.values(), STRETCH)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(18)
        self.setLayout(layout)
        self.ask((), self._choices)  # hidden lines claim no width

    def ask(self, problems: Sequence[Problem], choices: Choices) -> None:
        self._choices = choices
        raised = {problem.question for problem in problems}
        asked = [key for key in self.answers if key in raised or getattr(choices, key)]
        for key, answer in self.answers.items():
            answer.put(getattr(choices, key))
            self._lines[key].setVisible(key in asked)
        self.setVisible(bool(asked))

    def _answer(self) -> None:
        self._answered(replace(self._choices, **{key: answer.key for key, answer in self.answers.items()}))
