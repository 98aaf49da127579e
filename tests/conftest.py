import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

import instar
from instar_resources import EXAMPLES

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    phases=[Phase.explicit, Phase.generate],  # shrinking takes minutes where each example writes a workbook
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    folder = Path(__file__).parents[2] / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("The reference data belong to their authors, and are not part of a checkout.")
    return folder


@pytest.fixture(scope="session")
def ladybird_file():
    return EXAMPLES["Ladybird at three temperatures"]


@pytest.fixture(scope="session")
def ladybird(ladybird_file):
    return instar.analyze(ladybird_file, resamples=2_000)
