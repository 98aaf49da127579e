# The one-folder recipe for every system. bundle.py runs it.
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
sys.path[:0] = [str(ROOT / folder) for folder in ("core", "app", "resources", "packaging")]
from instar.version import __version__
from unused_files import is_unused

RESOURCES = ROOT / "resources" / "instar_resources"
ICON = str(RESOURCES / "icon.png")
UNUSED_MODULES = [
    *("tkinter", "readline", "setuptools", "pytest", "hypothesis", "mypy", "pygments", "rich", "pyqtgraph.examples"),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Sql", "DBus", "UiTools")),
]

found = Analysis(
    [str(ROOT / "app" / "instar_app" / "__main__.py")],
    pathex=sys.path[:3],
    datas=[
        (ICON, "instar_resources"),
        (str(RESOURCES / "examples"), "instar_resources/examples"),
        (str(RESOURCES / "languages"), "instar_resources/languages"),
        (str(ROOT / "core" / "instar" / "vocabulary" / "languages"), "instar/vocabulary/languages"),
        (str(ROOT / "docs"), "instar_resources/manual"),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "ps", "svg"]}},
    excludes=UNUSED_MODULES,
)
files = [entry for entry in found.binaries + found.datas if not is_unused(Path(entry[0]).as_posix(), sys.platform)]
code = PYZ(found.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else ICON
    return EXE(code, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


programs = [program("instar", console=False)]
if sys.platform == "win32":  # where a program without a console window cannot print
    programs.append(program("instar-cli", console=True))
folder = COLLECT(*programs, files, name="instar", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Instar.app",
        icon=ICON,
        version=__version__,
        bundle_identifier="app.instar.Instar",
        info_plist={
            "NSHighResolutionCapable": True,
            "LSMinimumSystemVersion": "14.4",
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Instar project",
                    "CFBundleTypeExtensions": ["instar"],
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                },
                {
                    "CFBundleTypeName": "Spreadsheet",
                    "CFBundleTypeExtensions": ["xlsx", "xlsm", "xls", "ods", "csv", "tsv", "txt"],
                    "CFBundleTypeRole": "Viewer",
                    "LSHandlerRank": "Alternate",
                },
            ],
        },
    )
