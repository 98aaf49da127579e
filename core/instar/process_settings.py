"""Settings of the whole process that Instar changes while it works, and then puts back."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_Setting = Callable[[], AbstractContextManager[object]]
_libraries = cache(ThreadpoolController)


def _shared(setting: _Setting) -> Callable[[], AbstractContextManager[None]]:
    """The first thread to need a setting makes it, and the last to finish takes it back."""
    lock, made, users = threading.Lock(), ExitStack(), [0]

    @contextmanager
    def shared() -> Iterator[None]:
        with lock:
            if not users[0]:
                made.enter_context(setting())
            users[0] += 1
        try:
            yield
        finally:
            with lock:
                users[0] -= 1
                if not users[0]:
                    made.close()

    return shared


@_shared
def one_thread() -> AbstractContextManager[object]:
    """On some processors, the last digit of a large product depends on how many threads shared it."""
    return _libraries().limit(limits=1, user_api="blas")


@_shared
@contextmanager
def fewer_sweeps() -> Iterator[None]:
    """Collect garbage less often. The usual rate slows work with many small objects by a quarter."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 50_000), *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
