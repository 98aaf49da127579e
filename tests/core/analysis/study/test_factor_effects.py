from dataclasses import replace

import numpy as np
import pytest

import instar
from cohorts import analysis_of, random_cohort
from instar.analysis.study.factor_effects import effects_on, wald_tests
from instar.reporting.json_output import analysis_json
from outside import close_to, expected, needs_cases


def crossed(*cells):
    return [
        replace(random_cohort(seed, 40, name=f"{host} {dose}"), factors=(("Host", host), ("Dose", dose)))
        for seed, (host, dose) in enumerate(cells)
    ]


SIX = [(host, dose) for dose in ("10", "0", "2.5") for host in "BA"]


@needs_cases
def test_the_tests_are_those_of_a_weighted_regression_in_r():
    case = expected("wald")
    values, errors = np.array([(cell["value"], cell["se"]) for cell in case["cells"]]).T
    *effects, trend = wald_tests(
        values, errors**2, {"host": 2, "temperature": 3}, {"temperature": [15, 20, 30]}
    )
    for effect, right in zip(effects, case["tests"], strict=True):
        assert list(effect.test) == close_to([right["chi2"], right["df"], right["p"]], 1e-8)
    assert [trend.slope, trend.slope_se] == close_to([case["trend"]["slope"], case["trend"]["se"]], 1e-8)


def test_treatments_in_any_order_give_the_sums_worked_by_hand():
    analysis = analysis_of(*crossed(*SIX), effects=True)
    found = {effect.term: effect for effect in effects_on("R0", analysis.treatments, analysis.factors)}
    assert list(found) == ["Host", "Dose", "Host × Dose", "Dose trend"]
    logs = np.log([result.value("R0") for result in analysis.treatments])
    variance = sum(
        np.log(own[own > 0]).var(ddof=1) for own in (result.resamples["R0"] for result in analysis.treatments)
    )
    assert found["Host"].test.chi2 == pytest.approx((logs @ ([1, -1] * 3)) ** 2 / variance, rel=1e-10)
    assert found["Dose trend"].slope == pytest.approx(
        np.polyfit([float(dose) for _, dose in SIX], logs, 1)[0], rel=1e-10
    )
    listed = {
        (entry["parameter"], entry["term"]): entry["chi2"] for entry in analysis_json(analysis)["effects"]
    }
    assert listed["R0", "Host"] == found["Host"].test.chi2
    assert "GRR" not in {parameter for parameter, _ in listed}  # whose error is uncertain


@pytest.mark.parametrize(
    ("cells", "settings", "reason"),
    [
        (SIX[:-1], {}, "0 treatments have the levels A / 2.5"),
        (SIX, {"resamples": 0}, "needs standard errors"),
    ],
)
def test_what_cannot_be_tested_is_refused(cells, settings, reason):
    with pytest.raises(instar.InputError, match=reason):
        instar.table(analysis_of(*crossed(*cells), **settings), "effects")


def test_small_sample_settings_leave_the_mark_on_analyses_that_have_no_small_sample_form():
    cohorts = [
        replace(random_cohort(seed, 20, name=str(seed)), factors=(("Dose", str(seed)),)) for seed in (1, 2)
    ]
    asked = {
        "effects": True,
        "explain": True,
        "relative_to": "1",
        "interval": "small-sample",
        "resamples": 200,
    }
    analysis = instar.analyze(instar.Study(tuple(cohorts)), **asked)
    assert 5 <= analysis[0]["r"].rests_on < 15
    for name in ("effects", "contributions"):
        assert any("†" in cell for row in instar.table(analysis, name, printed=True) for cell in row)
