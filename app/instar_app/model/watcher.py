"""Notices when a source file no longer holds what was read from it."""

import os
from collections.abc import Sequence

from PySide6.QtCore import QFileSystemWatcher, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from instar.importing.files.loading import read_file
from instar.problems import InputError
from instar.study import Source
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace

_HELD_MS = 2_000  # no word comes when another program lets go of a file
_SETTLING_MS = 400  # Excel saves by writing a new file and renaming it


def _changed(sources: Sequence[Source]) -> tuple[Source | None, bool]:
    """Return a source that has changed, and whether one is there but could not be read just now."""
    is_held = False
    for source in sources:
        try:
            if (now := read_file(source.path).source).sha256 != source.sha256:
                return now, False
        except InputError:  # a file that is gone has nothing new to give
            is_held |= os.path.isfile(source.path)  # noqa: PTH113 - which never raises
    return None, is_held


class SourceWatcher(QObject):
    edited = Signal(str)  # the file's name

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._job, self._watcher = workspace, Job(self), QFileSystemWatcher(self)
        self._sources: list[Source] = []
        self._told: Source | None = None
        self._again = QTimer(self, singleShot=True, interval=_HELD_MS)
        self._again.timeout.connect(self._look)
        self._watcher.fileChanged.connect(self._look)
        workspace.changed.connect(self._follow)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.applicationStateChanged.connect(self._look_on_return)

    def _follow(self) -> None:
        sources = [source for source in self._workspace.project.data.sources if source.path]
        if sources != self._sources:
            self._sources, self._told = sources, None
            self._look()

    def _look_on_return(self, state: Qt.ApplicationState) -> None:
        """Network drives often send no word of a change."""
        if state == Qt.ApplicationState.ApplicationActive:
            self._look()

    def _look(self) -> None:
        sources = self._sources
        self._job.start(lambda _: _changed(sources), self._tell, lambda _: None, delay_ms=_SETTLING_MS)

    def _tell(self, found: tuple[Source | None, bool]) -> None:
        changed, is_held = found
        if is_held:
            self._again.start()
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        if self._sources:
            self._watcher.addPaths([source.path for source in self._sources])
        if changed and changed != self._told:
            self.edited.emit(changed.name)
        self._told = changed
