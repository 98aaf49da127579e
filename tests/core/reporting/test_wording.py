"""How numbers are rounded for print."""

import pytest

import instar
from cohorts import random_cohort, result_of
from instar import Estimate
from instar.reporting import wording
from instar.reporting.wording import decimals_for


@pytest.mark.parametrize(
    ("key", "se", "decimals"),
    [("r", 0.0073, 4), ("T", 0.39, 2), ("T", 1.3, 1), ("R0", 14.6, 1), ("C0", 811, 0)],
)
def test_decimals_suit_the_standard_error(ladybird, key, se, decimals):
    assert decimals_for(ladybird[0].definitions[key], [instar.Estimate(1, se=se)]) == decimals


@pytest.mark.parametrize(
    ("value", "printed"),
    [(16.95, "17.0"), (339 / 20, "17.0"), (-0.25, "−0.3"), (-0.04, "0.0"), (2.249, "2.2")],
)
def test_halves_round_away_from_zero_as_in_a_spreadsheet(value, printed):
    assert wording.number(value, 1) == printed


def test_a_small_value_without_an_error_keeps_two_digits():
    assert decimals_for(result_of(random_cohort(1)).definitions["R0"], [Estimate(0.002)]) == 4
