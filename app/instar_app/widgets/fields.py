"""Small inputs. Their callbacks fire for the user's changes alone, never for a redraw."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, Qt
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLabel,
    QPushButton,
    QToolButton,
    QWidget,
)

from instar_app.language import translated
from instar_app.widgets import theme
from instar_app.widgets.clipboard import decimal_mark

_Widget = TypeVar("_Widget", bound=QWidget)

_LETTERS = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]+"  # of Hebrew, Arabic and Persian
_RIGHT_TO_LEFT = re.compile(f"{_LETTERS}(?:[ \u200c]?(?:{_LETTERS}|[0-9]+))*")


class Number(QDoubleSpinBox):
    """Takes either decimal mark, shows no needless zeros, and ignores the wheel unless it has the focus."""

    def __init__(
        self,
        name: str,
        least: float,
        most: float,
        changed: Callable[[], object] | None = None,
        *,
        decimals: int = 0,
        suffix: str = "",
        at_least: str = "",
    ) -> None:
        super().__init__(decimals=decimals, minimum=least, maximum=most, suffix=suffix)
        self.setAccessibleName(translated(name))
        self.setLocale(QLocale.c())
        self.setSpecialValueText(at_least)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(at_least or f"000{suffix}") + 30)
        self.setCorrectionMode(self.CorrectionMode.CorrectToNearestValue)
        if changed:
            self.valueChanged.connect(lambda _: changed())

    @property
    def whole(self) -> int:
        return round(self.value())

    def put(self, value: float) -> "Number":
        if value != self.value():
            with QSignalBlocker(self):
                self.setValue(value)
        return self

    def _pointed(self, text: str) -> str:
        """Rewrite a typed number as Qt reads it, with a decimal point.

        10,000 is ten thousand, unless the comma is this computer's decimal mark.
        """
        group = "," if decimal_mark() == "." else "."
        if not self.decimals():
            return text.replace(group, "") if self.maximum() >= 1_000 else text
        if self.maximum() >= 1_000 and re.match(rf"[1-9]\d{{0,2}}[{group}]\d{{3}}(?!\d)", text):
            text = text.replace(group, "")
        return text.replace(",", ".")

    def textFromValue(self, value: float) -> str:
        return f"{value:.12g}".replace(".", decimal_mark())

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(self._pointed(text))

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        checked: Any = super().validate(self._pointed(text), position)
        return checked[0], text, position

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Choice(QComboBox):
    """A choice among keys, each shown by its label."""

    def __init__(
        self, name: str, options: Mapping[Any, str] | None = None, changed: Callable[[], object] | None = None
    ) -> None:
        super().__init__()
        self.setAccessibleName(translated(name))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(24)
        self._options: dict[Any, str] = {}
        self.offer(options or {})
        if changed:
            self.currentIndexChanged.connect(lambda _: changed())

    @property
    def key(self) -> Any:
        return list(self._options)[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Mapping[Any, str]) -> None:
        """Replace the options in the list, and keep the current choice if it is still among them."""
        if list(options.items()) != list(self._options.items()):
            chosen, self._options = self.key, dict(options)
            with QSignalBlocker(self):
                self.clear()
                self.addItems(list(map(translated, options.values())))
            self.put(chosen)

    def put(self, key: Any) -> "Choice":
        if key in self._options:
            with QSignalBlocker(self):
                self.setCurrentIndex(list(self._options).index(key))
        return self

    def narrow(self, letters: int) -> "Choice":
        """Keep long names from widening the window."""
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMinimumWidth(70)
        return self

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a setting must not change the results


def tick(
    text: str, changed: Callable[[bool], object] | None = None, on: bool = False, tip: str = ""
) -> QCheckBox:
    box = QCheckBox(translated(text))
    box.setChecked(on)
    box.setToolTip(translated(tip))
    if changed:
        box.clicked.connect(lambda: changed(box.isChecked()))
    return box


def button(text: str, clicked: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(translated(text), autoDefault=False)
    made.setToolTip(translated(tip))
    made.clicked.connect(lambda: clicked())
    return made


def tool(text: str, tip: str = "", flat: bool = True) -> QToolButton:
    made = QToolButton(autoRaise=flat)
    made.setText(translated(text))
    made.setToolTip(translated(tip))
    return made


def named(widget: _Widget, name: str) -> _Widget:
    """Give a widget the name that a screen reader says, and return the widget."""
    widget.setAccessibleName(translated(name))
    return widget


def isolated(text: str) -> str:
    """Translate a text, and keep each right-to-left name in it from reordering the text around it."""
    text = translated(text)
    marked = _RIGHT_TO_LEFT.sub("\u2067\\g<0>\u2069", text)
    return text if marked == text else f"\u200e{marked}"


class _Label(QLabel):
    def setText(self, text: str) -> None:
        super().setText(isolated(text))


def label(text: str = "", *, quiet: bool = False, bold: bool = False, wraps: bool = False) -> QLabel:
    """Make a label whose text is never taken for HTML."""
    made = _Label(isolated(text), textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
    if quiet:
        made.setForegroundRole(theme.Role.PlaceholderText)
    if bold:
        font = made.font()
        font.setBold(True)
        made.setFont(font)
    return made


def literal(text: str) -> str:
    """Escape '&' in the text of a button or menu, where it would mark a shortcut."""
    return translated(text).replace("&", "&&")
