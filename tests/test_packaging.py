"""The steps of bundling that can be tried on any system."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

FAILS_TWICE = "import sys; log = open(sys.argv[1], 'a'); log.write('x'); sys.exit(log.tell() < 3)"


def test_a_busy_disk_image_is_tried_again_but_not_for_ever(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "packaging")
    with_retries = importlib.import_module("bundle").with_retries
    with_retries([sys.executable, "-c", FAILS_TWICE, tmp_path / "a"], waits=(0,) * 4)
    assert (tmp_path / "a").read_text() == "xxx"
    with pytest.raises(subprocess.CalledProcessError):
        with_retries([sys.executable, "-c", FAILS_TWICE, tmp_path / "b"], waits=(0,))
