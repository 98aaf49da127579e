"""Other processes, for work that Python cannot share between threads, or cannot interrupt.

multiprocessing would run a user's script again in each of them, unless the script guarded against that.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from instar.process_settings import fewer_sweeps

Task = Callable[[], Any]  # which pickle can carry, as a partial of a module's function is
BUNDLE_FLAG = "--instar-helper"
_MOST = 3
_in_bundle = False
_early: "list[subprocess.Popen[bytes]]" = []


def allow_in_bundle() -> None:
    """Say that this program calls `serve` when it is started with BUNDLE_FLAG."""
    global _in_bundle
    _in_bundle = True


def serve() -> None:
    with fewer_sweeps():  # a figure is many small objects
        _serve()


def _serve() -> None:
    """Do each task that comes, after loading any module that is named."""
    tasks, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a library prints must not get among the answers
    while True:
        if isinstance(task := pickle.load(tasks), str):
            import_module(task)
        else:
            pickle.dump(task(), answers)
            answers.flush()


def _start() -> "subprocess.Popen[bytes] | None":
    if getattr(sys, "frozen", False):
        arguments = [BUNDLE_FLAG] if _in_bundle else []
    else:
        is_python = Path(sys.executable).name.lower().startswith("python")
        arguments = ["-P", "-c", f"import {__name__} as helpers; helpers.serve()"] if is_python else []
    with suppress(OSError):
        if arguments:
            return subprocess.Popen(
                [sys.executable, *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    return None


def start_early(module: str) -> None:
    """Let the next helpers load a slow module while this process does something else."""
    for process in filter(None, (_start() for _ in range(spare_cores() - len(_early)))):
        with suppress(OSError):
            assert process.stdin
            pickle.dump(module, process.stdin)
            process.stdin.flush()
            _early.append(process)


def spare_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores - 1, _MOST)


class WorkerPool:
    """They begin at once. A task that fails there is done again here, and raises its error here."""

    def __init__(self, tasks: Sequence[Task], number: int) -> None:
        self._tasks, self._waiting, self._done = list[Task](), deque[int](), dict[int, Any]()
        self._changed, self._over = threading.Event(), threading.Event()
        self.add(tasks)
        self._processes = list(filter(None, (_early.pop() if _early else _start() for _ in range(number))))
        self._threads = [
            threading.Thread(target=self._feed, args=(popen,), daemon=True) for popen in self._processes
        ]
        for thread in self._threads:
            thread.start()

    def add(self, tasks: Sequence[Task]) -> int:
        """Return the index of the first."""
        first = len(self._tasks)
        self._tasks += tasks
        self._waiting += range(first, len(self._tasks))
        return first

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        for process, thread in zip(self._processes, self._threads, strict=True):
            process.kill()
            thread.join()
            with suppress(OSError), process:  # which closes its pipes
                pass

    def _next(self) -> int | None:
        try:
            return self._waiting.popleft()
        except IndexError:
            return None

    def _feed(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        while not self._over.is_set():
            if (index := self._next()) is None:
                self._over.wait(0.02)
                continue
            try:
                pickle.dump(self._tasks[index], process.stdin)
                process.stdin.flush()
                self._done[index] = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.PickleError):
                self._waiting.appendleft(index)
                return
            finally:
                self._changed.set()

    def result(self, index: int, check: Callable[[], object], helping: bool = True) -> Any:
        """Meanwhile this process does tasks too, if it is `helping`. `check` may raise, to stop."""
        while index not in self._done:
            check()
            alone = not any(thread.is_alive() for thread in self._threads)
            if (helping or alone) and (own := self._next()) is not None:
                self._done[own] = self._tasks[own]()
            elif self._changed.wait(0.05):
                self._changed.clear()
        return self._done.pop(index)
