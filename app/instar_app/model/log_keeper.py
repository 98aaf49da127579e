"""Put each entry of the daily log on disk, at the moment when it is made."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from instar.problems import InputError
from instar.storage.project import digest_of, save_entries, save_project
from instar_app.language import tr
from instar_app.model.workspace import Workspace


class LogKeeper(QObject):
    failed = Signal(str)  # the entry is not in the project's own file

    def __init__(self, workspace: Workspace, save_copy: Callable[[], bool]) -> None:
        super().__init__(workspace)
        self._workspace, self._save_copy = workspace, save_copy
        self._digest = ""  # of the file, as the last entry left it
        workspace.history.indexChanged.connect(self._keep)

    def _keep(self) -> None:
        workspace = self._workspace
        if not workspace.has_new_entry:
            return
        workspace.has_new_entry = False
        cause = tr("This log has no file of its own yet.")
        if workspace.path:
            try:
                self._digest = save_entries(
                    workspace.project, workspace.path, workspace.saved, workspace.digest
                )
            except InputError as error:
                cause = error.problems[0].cause
            else:
                return workspace.mark_saved(workspace.path, self._digest, announces=False)
        workspace.history.resetClean()
        if self._save_copy():
            self.failed.emit(tr("{cause} Until you save it, Instar keeps a copy for recovery.", cause=cause))
        else:
            self.failed.emit(tr("{cause} Your entries are NOT on disk. Save them elsewhere.", cause=cause))

    def tidy_up(self) -> None:
        """Write the file afresh, without the lines that its entries added. Nothing is lost if that fails."""
        workspace = self._workspace
        if workspace.path and not workspace.unsaved and digest_of(workspace.path) == self._digest != "":
            with suppress(InputError):
                workspace.mark_saved(workspace.path, save_project(workspace.project, workspace.path), False)
        self._digest = ""
