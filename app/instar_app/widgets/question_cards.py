"""A card for each question: its cause, and a button for each answer with what that answer does."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from instar.problems import Answer, Problem
from instar_app.widgets import theme
from instar_app.widgets.fields import label
from instar_app.widgets.layout import STRETCH, column, scrolling


class AnswerButton(QPushButton):
    """Its text wraps, as a plain button's does not."""

    def __init__(self, answer: Answer) -> None:
        super().__init__(autoDefault=False)
        self.answer = answer
        self.setAccessibleName(str(answer))
        lines = [label(answer.label, bold=answer.taken, wraps=True)]
        lines += [label(answer.effect, quiet=True, wraps=True)] if answer.effect else []
        for line in lines:
            line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        layout = column(*lines)
        layout.setContentsMargins(10, 5, 10, 5)
        layout.setSpacing(0)
        self.setLayout(layout)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)


class Card(QWidget):
    picked = Signal()

    def __init__(self, question: Problem) -> None:
        super().__init__()
        self.question, self.current = question, False
        self.buttons = [AnswerButton(answer) for answer in question.answers]
        place = [label(question.sheet, quiet=True, wraps=True)] if question.sheet else []
        layout = column(*place, label(question.cause, wraps=True), *self.buttons)
        layout.setContentsMargins(12, 8, 10, 10)
        layout.setSpacing(5)
        self.setLayout(layout)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.picked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour(theme.Role.Base))
            if self.current:
                painter.fillRect(self.rect(), theme.tint(theme.lit(), 0.12))
            painter.fillRect(
                0, 0, 4, self.height(), theme.lit() if self.current else theme.colour(theme.Role.Mid)
            )


class QuestionCards(QWidget):
    answered = Signal(object)  # an Answer
    shown = Signal(object)  # the Problem whose cells are to be lit, or None

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[Card] = []
        self._list, self._hint = column(), label(quiet=True, wraps=True)
        self._area = scrolling(column(self._hint, self._list, STRETCH), 6)
        layout = column(self._area)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    @property
    def current(self) -> Card | None:
        return next((card for card in self.cards if card.current), None)

    def ask(self, questions: Sequence[Problem]) -> None:
        if list(questions) == [card.question for card in self.cards] != []:
            return
        for card in self.cards:
            card.hide()
            card.deleteLater()
        self.cards = [Card(question) for question in questions]
        for card in self.cards:
            self._list.addWidget(card)
            card.picked.connect(lambda card=card: self.pick(card))
            for one in card.buttons:
                one.clicked.connect(lambda _=False, one=one: self.answered.emit(one.answer))
        is_open = any(question.is_open_question for question in questions)
        self._hint.setText(
            "Enter takes the likeliest answer, in bold." if is_open else "Nothing is left to ask."
        )
        self.pick(self.cards[0] if self.cards else None)

    def pick(self, chosen: Card | None) -> None:
        for card in self.cards:
            card.current = card is chosen
            card.update()
        self.shown.emit(chosen.question if chosen else None)

    def take_likeliest(self) -> bool:
        """Whether there was one to take."""
        cards = filter(None, (self.current, *self.cards))
        answer = next((one for card in cards for one in card.question.answers if one.taken), None)
        if answer:
            self.answered.emit(answer)
        return answer is not None
