"""Settings that are out of range are refused."""

import pytest

from instar import InputError, Settings


@pytest.mark.parametrize(
    "wrong", [{"resamples": 1_000_001}, {"seed": -1}, {"confidence": 95}, {"step": 0.4}, {"eggs": "some"}]
)
def test_settings_out_of_range_are_refused(wrong):
    with pytest.raises(InputError, match="Use"):
        Settings(**wrong)
