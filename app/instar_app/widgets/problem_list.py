"""Problems as a list, and the questions among them as choices."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget, QTreeWidgetItem, QWidget

from instar.importing.records import Choices
from instar.problems import Problem
from instar_app.widgets import theme
from instar_app.widgets.cells import Index
from instar_app.widgets.chips import tip_html
from instar_app.widgets.fields import Choice, label
from instar_app.widgets.layout import STRETCH, boxed, row

_MOST = 500
_QUESTIONS = {
    "decimal": ("Decimal mark", {".": "Point: 1.250 is 1¼", ",": "Comma: 1,250 is 1¼"}),
    "date_order": (
        "Dates",
        {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    ),
    "lost": ("Escaped or still alive", {"exclude": "Exclude them", "dead": "Count them as dead"}),
    "blanks": ("A blank day", {"zero": "Is zero", "span": "Is part of the next count"}),
    "pair_rows": ("Equal counts of mates", {"same": "Are the pair's", "own": "Are each one's own"}),
}


class _Wrapping(QStyledItemDelegate):
    """Makes a row as tall as its message needs in the column's width."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        view = self.parent()
        assert isinstance(view, QTreeWidget)
        room = QRect(0, 0, view.columnWidth(index.column()) - 12, 0)
        return QSize(
            0, view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data()).height() + 4
        )


class ProblemList(QTreeWidget):
    chosen = Signal(object)  # a Problem

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self._shown: object = None
        self.setAccessibleName("Problems")
        self.setHeaderLabels(["", "Where", "What, and what to do"])
        self.setRootIsDecorated(False)
        self.setWordWrap(True)
        self.setItemDelegateForColumn(2, _Wrapping(self))
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.header().setStretchLastSection(True)
        self.header().sectionResized.connect(lambda: self.scheduleDelayedItemsLayout())
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self.problems = list(problems[:_MOST])
        if (shown := (list(problems), theme.is_dark())) == self._shown:
            return
        self._shown = shown
        self.clear()
        for problem in self.problems:
            item = QTreeWidgetItem(self, [problem.level.capitalize(), problem.where, problem.message])
            item.setForeground(0, QBrush(theme.level_colour(problem.level)))
            item.setToolTip(2, tip_html(problem.message))
        if len(problems) != len(self.problems):
            QTreeWidgetItem(
                self, ["", "", f"{len(problems) - _MOST:,} more will be listed as these are mended."]
            )
        elif not problems:
            QTreeWidgetItem(self, ["", "", "No problems were found."])
        for column in (0, 1):
            self.setColumnWidth(column, min(max(self.sizeHintForColumn(column) + 12, 60), 260))

    def _choose(self, item: QTreeWidgetItem) -> None:
        if (index := self.indexOfTopLevelItem(item)) < len(self.problems):
            self.chosen.emit(self.problems[index])


class Questions(QWidget):
    """Only those that the data raise, or that were answered."""

    def __init__(
        self, answered: Callable[[Choices], object], keys: Sequence[str] = tuple(_QUESTIONS)
    ) -> None:
        super().__init__()
        self._choices, self._answered = Choices(), answered
        self.answers = {
            key: Choice(name, {"": "Choose…"} | options, self._answer)
            for key, (name, options) in _QUESTIONS.items()
            if key in keys
        }
        self._lines = {
            key: boxed(row(label(_QUESTIONS[key][0], bold=True), answer))
            for key, answer in self.answers.items()
        }
        layout = row(*self._lines.values(), STRETCH)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(18)
        self.setLayout(layout)

    def keep(self, choices: Choices) -> None:
        """The choices to which the next answer is added."""
        self._choices = choices

    def ask(self, problems: Sequence[Problem], choices: Choices) -> None:
        self.keep(choices)
        raised = {problem.question for problem in problems}
        asked = [key for key in self.answers if key in raised or getattr(choices, key)]
        for key, answer in self.answers.items():
            answer.put(getattr(choices, key))
            self._lines[key].setVisible(key in asked)
        self.setVisible(bool(asked))

    def _answer(self) -> None:
        self._answered(replace(self._choices, **{key: answer.key for key, answer in self.answers.items()}))
