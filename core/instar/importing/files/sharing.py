"""Open a file to read it while another program holds it, as Excel and OneDrive do on Windows."""

import os
import sys
from pathlib import Path
from typing import BinaryIO


def open_shared(path: Path) -> BinaryIO:
    """Open a file for reading, even while a Windows program such as Excel holds it.

    Python's `open` does not share the right to delete, and so fails where the holder has that right.
    """
    if sys.platform != "win32":
        return path.open("rb")
    import ctypes
    import msvcrt
    from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

    create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    create.argtypes, create.restype = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE), HANDLE
    to_read, sharing_everything, if_it_exists = 0x80000000, 0x7, 3
    handle = create(str(path), to_read, sharing_everything, None, if_it_exists, 0, None)
    if handle == HANDLE(-1).value:
        raise ctypes.WinError(ctypes.get_last_error())
    return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")
