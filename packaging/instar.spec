# The one-folder recipe for every system. bundle.py runs it.
import re
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
sys.path[:0] = [str(ROOT / folder) for folder in ("core", "app", "resources")]
from instar.version import __version__

RESOURCES = ROOT / "resources" / "instar_resources"
ICON = str(RESOURCES / "icon.png")
UNUSED_MODULES = [
    *("tkinter", "readline", "setuptools", "pytest", "hypothesis", "mypy", "pygments", "rich", "pyqtgraph.examples"),
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "Sql", "DBus", "UiTools")),
]
# Parts of Qt that nothing loads; and libraries that must be the system's own, to match its fonts and drivers.
UNUSED_FILES = re.compile(
    r"Qt6?(Qml|Quick|Pdf|VirtualKeyboard|EglF|Network)|translations|opengl32sw|sample_data"
    r"|plugins/(egldevice|generic|tls|networkinformation|xcbglintegrations|wayland)|Qt6(Wl|Wayland)"
    r"|libq(gtk3|pdf|vnc|eglfs|linuxfb|minimal|vkkhr|wayland|tiff|webp|tga|wbmp|tvirtualkeyboard)"
    r"|^lib(stdc\+\+|gcc_s|fontconfig|freetype|expat|X11|X11-xcb|xkbcommon|xkbcommon-x11|glib-2\.0|gthread-2\.0|dbus-1)\.so"
    r"|^lib(gtk|gdk|atk|atspi|cairo|pango|pixman|epoxy|gio-|gmodule|gobject|harfbuzz|thai|datrie|graphite|fribidi"
    r"|gbm|pcre2|png16\.|brotli\w+\.|lz4|mount|blkid|selinux|systemd|gcrypt|gpg-error|cap\.|jpeg\.|krb5|k5crypto|gssapi|com_err|keyutils"
    r"|X(composite|cursor|damage|ext|fixes|i|inerama|randr|render)\.)"
)

found = Analysis(
    [str(ROOT / "app" / "instar_app" / "__main__.py")],
    pathex=sys.path[:3],
    datas=[
        (ICON, "instar_resources"),
        (str(RESOURCES / "examples"), "instar_resources/examples"),
        (str(ROOT / "core" / "instar" / "vocabulary" / "languages"), "instar/vocabulary/languages"),
        (str(ROOT / "docs"), "instar_resources/manual"),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "ps", "svg"]}},
    excludes=UNUSED_MODULES,
)
files = [entry for entry in found.binaries + found.datas if not UNUSED_FILES.search(Path(entry[0]).as_posix())]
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
