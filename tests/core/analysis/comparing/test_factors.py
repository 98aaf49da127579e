"""Factors and their levels, as read from the treatments."""

import pytest

from cohorts import random_cohort
from instar.analysis.comparing.factors import Factors


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (("15 °C", "20°C", "27.5C"), [15, 20, 27.5]),
        (("Bean -5 °C", "Bean 10 ºC"), [-5, 10]),
        (("10", "20", "30"), None),
        (("25/18 °C", "30/20 °C"), None),
        (("70 °F", "80 °F"), None),
        (("LC10", "1 Control"), None),
    ],
)
def test_only_plain_temperatures_are_read_from_names(names, expected):
    factors = Factors(random_cohort(1, 3, name=name) for name in names)
    axis = factors.axis(factors.temperature)
    assert (axis and list(axis.values.values())) == expected
