"""Keep matplotlib's list of fonts true. It makes the list once, and never looks again."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager


@cache
def installed_fonts() -> list[str]:
    """Brought up to date once in each run."""
    manager = font_manager.fontManager
    kept = [font for font in manager.ttflist if os.path.exists(font.fname)]  # noqa: PTH110 - which never raises
    known, before = {os.path.normcase(font.fname) for font in kept}, list(manager.ttflist)
    manager.ttflist[:] = kept
    for path in font_manager.findSystemFonts() if _may_have_changed() else ():
        if os.path.normcase(path) not in known:
            with suppress(Exception):  # any file may lie among the fonts
                manager.addfont(path)
    if manager.ttflist != before:
        with suppress(OSError):
            font_manager.json_dump(manager, _list_file())
    return sorted({font.name for font in manager.ttflist})


def _list_file() -> Path:
    return Path(matplotlib.get_cachedir(), f"fontlist-v{font_manager.FontManager.__version__}.json")


def _may_have_changed() -> bool:
    """On macOS, asking the system for its fonts takes seconds, so the folders' dates are asked first."""
    if sys.platform != "darwin":
        return True
    try:
        folders = [
            Path(osxfontdirectory)
            for osxfontdirectory in font_manager.OSXFontDirectories
            if Path(osxfontdirectory).is_dir()
        ]
        return any(folder.stat().st_mtime > _list_file().stat().st_mtime for folder in folders)
    except OSError:
        return True
