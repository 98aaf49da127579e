"""Whether a window can open. Qt ends the process if it cannot, so this is asked first."""

import ctypes
import os
import sys
from pathlib import Path

NO_DISPLAY = (
    "There is no display to open the window on. `instar analyze FILE` needs none; see `instar --help`."
)


def has_display() -> bool:
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", ""):
        return True
    wayland = os.environ.get("WAYLAND_DISPLAY")
    if wayland and (Path(os.environ.get("XDG_RUNTIME_DIR", "")) / wayland).exists():
        return True
    return bool(os.environ.get("DISPLAY")) and _x_server_answers()


def _x_server_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return False
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    if failed:  # one that works stays open, for some servers reset when their last client leaves
        xcb.xcb_disconnect(connection)
    return not failed
