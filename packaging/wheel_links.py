"""List what each library in the pinned macOS and Windows wheels links to, for the test of unused_files.py.

Run it after changing a pin: `python packaging/dev.py python packaging/wheel_links.py`.
It downloads the wheels.
"""

import importlib
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

HERE = Path(__file__).resolve().parent
LISTING = HERE.parent / "tests" / "wheel_links.json"
WHEELS = ("PySide6_Essentials", "shiboken6", "pillow", "matplotlib", "numpy", "scipy", "lxml")
PLATFORMS = {"macosx_15_0_arm64": "darwin", "macosx_15_0_x86_64": "darwin", "win_amd64": "win32"}
_LIBRARY = re.compile(r"\.(so|dylib|dll|pyd)$|\.framework/Versions/A/Qt\w+$")
# Of Qt, PyInstaller starts from the modules that Instar and pyqtgraph import, and from their plugins.
_START_IN_QT = re.compile(
    r"^PySide6/Qt(Core|Gui|Widgets|Svg|OpenGL|OpenGLWidgets|Test)\."
    r"|plugins/(platform|imageformats|iconengines|styles|generic|accessib)"
)


def pins() -> list[str]:
    lines = (HERE / "pins.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line.partition("==")[0] in WHEELS]


def _pip(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", *arguments, "--quiet"], check=True)


def _linked_names(file: Path, system: str) -> set[str]:
    if system == "win32":
        library = importlib.import_module("pefile").PE(data=file.read_bytes(), fast_load=True)
        library.parse_data_directories([1])  # its imports
        return {entry.dll.decode().lower() for entry in getattr(library, "DIRECTORY_ENTRY_IMPORT", ())}
    headers = importlib.import_module("macholib.MachO").MachO(file, allow_unknown_load_commands=True).headers
    paths = (path for header in headers for _, _, path in header.walkRelocatables())
    return {PurePosixPath(path).name.lower() for path in paths if not path.startswith(("/usr/", "/System/"))}


def _links(platform: str, folder: Path) -> dict[str, object]:
    wanted = ("--no-deps", "--only-binary=:all:", "--python-version=3.11", f"--platform={platform}")
    _pip("download", *wanted, "-d", folder, *pins())
    libraries = []
    for wheel in folder.glob("*.whl"):
        with zipfile.ZipFile(wheel) as archive:
            own = [name for name in archive.namelist() if _LIBRARY.search(name) and "/qml/" not in name]
            archive.extractall(folder, own)
            libraries += own
    by_name: dict[str, list[str]] = {}
    for library in sorted(libraries):
        by_name.setdefault(PurePosixPath(library).name.lower(), []).append(library)
    links = {
        library: sorted(
            own
            for name in _linked_names(folder / library, PLATFORMS[platform])
            for own in by_name.get(name, ())
        )
        for library in sorted(libraries)
    }
    starts = [own for own in links if not own.startswith("PySide6/") or _START_IN_QT.search(own)]
    return {
        "system": PLATFORMS[platform],
        "starts": [own for own in starts if links[own]],
        "links": {library: own for library, own in links.items() if own},
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _pip("install", "--target", folder, "pefile", "macholib")
        sys.path.insert(0, folder)
        found = {platform: _links(platform, Path(folder) / platform) for platform in PLATFORMS}
    LISTING.write_text(
        json.dumps({"pins": pins(), "platforms": found}, separators=(",", ":")) + "\n", encoding="utf-8"
    )


if __name__ == "__main__":
    main()
