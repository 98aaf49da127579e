"""A button for each change of settings that would answer a caution."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QWidget

from instar.analysis.uncertainty.cautions import REMEDIES
from instar_app.model.workspace import Workspace
from instar_app.widgets.fields import button
from instar_app.widgets.layout import row


class Remedies(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.buttons = {
            one.label: button(one.label, partial(workspace.edit_settings, "change the method", **one.changes))
            for one in REMEDIES.values()
        }
        layout = row(*self.buttons.values())
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.offer(())

    def offer(self, cautions: Iterable[str]) -> None:
        settings = self._workspace.project.settings
        useful = {
            remedy.label: text
            for text in cautions
            if (remedy := REMEDIES.get(text))
            and any(getattr(settings, name) != value for name, value in remedy.changes.items())
        }
        for label, one in self.buttons.items():
            one.setVisible(label in useful)
            one.setToolTip(useful.get(label, ""))
        self.setVisible(bool(useful))
