"""Autosave. Each window keeps a copy of its unsaved work, and holds a lock on it while it lives."""

import time
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from instar.problems import InputError
from instar.storage.project import SUFFIX, project_bytes
from instar.writing.files import write_file
from instar_app import folders
from instar_app.language import tr
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace

_PAUSE_MS, _LONGEST_WAIT_MS = 700, 5_000


class Copy:
    """An autosaved project, and beside it the path and the digest of the file that it belongs to."""

    def __init__(self, file: Path) -> None:
        self.file, self._origin = file, file.with_suffix(".origin")
        self._digest = file.with_suffix(".digest")
        self.lock = QLockFile(str(file.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)  # stale only once its process is gone, however long that ran

    @property
    def origin(self) -> Path | None:
        with suppress(OSError, ValueError):
            return Path(text) if (text := self._origin.read_text(encoding="utf-8")) else None
        return None

    @property
    def digest(self) -> str:
        """Return that of the project's file as this work last saw it. Another window may have saved since."""
        with suppress(OSError, ValueError):
            return self._digest.read_text(encoding="ascii")
        return ""

    def write(self, content: bytes, origin: Path | None, digest: str) -> None:
        write_file(self._origin, str(origin or "").encode(errors="replace"))
        write_file(self._digest, digest.encode())
        write_file(self.file, content)

    def set_aside(self) -> None:
        """One that cannot be opened is kept, but not offered again."""
        with suppress(OSError):
            self.file.replace(self.file.with_suffix(".unreadable"))

    def discard(self) -> None:
        for path in (self.file, self._origin, self._digest):
            with suppress(OSError):
                path.unlink(missing_ok=True)


def _folder() -> Path:
    folder = folders.home() / "autosave"
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
    return folder


def abandoned_copy() -> Copy | None:
    """The newest copy whose window is gone. It is returned locked, so that no other window offers it too."""
    files = sorted(_folder().glob(f"*{SUFFIX}"), reverse=True)
    return next((copy for copy in map(Copy, files) if copy.lock.tryLock(0)), None)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self.job = workspace, Job(self)
        self._kept: object = None
        self._deadline = QTimer(self, singleShot=True, interval=_LONGEST_WAIT_MS)  # for those who never pause
        self._deadline.timeout.connect(self._write_at_once)
        self._copy = Copy(_folder() / f"{time.time_ns()}-{uuid.uuid4().hex[:6]}{SUFFIX}")
        self._copy.lock.tryLock(0)
        workspace.changed.connect(self._follow)
        workspace.history.cleanChanged.connect(self._follow)

    def _follow(self) -> None:
        wanted = self._workspace.project if self._workspace.unsaved else None
        if wanted is not self._kept:
            self._kept = wanted
            self._write(_PAUSE_MS if wanted else 0)
            if not self._deadline.isActive():
                self._deadline.start()

    def _write_at_once(self) -> None:
        if self.job.running:
            self._write(0)
            self.job.begin_now()

    def _write(self, delay_ms: int) -> None:
        project, origin, copy = self._workspace.project, self._workspace.path, self._copy
        is_unsaved, digest = self._workspace.unsaved, self._workspace.digest
        self.job.start(
            lambda _: copy.write(project_bytes(project), origin, digest) if is_unsaved else copy.discard(),
            lambda _: None,
            self._report,
            delay_ms=delay_ms,
        )

    def _report(self, error: InputError) -> None:
        self.failed.emit(
            tr("Autosave failed, so save your work yourself. {cause}", cause=error.problems[0].cause)
        )

    def save_now(self) -> bool:
        """Tell whether the work is safe."""
        self.job.shut_down()
        try:
            if self._workspace.unsaved:
                self._copy.write(
                    project_bytes(self._workspace.project), self._workspace.path, self._workspace.digest
                )
        except InputError:
            return False
        return True

    def close(self) -> None:
        self._workspace.history.cleanChanged.disconnect(self._follow)
        self._deadline.stop()
        self.job.shut_down()
        self._copy.discard()
        self._copy.lock.unlock()
