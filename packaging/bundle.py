"""Build this system's installer into dist/. Run it through `python packaging/dev.py bundle`."""

import platform
import shutil
import subprocess
import sys
import tarfile
import time
from pathlib import Path

from notices import notices
from PIL import Image

from instar.version import __version__
from instar_resources import ICON

HERE = Path(__file__).resolve().parent
BUILD, DIST = HERE.parent / "build", HERE.parent / "dist"
NOTICES = "THIRD-PARTY-NOTICES.txt"
_CONTROL = """\
Package: instar
Version: {version}
Architecture: {architecture}
Maintainer: The Instar project
Installed-Size: {kilobytes}
Depends: libc6 (>= {glibc}), libstdc++6, libegl1, libgl1, libglib2.0-0, libdbus-1-3, libfontconfig1,
 libx11-xcb1, libxkbcommon0, libxkbcommon-x11-0, libxcb1
Recommends: fonts-liberation
Section: science
Priority: optional
Description: age-stage, two-sex life tables
 Life table, consumption and projection from an entomologist's spreadsheet,
 with tables and figures for a manuscript.
"""


def freeze() -> Path:
    command = ["--noconfirm", "--log-level=WARN", f"--distpath={BUILD}", f"--workpath={BUILD / 'work'}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *command, HERE / "instar.spec"], check=True)
    (BUILD / "instar" / NOTICES).write_text(notices(BUILD / "instar"), encoding="utf-8")
    return BUILD / "instar"


def _empty_folder(name: str) -> Path:
    shutil.rmtree(BUILD / name, ignore_errors=True)
    (BUILD / name).mkdir(parents=True)
    return BUILD / name


def _as_root(member: tarfile.TarInfo) -> tarfile.TarInfo:
    return member.replace(uid=0, gid=0, uname="root", gname="root", deep=False)


def linux(folder: Path) -> None:
    share = folder / "share"
    for source, target in (
        (HERE / "linux" / "instar.desktop", "applications/instar.desktop"),
        (HERE / "linux" / "instar.xml", "mime/packages/instar.xml"),
        (ICON, "icons/hicolor/512x512/apps/instar.png"),
    ):
        (share / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, share / target)
    shutil.copy(HERE / "linux" / "menu-entry.sh", folder)
    with tarfile.open(
        DIST / f"instar-{__version__}-linux-{platform.machine()}.tar.gz", "w:gz", compresslevel=6
    ) as archive:
        archive.add(folder, "instar", filter=_as_root)
    if shutil.which("dpkg-deb"):
        debian(folder)
    else:
        print("dpkg-deb is not installed, so there is no .deb.", file=sys.stderr)


def debian(folder: Path) -> None:
    root = _empty_folder("deb")
    program = Path(shutil.copytree(folder, root / "opt" / "instar", symlinks=True))
    (program / "menu-entry.sh").unlink()
    for name in ("usr/bin", "DEBIAN"):
        (root / name).mkdir(parents=True)
    (program / "share").rename(root / "usr" / "share")
    (root / "usr" / "bin" / "instar").symlink_to("/opt/instar/instar")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    size = sum(path.lstat().st_size for path in root.rglob("*"))
    control = _CONTROL.format(
        version=__version__, architecture=architecture, kilobytes=size // 1024, glibc=platform.libc_ver()[1]
    )
    (root / "DEBIAN" / "control").write_text(control, encoding="utf-8")
    subprocess.run(["chmod", "-R", "u=rwX,go=rX", root], check=True)
    target = DIST / f"instar_{__version__}_{architecture}.deb"
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, target], check=True)


def windows(folder: Path) -> None:
    compiler = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    if not compiler:
        sys.exit("The installer needs NSIS. Install it, and run this again.")
    Image.open(ICON).save(BUILD / "instar.ico")
    names = {
        "VERSION": __version__,
        "PAYLOAD": folder,
        "ICON": BUILD / "instar.ico",
        "OUTPUT": DIST / f"Instar-{__version__}-setup.exe",
    }
    defined = [f"-D{name}={value}" for name, value in names.items()]
    subprocess.run(
        [compiler, "-V2", "-WX", "-INPUTCHARSET", "UTF8", *defined, HERE / "windows.nsi"], check=True
    )


def macos(folder: Path) -> None:
    root = _empty_folder("dmg")
    subprocess.run(["ditto", BUILD / "Instar.app", root / "Instar.app"], check=True)  # it keeps the signature
    shutil.copy(folder / NOTICES, root)
    (root / "Applications").symlink_to("/Applications")
    chip = "apple-silicon" if platform.machine() == "arm64" else "intel"
    target = DIST / f"Instar-{__version__}-mac-{chip}.dmg"
    with_retries(["hdiutil", "create", "-ov", "-volname", "Instar", "-srcfolder", root, target])


def with_retries(command: list[str | Path], waits: tuple[float, ...] = (5, 15, 30, 60)) -> None:
    """hdiutil often finds its new image busy, while the system scans it."""
    for seconds in waits:
        if subprocess.call(command) == 0:
            return
        time.sleep(seconds)
    subprocess.run(command, check=True)


if __name__ == "__main__":
    DIST.mkdir(exist_ok=True)
    {"win32": windows, "darwin": macos}.get(sys.platform, linux)(freeze())
    for built in sorted(DIST.iterdir()):
        print(f"{built.name}: {built.stat().st_size / 1e6:.0f} MB")
