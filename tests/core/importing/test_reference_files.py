"""Other people's real files. The expected figures are those of shared/reference/README.md."""

from collections import Counter

import numpy as np
import pytest

import instar


def test_tuberworm_gives_twosex_mscharts_own_results(reference):
    result = instar.analyze(reference / "tuberworm.csv")[0]
    for key, expected in {"r": 0.135995181, "lambda": 1.145676372, "R0": 69.7, "T": 31.208461135}.items():
        assert result[key].value == pytest.approx(expected, rel=1e-8)
    assert result.curves["e_xj"] == pytest.approx(printed_e_xj(reference), abs=1e-12)
    assert result["r"].se == pytest.approx(0.0073, abs=0.00006)
    assert 14.55 <= result["R0"].se <= 14.75


def printed_e_xj(reference):
    rows = [
        line.replace(",", " ").split()
        for line in (reference / "tuberworm_exj.txt").read_text().splitlines()[2:]
    ]
    return np.array([[float(cell) for cell in row[1:6]] for row in rows if row][:-1]).clip(0)


def test_suzukii_stage_grid(reference):
    analysis = instar.analyze(reference / "suzukii_stage_grid.xlsx", resamples=0)
    assert [result.n for result in analysis.treatments] == [50] * 8
    for name, step, adults, deaths in (
        ("10°C", 1, 5, {"E": 9, "L1": 11, "L2": 7, "P": 13}),
        ("28°C", 0.25, 8, {"E": 28, "L1": 6}),
    ):
        cohort = analysis[name].cohort
        last = (
            cohort.stages[np.flatnonzero(one.durations)[-1]] for one in cohort.individuals if not one.adult
        )
        assert (analysis[name].step, cohort.adults("F"), cohort.adults("M"), Counter(last)) == (
            step,
            adults,
            adults,
            deaths,
        )
    assert analysis["10°C"].curves["s_xj"][10] * 50 == pytest.approx([9, 16, 14, 0, 0, 0, 0])
    assert analysis["10°C"]["r"].reason == "Daily eggs were not recorded."


def test_corcyra_development_times(reference):
    analysis = instar.analyze(reference / "corcyra_durations.xlsx", resamples=0)
    for name, n, means in (("24C", 115, (6.470, 26.426, 15.965)), ("30C", 129, (4.233, 23.643, 11.357))):
        estimates = [analysis[name][f"duration:{stage}"] for stage in ("Egg", "Larva", "Pupa")]
        assert [one.n for one in estimates] == [n] * 3
        assert [one.value for one in estimates] == pytest.approx(means, abs=0.0005)
        assert analysis[name]["R0"].value is None
    assert any("development times only" in problem.cause for problem in analysis.problems)


def test_idaea_completed_times_beside_deaths(reference):
    study = instar.read(reference / "idaea_durations.xlsx")
    assert sum(problem.is_open_question for problem in study.problems) <= 5
    analysis = instar.analyze(study, resamples=0)
    assert len(analysis.treatments) == 10
    for name, means in {
        "15C": [(26.481, 129)],
        "21C": [(12.580, 719), (143.118, 17), (21.385, 13)],
        "34C": [(6.348, 649), (45.273, 11), (9.75, 4)],
    }.items():
        for stage, (mean, n) in zip(("Egg", "Larva", "Pupa"), means, strict=False):
            found = analysis[name][f"duration:{stage}"]
            assert (found.value, found.n) == (pytest.approx(mean, abs=0.0005), n)
