"""A line below the tabs that says what just happened, and offers the next step."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from instar.messages import in_turn
from instar_app.language import tr, translated
from instar_app.widgets import theme
from instar_app.widgets.fields import button, isolated, label, named, tool
from instar_app.widgets.layout import row


class Notice(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._level = "note"
        self._act: Callable[[], object] | None = None
        self.text, self.action = label(wraps=True), button("", self._take_step)
        close = named(tool("✕", tr("Close this message")), tr("Close this message"))
        close.clicked.connect(self.hide)
        layout = row(self.text, self.action, close, grows=self.text)
        layout.setContentsMargins(12, 4, 6, 4)
        self.setLayout(layout)
        self.hide()

    def say(
        self, text: str, step: str = "", act: Callable[[], object] | None = None, level: str = "note"
    ) -> None:
        self._act, self._level = act, level
        self.text.setText(text)
        self.action.setText(translated(step))
        self.action.setVisible(act is not None)
        self.show()
        self.update()

    def withdraw(self, text: str) -> None:
        if self.text.text() == isolated(text):
            self.hide()

    def say_written(self, path: Path, notes: Sequence[str] = ()) -> None:
        folder = QUrl.fromLocalFile(path if path.is_dir() else path.parent)
        more = (
            tr("And {count} more files were kept under new names.", count=len(notes) - 2)
            if len(notes) > 2
            else ""
        )
        saved = tr("Saved in {path}.", path=path) if notes else tr("Saved in {path}", path=path)
        text = in_turn((saved, *notes[:2], more))
        self.say(text, tr("Show folder"), lambda: QDesktopServices.openUrl(folder))

    def _take_step(self) -> None:
        if self._act:
            self._act()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(theme.level_colour(self._level), 0.14))
