"""What the dialogs share."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGroupBox, QLayout, QWidget

from instar_app.language import tr, translated
from instar_app.model.jobs import Job
from instar_app.widgets import theme
from instar_app.widgets.fields import label
from instar_app.widgets.layout import STRETCH, column, row

_Button = QDialogButtonBox.StandardButton


class Dialog(QDialog):
    usual_width = 0  # it grows beyond this where a language needs more

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(translated(title))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.job = Job(self)
        self.finished.connect(self.job.cancel)
        self._complaint = label(wraps=True)
        theme.ink(self._complaint, theme.level_colour("error"))

    def sizeHint(self) -> QSize:
        return super().sizeHint().expandedTo(QSize(self.usual_width, 0))

    def lay_out(
        self,
        *parts: QWidget | QLayout | str | None,
        accept: str = tr("OK"),
        reject: str = tr("Cancel"),
        beside: Sequence[QWidget | str] = (),
        grows: object = None,
    ) -> None:
        """Lay the parts out in a column above the dialog's buttons.

        An empty `accept` leaves that button out. `beside` stands to the left of the buttons.
        """
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.accept_button = buttons.button(_Button.Ok)
        for made, text in ((self.accept_button, accept), (buttons.button(_Button.Cancel), reject)):
            made.setText(text)
            made.setIcon(QIcon())
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(*parts, self._complaint, row(*beside, STRETCH, buttons), grows=grows))
        if not accept:
            buttons.removeButton(self.accept_button)
        self._complaint.hide()

    def complain(self, reason: object = "") -> None:
        self._complaint.setText(reason if isinstance(reason, str) else str(reason))
        self._complaint.setVisible(bool(str(reason)))
        self.make_room()

    def make_room(self) -> None:
        """Make the dialog tall enough for text that wraps, since it does not grow by itself."""
        if (layout := self.layout()) and self.isVisible():
            layout.activate()
            self.resize(self.width(), max(self.height(), layout.minimumHeightForWidth(self.width())))

    def fit(self, width: int, height: int) -> None:
        room = self.screen().availableGeometry()
        self.resize(min(width, room.width() - 30), min(height, room.height() - 60))

    def ask(self, accepted: Callable[[], object]) -> None:
        self.accepted.connect(accepted)
        self.open()


def section(title: str, layout: QLayout) -> QGroupBox:
    box = QGroupBox(translated(title))
    box.setLayout(layout)
    return box
