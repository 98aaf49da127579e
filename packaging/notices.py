"""The licence notices of everything that a bundle carries."""

import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

HERE = Path(__file__).parent
_QT = (
    "Qt, PySide6 and Shiboken are copyright The Qt Company and others, and are used unmodified under the GNU "
    "LGPL version 3. They are separate shared libraries in this folder, which you may replace. Their source "
    "and the notices of the parts that they contain are at https://www.qt.io."
)


def _libraries() -> list[metadata.Distribution]:
    project = tomllib.loads((HERE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    waiting, found = list(map(Requirement, project["dependencies"])), {}
    while waiting:
        wanted = waiting.pop()
        if wanted.name not in found and (not wanted.marker or wanted.marker.evaluate({"extra": ""})):
            found[wanted.name] = metadata.distribution(wanted.name)
            waiting += map(Requirement, found[wanted.name].requires or ())
    return [*found.values(), metadata.distribution("pyinstaller")]  # for its start-up program


def _system_licences(bundle: Path) -> Iterator[tuple[str, list[Path]]]:
    """Of the shared libraries that were copied from a Debian or Ubuntu system."""
    if shutil.which("dpkg"):
        patterns = [f"/usr/lib/*/{path.name}" for path in bundle.glob("_internal/lib*.so*")]
        patterns += [pattern.removeprefix("/usr") for pattern in patterns]
        owners = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True).stdout
        for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
            yield package, [Path("/usr/share/doc", package, "copyright")]


def notices(bundle: Path) -> str:
    python = [Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt")]
    sections = {f"Python {sys.version.split()[0]}": python, "Qt": sorted((HERE / "licences").iterdir())}
    for library in _libraries():
        files = (file for file in library.files or () if file.name.upper().startswith(("LICEN", "COPYING")))
        sections[f"{library.name} {library.version}"] = [Path(file.locate()) for file in files]
    parts = ["Instar includes the following software.", _QT]
    for name, paths in (*sorted(sections.items()), *_system_licences(bundle)):
        texts = (path.read_text(encoding="utf-8", errors="replace") for path in paths if path.is_file())
        parts += [f"{'=' * 79}\n{name}\n{'=' * 79}", *dict.fromkeys(texts)]
    return "\n\n".join(parts)
