"""Notices when a source file no longer holds what was read from it."""

from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtCore import QFileSystemWatcher, QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication

from instar.importing.files.loading import read_file
from instar.problems import InputError
from instar.study import Source
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace

_SETTLING_MS = 400  # Excel saves by writing a new file and renaming it


def _changed(sources: Sequence[Source]) -> Source | None:
    for source in sources:
        with suppress(InputError):  # a file that is gone has nothing new to give
            if (now := read_file(source.path).source).sha256 != source.sha256:
                return now
    return None


class SourceWatcher(QObject):
    edited = Signal(str)  # the file's name

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._job, self._watcher = workspace, Job(self), QFileSystemWatcher(self)
        self._sources: list[Source] = []
        self._told: Source | None = None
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

    def _tell(self, changed: Source | None) -> None:
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        if self._sources:
            self._watcher.addPaths([source.path for source in self._sources])
        if changed and changed != self._told:
            self.edited.emit(changed.name)
        self._told = changed
