"""Flat buttons with symbols set as in print: a row to choose from, and the entries of a legend."""

from collections.abc import Callable, Iterator, Mapping

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent, QStaticText, QTransform
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QSizePolicy, QWidget

from instar.reporting.text import Text, as_html, plain
from instar_app.language import translated
from instar_app.widgets import theme


def tip_html(text: Text) -> str:
    """Make a tooltip a paragraph, so that Qt wraps it, and shows a user's '<b>' as typed."""
    return f"<p>{as_html(_in_this_language(text))}</p>" if text else ""


def _in_this_language(text: Text) -> Text:
    return translated(text) if isinstance(text, str) else text


class Chip(QAbstractButton):
    before, after, above = 11, 11, 5  # pixels around the text
    markup = "{}"

    def __init__(self, text: Text, tip: Text = "") -> None:
        super().__init__()
        text = _in_this_language(text)
        self.setCheckable(True)
        self.setAccessibleName(plain(text))
        self.setToolTip(tip_html(tip))
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._text = QStaticText(f"<nobr>{self.markup.format(as_html(text))}</nobr>")
        self._text.setTextFormat(Qt.TextFormat.RichText)
        self._text.prepare(QTransform(), self.font())

    def sizeHint(self) -> QSize:
        width = round(self._text.size().width()) + self.before + self.after
        return QSize(width, self.fontMetrics().height() + 2 * self.above)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            accent = theme.colour(theme.Role.Highlight)
            painter.setPen(QPen(accent, 1, Qt.PenStyle.DotLine) if self.hasFocus() else Qt.PenStyle.NoPen)
            painter.setBrush(theme.tint(accent, 0.12 * self.underMouse()))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            painter.setPen(theme.colour(self.decorate(painter)))
            painter.drawStaticText(QPointF(self.before, self.above), self._text)

    def decorate(self, painter: QPainter) -> theme.Role:
        """Paint what shows the state, and give the text's colour."""
        if not self.isChecked():
            return theme.Role.WindowText
        painter.setBrush(theme.colour(theme.Role.Highlight))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.5, 1.5, -1.5, -1.5), 5, 5)
        return theme.Role.HighlightedText


class Chips(QWidget):
    def __init__(self, name: str, changed: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.chips: dict[str, Chip] = {}
        self._offered: list[tuple[str, tuple[Text, Text]]] = []
        self._group = QButtonGroup(self)
        self._group.buttonClicked.connect(lambda _: changed())
        policy = QSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def _places(self, width: int) -> Iterator[QRect]:
        """Set the chips in a row, which goes on in a further row where a language has long words."""
        corner = QPoint()
        for chip in self.chips.values():
            if corner.x() and corner.x() + chip.sizeHint().width() > width:
                corner = QPoint(0, corner.y() + chip.sizeHint().height())
            yield QRect(corner, chip.sizeHint())
            corner = corner + QPoint(chip.sizeHint().width() + 1, 0)

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        width = sum(chip.sizeHint().width() + 1 for chip in self.chips.values())
        return QSize(width, self.heightForWidth(width))

    def minimumSizeHint(self) -> QSize:
        widest = max((chip.sizeHint().width() for chip in self.chips.values()), default=0)
        return QSize(widest, self.sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        for chip, place in zip(self.chips.values(), self._places(self.width()), strict=True):
            chip.setGeometry(place)

    @property
    def key(self) -> str:
        return next((key for key, chip in self.chips.items() if chip.isChecked()), "")

    def offer(self, options: Mapping[str, tuple[Text, Text]]) -> None:
        """Offer each key's label and tooltip. The choice stays where it can."""
        if list(options.items()) == self._offered:
            return
        chosen, self._offered = self.key, list(options.items())
        for chip in self.chips.values():
            self._group.removeButton(chip)
            chip.hide()
            chip.deleteLater()
        self.chips = {key: Chip(*texts) for key, texts in options.items()}
        previous: QWidget = self
        for chip in self.chips.values():
            self._group.addButton(chip)
            chip.setParent(self)
            chip.show()
            self.setTabOrder(previous, chip)
            previous = chip
        self.updateGeometry()
        self._arrange()
        self.put(chosen if chosen in options else next(iter(options), ""))

    def put(self, key: str) -> None:
        if key in self.chips:
            self.chips[key].setChecked(True)
