"""The questions of the import form. Each shows its answers, with what each does to the results."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from instar.importing.source import Imported
from instar.messages import in_turn
from instar.problems import Answer, Problem
from instar.records.checking.findings import ANSWERS, QUESTIONS
from instar_app.language import translated
from instar_app.widgets import theme
from instar_app.widgets.fields import label
from instar_app.widgets.layout import column, row

_BY_TAB_KEY = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)


def questions_in(imported: Imported) -> Iterator[tuple[Problem, bool]]:
    """List the questions, and tell whether each is still open. An answer can still be changed."""
    for problem in imported.study.problems:
        if problem.is_question or (problem.answers and problem.question != "cages"):
            yield problem, True
    for doubt in imported.doubts.values():
        if doubt.is_answered:
            yield doubt.problem, False
    for name, labels in ANSWERS.items():
        if chosen := getattr(imported.dataset.choices, name):
            answers = tuple(Answer(text, name, value, value == chosen) for value, text in labels.items())
            yield Problem("note", QUESTIONS[name], question=name, answers=answers), False


class AnswerButton(QWidget):
    """A radio button whose text wraps, as a plain one's does not."""

    def __init__(self, answer: Answer, chosen: Callable[[Answer], object], name: str) -> None:
        super().__init__()
        self.answer, self.radio = answer, QRadioButton()
        self.radio.setChecked(answer.taken)
        self.radio.setAccessibleName(translated(answer.label))
        self.radio.setObjectName(f"{name}={answer.value}")
        self.radio.clicked.connect(lambda: chosen(answer))  # which also confirms an assumed answer
        self.radio.toggled.connect(lambda is_on: chosen(answer) if is_on else None)  # by the arrow keys
        lines = [label(answer.label, wraps=True)]
        if answer.effect:
            lines.append(label(answer.effect, quiet=True, wraps=True))
        texts = column(*lines)
        texts.setSpacing(0)
        layout = row(self.radio, texts, grows=texts)
        layout.setAlignment(self.radio, Qt.AlignmentFlag.AlignTop)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.radio.click()


class QuestionCard(QWidget):
    picked = Signal(object)  # the question, whose cells are to be lit

    def __init__(
        self,
        question: Problem,
        is_open: bool,
        names_sheet: bool,
        order: list[str],
        chosen: Callable[[Answer], object],
    ) -> None:
        """Build the card of one question.

        `order` lists the answers as they were first shown, so that none moves under the mouse.
        """
        super().__init__()
        self.question, self.is_open = question, is_open
        order += [answer.value for answer in question.answers if answer.value not in order]
        answers = sorted(question.answers, key=lambda answer: order.index(answer.value))
        self.buttons = [AnswerButton(answer, chosen, question.question) for answer in answers]
        group = QButtonGroup(self)
        for button in self.buttons:
            group.addButton(button.radio)
            button.radio.setAccessibleDescription(translated(in_turn((question.cause, button.answer.effect))))
            button.radio.installEventFilter(self)
        # The Tab key stops at the chosen answer, and the arrow keys go on from there.
        first = next((button for button in self.buttons if button.answer.taken), self.buttons[0])
        self.setFocusProxy(first.radio)
        for button in self.buttons:
            button.radio.setFocusPolicy(
                Qt.FocusPolicy.StrongFocus if button is first else Qt.FocusPolicy.ClickFocus
            )
        text = (
            in_turn((question.sheet, question.cause), ": ")
            if names_sheet and question.sheet
            else question.cause
        )
        cause = label(
            in_turn(("⚠", text, QUESTIONS.get(question.question, ""))) if is_open else text,
            wraps=True,
            bold=is_open,
        )
        layout = column(cause, *self.buttons)
        layout.setContentsMargins(12, 6, 8, 8)
        layout.setSpacing(3)
        self.setLayout(layout)
        self.setToolTip(translated(question.where))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The Tab key shows a question's cells, as a click on its card does."""
        is_tabbed = isinstance(event, QFocusEvent) and event.gotFocus() and event.reason() in _BY_TAB_KEY
        if is_tabbed and self.isActiveWindow():  # a dialog that opens also gives this reason
            QTimer.singleShot(0, self, lambda: self.picked.emit(self.question))
        return False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.picked.emit(self.question)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour(theme.Role.Base))
            if self.is_open:
                painter.fillRect(self.rect(), theme.tint(theme.lit(), 0.14))
            painter.fillRect(
                0, 0, 4, self.height(), theme.lit() if self.is_open else theme.colour(theme.Role.Mid)
            )
