"""The list of treatments: one is selected, and any are ticked."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from instar.problems import errors_in
from instar.reporting.report.designs import why_this_size
from instar_app.language import tr
from instar_app.model.workspace import Workspace
from instar_app.widgets import theme
from instar_app.widgets.chips import tip_html
from instar_app.widgets.wrapping import Wrapping


class Treatments(QTreeWidget):
    renaming_asked = Signal()
    deleting_asked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName(tr("Treatments"))
        self.setRootIsDecorated(False)
        self._workspace, self._items = workspace, dict[str, QTreeWidgetItem]()
        self.setHeaderLabels([tr("Treatment"), "N"])
        self.setWordWrap(True)
        self.setItemDelegateForColumn(0, Wrapping(self, 34))
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.header().sectionResized.connect(lambda: self.scheduleDelayedItemsLayout())
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.currentItemChanged.connect(lambda item: workspace.select(item.text(0)) if item else None)
        self.itemChanged.connect(self._follow_ticks)
        workspace.changed.connect(self._redraw)
        workspace.entered.connect(self._show_selected)
        self._redraw()

    def _redraw(self) -> None:
        workspace = self._workspace
        with QSignalBlocker(self):
            if list(self._items) != list(workspace.outcomes):
                self.clear()
                self._items = {name: QTreeWidgetItem(self, [name]) for name in workspace.outcomes}
            for name, item in self._items.items():
                outcome = workspace.outcomes[name]
                faulty = bool(errors_in(outcome.problems))
                item.setCheckState(
                    0,
                    Qt.CheckState.Unchecked if name in workspace.project.unticked else Qt.CheckState.Checked,
                )
                item.setText(1, tr("errors") if faulty else str(outcome.result.n) if outcome.result else "–")
                item.setToolTip(1, tip_html(why_this_size(outcome.result) if outcome.result else ""))
                item.setForeground(1, QBrush(theme.level_colour("error")) if faulty else QBrush())
                item.setToolTip(
                    0,
                    tip_html(outcome.checked.summary)
                    + tr("<p>Ticked treatments are compared and exported.</p>"),
                )
        self._show_selected()

    def _show_selected(self) -> None:
        if item := self._items.get(self._workspace.selected):
            with QSignalBlocker(self):
                self.setCurrentItem(item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_F2:
            self.renaming_asked.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):  # a Mac has only the second
            self.deleting_asked.emit()
        else:
            super().keyPressEvent(event)

    def _follow_ticks(self) -> None:
        unticked = (
            name for name, item in self._items.items() if item.checkState(0) == Qt.CheckState.Unchecked
        )
        self._workspace.edit(tr("tick a treatment"), unticked=tuple(unticked))
