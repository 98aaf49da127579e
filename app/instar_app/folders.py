"""Where Instar keeps its own files. This needs no Qt, so the subcommands can ask too."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def home() -> Path:
    """Return the folder of preferences, autosaves and the log. INSTAR_HOME moves it."""
    usual = {
        "win32": os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local",
        "darwin": Path.home() / "Library" / "Application Support",
    }.get(sys.platform, os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    folder = Path(os.environ.get("INSTAR_HOME") or Path(usual) / "Instar")
    with suppress(OSError):  # whatever then fails to be written says so
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def keep_font_list() -> None:
    """A bundle's start-up gives matplotlib a new folder each time, where it would list every font again."""
    if getattr(sys, "frozen", False):
        with suppress(OSError):
            (folder := home() / "fonts").mkdir(exist_ok=True)
            os.environ["MPLCONFIGDIR"] = str(folder)
