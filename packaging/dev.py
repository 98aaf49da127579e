"""Work on Instar with nothing installed but Python 3.11 or later.

    python packaging/dev.py run [FILE…]   open the window; or run a subcommand, such as `run analyze FILE`
    python packaging/dev.py test [ARGS]   run the tests, with no display
    python packaging/dev.py check         run ruff, mypy and import-linter
    python packaging/dev.py benchmark     measure speed
    python packaging/dev.py bundle        build this system's installer into dist/
    python packaging/dev.py python ARGS   run Python in the environment

Each makes the environment .venv first if it is missing or out of date.
"""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PINS = ROOT / "packaging" / "pins.txt"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

# Library: its package in Debian and Ubuntu, and in Fedora. Only a window on X11 needs the xcb ones.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def provide_qt_libraries() -> None:
    """Install what is missing where that needs no password, and otherwise print the line that does."""
    missing = [packages for library, packages in QT_LIBRARIES.items() if not _loads(library)]
    if not missing:
        return
    fedora = bool(shutil.which("dnf")) and not shutil.which("apt-get")
    packages = list(dict.fromkeys(names[fedora] for names in missing))
    install = ["dnf" if fedora else "apt-get", "install", "-y", *packages]
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if shutil.which(install[0]) and (not sudo or shutil.which("sudo")):
        if not fedora:
            subprocess.call([*sudo, "apt-get", "update", "-qq"])
        if subprocess.call([*sudo, *install], env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}) == 0:
            return
    print(f"Qt needs system libraries. Install them with:\n\n    sudo {' '.join(install)}\n", file=sys.stderr)


def provide_environment() -> None:
    stamp, wanted = ENVIRONMENT / "pins.txt", PINS.read_text(encoding="utf-8")
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted:
        return
    print("Setting up .venv, which takes a few minutes the first time.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", ENVIRONMENT]):
        sys.exit(
            "Python could not make an environment. On Debian or Ubuntu: sudo apt-get install python3-venv"
        )
    if subprocess.call(
        [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", PINS]
    ):
        sys.exit("The libraries could not be installed. Check the network, and run this again.")
    stamp.write_text(wanted, encoding="utf-8")


def main(arguments: list[str]) -> int:
    name, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    steps: dict[str, list[list[str | Path]]] = {
        "run": [[PYTHON, "-m", "instar_app", *rest]],
        "test": [[PYTHON, "-m", "pytest", *rest]],
        "check": [
            [PYTHON, "-m", "ruff", "check"],
            [PYTHON, "-m", "ruff", "format", "--check"],
            [PYTHON, "-m", "mypy"],
            [PROGRAMS / "lint-imports", "--no-cache"],
        ],
        "benchmark": [[PYTHON, "tests/benchmarks/speed.py", *rest]],
        "bundle": [[PYTHON, "packaging/bundle.py", *rest]],
        "python": [[PYTHON, *rest]],
    }
    if name not in steps or sys.version_info < (3, 11):
        sys.exit(__doc__)
    if sys.platform == "linux":
        provide_qt_libraries()
    provide_environment()
    sources = os.pathsep.join(str(ROOT / folder) for folder in ("core", "app", "resources"))
    folder = None if name in ("run", "python") else ROOT  # the user's paths are relative to where they stand
    for step in steps[name]:
        if code := subprocess.call(
            step, cwd=folder, env=os.environ | {"PYTHONPATH": sources, "PYTHONUTF8": "1"}
        ):
            return code
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
