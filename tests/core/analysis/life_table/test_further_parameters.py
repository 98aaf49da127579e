"""The parameters beyond the usual tables, such as Fr, Nf/N and the periods of a female's life."""

import numpy as np
import pytest

import designs
from cohorts import analysis_of, cohort_of, random_cohort, result_of

DESIGNS = {
    "plain": lambda cohort, seed: cohort,
    "lost": designs.with_losses,
    "separate": lambda cohort, seed: designs.separate(cohort, random_cohort(seed + 50, 40)),
}


def test_the_further_parameters_of_a_worked_cohort():
    layers = [("F", (2, 3, 2), 6, (0, 4, 0, 8, 0, 0)), ("F", (2, 3, 2), 3, (6, 0, 0))]
    rest = [("F", (2, 3, 2), 2, (0, 0)), ("M", (2, 3, 2), 4), ("N", (2, 1, 0), 0)]
    result = result_of(cohort_of(layers + rest))
    expected = {
        "Fr": 18 / 2,
        "Nf_N": 3 / 5,
        "Nm_N": 1 / 5,
        "Nfr_Nf": 2 / 3,
        "Ed": 18 / 3,
        "oviposition_period": (3 + 1) / 2,
        "post_oviposition": (2 + 2) / 2,
        "mortality:Egg": 0,
        "mortality:Larva": 1 / 5,
    }
    assert {key: result.value(key) for key in expected} == pytest.approx(expected, 1e-14)
    assert result.curves["R_x"][7:] == pytest.approx([1.2, 2, 2, 3.6, 3.6, 3.6], 1e-14)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("design", "model"), [*((name, "two-sex") for name in DESIGNS), ("plain", "female")])
def test_the_identities_hold_in_every_resample(seed, design, model):
    result = analysis_of(DESIGNS[design](random_cohort(seed, 40), seed), resamples=200, model=model)[0]
    for values in ({key: one.value for key, one in result.parameters.items()}, result.resamples):
        product = values["Fr"] * values["Nfr_Nf"] * values["Nf_N"]
        laid = ~np.isnan(product)
        assert np.extract(laid, product) == pytest.approx(np.extract(laid, values["R0"]), 1e-10)
        shares = sum(values[key] for key in values if key.startswith(("mortality:", "Nf_N", "Nm_N")))
        assert shares == pytest.approx(1, 1e-12)
    assert result.curves["R_x"][-1] == pytest.approx(result.value("R0"), 1e-12)


@pytest.mark.parametrize("per_day", [1, 2])
def test_a_laying_females_three_periods_make_up_her_adult_life(per_day):
    cohort = random_cohort(3, 40, per_day)
    periods = sum(map(result_of(cohort).value, ("APOP", "oviposition_period", "post_oviposition")))
    assert periods == pytest.approx(
        np.mean([one.adult for one in cohort.individuals if any(one.eggs)]), 1e-12
    )
