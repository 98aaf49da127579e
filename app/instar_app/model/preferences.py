"""What Instar remembers between runs, and where."""

from pathlib import Path

from PySide6.QtCore import QLocale, QSettings, QStandardPaths

from instar.importing.files.loading import full_path
from instar_app.folders import home
from instar_app.language import best_of

_RECENT = 8


def stored() -> QSettings:
    return QSettings(str(home() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    return [Path(line) for line in str(stored().value("recent", "")).splitlines()]


def remember_file(path: Path) -> None:
    paths = list(dict.fromkeys((full_path(path), *recent_files())))
    stored().setValue("recent", "\n".join(map(str, paths[:_RECENT])))
    remember_folder("data", full_path(path).parent)


def folder(purpose: str) -> Path:
    """Return where the user last went for 'data' or for 'export'."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    known = (stored().value(f"folder/{purpose}"), stored().value("folder/data"), documents)
    return next((Path(str(place)) for place in known if place and Path(str(place)).is_dir()), Path.home())


def remember_folder(purpose: str, path: Path) -> None:
    stored().setValue(f"folder/{purpose}", str(path))


def appearance() -> str:
    return str(stored().value("appearance", "system"))


def language() -> str:
    """Return the language that the user chose, or else the system's, as far as Instar has it."""
    chosen = str(stored().value("language", ""))
    return best_of([chosen] if chosen else QLocale.system().uiLanguages())


def remember_language(code: str) -> None:
    stored().setValue("language", code)
