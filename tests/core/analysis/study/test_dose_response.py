from contextlib import suppress

import numpy as np
import pytest
from scipy import optimize, stats

import instar
from instar.analysis.study.dose_response import PERCENTS, dose_ratio, fit_line
from instar.analysis.uncertainty import cautions
from instar.study import Bioassay
from outside import FOLDER, close_to, expected, needs_cases

DOSES = (0.0, 1.0, 2.0, 4.0, 8.0, 16.0)


def lines_in(name, **settings):
    return {
        assay.name: fit_line(assay, instar.Settings(**settings))
        for assay in instar.read(FOLDER / name).bioassays
    }


def line_of(*dead, treated=20.0):
    return fit_line(
        Bioassay("A", DOSES[: len(dead)], (treated,) * len(dead), tuple(map(float, dead))), instar.Settings()
    )


def ends(estimate):
    return [estimate.value, estimate.low, estimate.high]


@needs_cases
@pytest.mark.parametrize("link", ["probit", "logit"])
@pytest.mark.parametrize(("name", "tolerance"), [("rotenone.csv", 1e-6), ("three_populations.csv", 1e-5)])
def test_lines_and_limits_are_those_of_r(name, tolerance, link):
    lines, by_p = (lines_in(name, link=link, heterogeneity=rule) for rule in ("always", "significant"))
    for population, right in expected(name)[link].items():
        line, usual = lines[population], right["default"]
        found = [
            line.intercept,
            line.slope,
            line.control_mortality,
            *line.fit,
            line.heterogeneity,
            line.slope_se,
        ]
        wanted = [
            *(right[key] for key in ("intercept", "slope", "c", "chi2", "df", "p")),
            usual["h"],
            usual["slope_se"],
        ]
        assert found == close_to(wanted, tolerance)
        for percent in PERCENTS:
            assert ends(line.lethal(percent)) == close_to(list(usual[f"LC{percent}"].values())[:3], tolerance)
        assert ends(by_p[population].lethal(50)) == close_to(
            list(right["default_with_p_rule"]["LC50"].values())[:3], tolerance
        )


@needs_cases
def test_ratios_are_those_of_r_and_limits_those_that_poloplus_printed():
    lines, case = lines_in("three_populations.csv"), expected("three_populations.csv")
    for right in case["probit_ratios"]:
        ratio = dose_ratio(lines[right["top"]], lines[right["bottom"]], int(right["lc"][2:]))
        assert list(ratio[:3]) == close_to([right[key] for key in ("ratio", "low", "high")], 1e-5)
        assert np.log(ratio.p) == pytest.approx(np.log(right["p"]), rel=1e-4)
    for name, line in lines.items():
        for percent in (10, 50, 90):
            assert ends(line.lethal(percent)) == pytest.approx(
                case["printed_by_poloplus"][name][f"LC{percent}"], abs=1.1e-3
            )


@pytest.mark.parametrize("seed", range(6))
def test_a_search_without_derivatives_finds_the_same_line(seed):
    def dying(intercept, slope, control):
        return np.append(
            control, control + (1 - control) * stats.norm.cdf(intercept + slope * np.log10(DOSES[1:]))
        )

    dead = np.random.default_rng(seed).binomial(80, dying(-1.3, 2.2, 0.12))
    line = line_of(*dead, treated=80.0)
    best = optimize.minimize(
        lambda own: -stats.binom.logpmf(dead, 80, dying(*own)).sum(),
        (-1.3, 2.2, 0.12),
        method="Nelder-Mead",
        tol=1e-11,
    )
    assert [line.intercept, line.slope, line.control_mortality] == pytest.approx(best.x, rel=1e-5)


@pytest.mark.parametrize(
    ("dead", "reason"),
    [
        ((0, 5, 15), "three doses"),
        ((0, 0, 0, 9, 20, 20), "some, but not all"),
        ((0, 15, 10, 5), "does not rise"),
    ],
)
def test_counts_that_give_no_line_are_refused(dead, reason):
    with pytest.raises(instar.InputError, match=reason):
        line_of(*dead)


def test_a_flat_line_has_no_limits_and_a_far_dose_is_marked():
    flat = line_of(0, 9, 11, 10, 12).lethal(50)
    assert (flat.low, flat.caution) == (None, cautions.FLAT_LINE)
    assert line_of(0, 1, 3, 6, 10, 13).lethal(90).caution == cautions.EXTRAPOLATED


def test_any_counts_give_a_line_or_a_reason():
    random, fitted = np.random.default_rng(1), 0
    for _ in range(300):
        treated = int(random.integers(2, 30))
        with suppress(instar.InputError):
            line = line_of(
                *np.sort(random.integers(0, treated + 1, 6))[
                    np.argsort(np.arange(6) + random.normal(0, 1, 6))
                ],
                treated=float(treated),
            )
            limits = [ends(line.lethal(percent)) for percent in PERCENTS]
            assert all(low is None or 0 < low <= value <= high < np.inf for value, low, high in limits)
            fitted += 1
    assert fitted > 200
