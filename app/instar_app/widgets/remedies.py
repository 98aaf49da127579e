"""A button for each change of settings that would answer a caution."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QWidget

from instar.analysis.uncertainty.cautions import REMEDIES, Remedy
from instar.messages import kind_of
from instar_app.language import tr, translated
from instar_app.model.workspace import Workspace
from instar_app.widgets.fields import button
from instar_app.widgets.layout import row


class Remedies(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.buttons = {
            remedy.label: button(remedy.label, partial(self._apply, remedy)) for remedy in REMEDIES.values()
        }
        layout = row(*self.buttons.values())
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.offer(())

    def _apply(self, remedy: Remedy) -> None:
        self._workspace.edit_settings(tr("change the method"), **remedy.changes)
        self._workspace.told.emit(translated(remedy.done))

    def offer(self, cautions: Iterable[str]) -> None:
        settings = self._workspace.project.settings
        useful = {
            remedy.label: text
            for text in cautions
            if (remedy := REMEDIES.get(kind_of(text)))
            and any(getattr(settings, name) != value for name, value in remedy.changes.items())
        }
        for label, push_button in self.buttons.items():
            push_button.setVisible(label in useful)
            push_button.setToolTip(translated(useful.get(label, "")))
        self.setVisible(bool(useful))
