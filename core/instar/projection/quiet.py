"""Keep a compiled library's chatter out of standard output, where it would break the JSON."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Lock

_LOCK = Lock()
_saved: list[int] = []  # the real standard output, once for each search that is under way


def _flush() -> None:
    """Write out what C code and Python have printed but still hold in their buffers."""
    with suppress(OSError, AttributeError, ValueError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        sys.stdout.flush()


@contextmanager
def standard_output_shut() -> Iterator[None]:
    with _LOCK, suppress(OSError):  # a windowed build has no standard output
        if not _saved:
            _flush()
            real, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, 1)
            os.close(nowhere)
        _saved.append(_saved[0] if _saved else real)
    try:
        yield
    finally:
        with _LOCK:
            if _saved and (real := _saved.pop()) not in _saved:
                _flush()
                os.dup2(real, 1)
                os.close(real)
