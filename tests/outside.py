"""The reference cases of the further analyses, whose values are from R and from books."""

import json
from functools import cache
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "shared" / "analyses"
needs_cases = pytest.mark.skipif(not FOLDER.is_dir(), reason="../shared/analyses is not part of a checkout")


@cache
def expected(key):
    return json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))[key]


def close_to(values, rel):
    """Compare numbers, of which None and NaN are the same."""
    return pytest.approx([float("nan") if value is None else value for value in values], rel=rel, nan_ok=True)
