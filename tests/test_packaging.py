"""The steps of bundling that can be tried on any system."""

import importlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

LINKS = json.loads((Path(__file__).parent / "wheel_links.json").read_text())
FAILS_TWICE = "import sys; log = open(sys.argv[1], 'a'); log.write('x'); sys.exit(log.tell() < 3)"


def test_a_busy_disk_image_is_tried_again_but_not_for_ever(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "packaging")
    with_retries = importlib.import_module("bundle").with_retries
    with_retries([sys.executable, "-c", FAILS_TWICE, tmp_path / "a"], waits=(0,) * 4)
    assert (tmp_path / "a").read_text() == "xxx"
    with pytest.raises(subprocess.CalledProcessError):
        with_retries([sys.executable, "-c", FAILS_TWICE, tmp_path / "b"], waits=(0,))


@pytest.mark.parametrize("platform", LINKS["platforms"])
def test_whatever_a_kept_library_links_to_is_kept(monkeypatch, platform):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "packaging")
    is_unused = importlib.import_module("unused_files").is_unused
    assert LINKS["pins"] == importlib.import_module("wheel_links").pins(), "Run packaging/wheel_links.py."
    system, starts, links = LINKS["platforms"][platform].values()
    kept = [library for library in starts if not is_unused(library, system)]
    for library in kept:
        for linked in links.get(library, ()):
            # On macOS, PyInstaller adds a link of the bare name, through which the library is found.
            assert not is_unused(linked, system) and not is_unused(Path(linked).name, system), library
            kept += [linked] * (linked not in kept)
    assert any("jpeg" in library for library in kept) and any("Gui" in library for library in kept)
