"""What the tabs share."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from instar.options.paper import PaperItem
from instar_app.model.workspace import Workspace
from instar_app.widgets.display import Display


class Tab(QWidget):
    """Redraws at once while it is seen, and otherwise when it next is."""

    display: Display
    manual = "tutorial.md"  # the page of the manual that explains it
    rows_asked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self._stale = workspace, True
        workspace.changed.connect(self.refresh)

    def refresh(self) -> None:
        self._stale = not (self.isVisible() and self.has_data())
        if not self._stale:
            self.display.note = self.workspace.interim_note
            self.redraw()

    def has_data(self) -> bool:
        return self.workspace.outcome is not None

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.refresh()

    def redraw(self) -> None:
        raise NotImplementedError

    def paper_item(self) -> PaperItem | None:
        """Say how the paper can make again what this tab now shows."""
        return None

    def copy(self) -> None:
        self.display.copy()
