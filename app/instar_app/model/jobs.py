"""Work done off the GUI thread. The latest job wins, and what an earlier one brings is dropped."""

import gc
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from instar.analysis.uncertainty.resampling import Progress
from instar.problems import Cancelled, InputError


@dataclass
class _Run:
    """All that a worker thread touches. It holds no Qt object."""

    work: Callable[[Progress], Any]
    share: float = 0.0
    cancelled: bool = False
    outcome: Any = None
    error: Exception | None = None

    def report(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = share

    def __call__(self) -> None:
        try:
            self.outcome = self.work(self.report)
        except Exception as error:  # raised again on the GUI thread
            self.error = error


class Job(QObject):
    """Runs one piece of work at a time. A superseded piece ends before the next begins."""

    progressed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.label = ""
        self._run: _Run | None = None
        self._thread: threading.Thread | None = None
        self._started = False
        self._timer = QTimer(self, interval=10)
        self._timer.timeout.connect(self._poll)

    @property
    def running(self) -> bool:
        return self._run is not None

    @property
    def share(self) -> float:
        return self._run.share if self._run else 0.0

    def start(
        self,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        refused: Callable[[InputError], object],
        label: str = "",
        delay_ms: int = 0,
    ) -> None:
        """A delay lets the window paint first, and lets a burst of changes pass."""
        self.cancel()
        self._run, self._started = _Run(work), False
        self._done, self._refused, self.label = done, refused, label
        self._timer.start(delay_ms)
        self.progressed.emit()

    def begin_now(self) -> None:
        """Once its thread runs, a piece of work that reports no progress ends even if it is superseded."""
        self._poll()

    def cancel(self) -> None:
        if self._run:
            self._run.cancelled, self._run = True, None
            self._timer.stop()
            self.progressed.emit()

    def shut_down(self) -> None:
        """Wait for the worker to notice, so that it can remove what it had half written."""
        self.cancel()
        if self._thread:
            self._thread.join(25)

    def _poll(self) -> None:
        run = self._run
        self._timer.setInterval(10)
        if run is None or (self._thread and self._thread.is_alive()):
            self.progressed.emit()
        elif not self._started:
            self._thread, self._started = threading.Thread(target=run, daemon=True), True
            self._thread.start()
        else:
            self.cancel()
            if isinstance(run.error, InputError):
                self._refused(run.error)
            elif run.error:
                raise run.error
            else:
                self._done(run.outcome)


def collect_garbage_on_gui_thread(owner: QObject) -> None:
    """Python would collect on whichever thread happens to allocate, and Qt objects must die on their own."""

    def collect() -> None:
        counts = gc.get_count()
        if counts[0] > 5_000:
            gc.collect(2 if counts[2] > 10 else 1 if counts[1] > 5 else 0)

    gc.disable()
    timer = QTimer(owner, interval=300)
    timer.timeout.connect(collect)
    timer.start()
