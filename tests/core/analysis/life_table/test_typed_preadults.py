"""Preadult values that are typed in for a cohort of adults."""

import pytest

import designs
from cohorts import analysis_of, cohort_of, result_of
from instar.cohort import PreadultValues


def test_a_typed_survival_counts_from_laying():
    """Half of the 100 eggs hatch, so 0.4 of those laid are 0.8 of those that hatched."""
    females = cohort_of([("F", (1,), 2, (40, 60), (), (20, 30))] * 2, ("Larva",))
    cohort = designs.adults_alone(females, PreadultValues(20, 0.4, 0.5))
    assert [result_of(cohort, eggs=eggs).value("R0") for eggs in ("all", "hatched")] == pytest.approx(
        [20, 20]
    )
    assert "above the share" in result_of(cohort, eggs="hatched", preadult_survival=0.6)["R0"].reason


def test_typed_values_are_resampled_as_their_n_and_sd_say():
    """With adults all alike, R0 = 100 × a binomial share of 0.2, and T varies as a mean of 80 females."""
    females = cohort_of([("F", (1,), 1, (100,))] * 20, ("Larva",))
    result = analysis_of(
        designs.adults_alone(females, PreadultValues(20, 0.4, 0.5, 400, 3)), resamples=20_000
    )[0]
    assert (result["R0"].value, result["R0"].standing) == (pytest.approx(20), "measured")
    assert result["R0"].se == pytest.approx(100 * (0.2 * 0.8 / 400) ** 0.5, rel=0.02)
    assert result["T"].se == pytest.approx(3 / 80**0.5, rel=0.08)
