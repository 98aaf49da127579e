"""Other people's real files. The expected figures are those of shared/reference/README.md."""

import json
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


def test_anopheles_groups_give_the_published_results(reference):
    analysis = instar.analyze(reference / "anopheles_group_counts.csv")
    for name, published in json.loads((reference / "anopheles_published.json").read_text()).items():
        result = analysis[name]
        assert (result.value("r"), result.value("R0")) == pytest.approx(
            (published["r"], published["R0"]), abs=1e-8
        )
        assert result["r"].se == pytest.approx(published["se_r"], rel=0.01)
        for curve in ("e_xj", "v_xj"):
            for stage, own in published[curve].items():
                found = result.curves[curve][own["from_age"] :, result.stages.index(stage)]
                assert found[: len(own["values"])] == pytest.approx(own["values"], abs=0.00501)


def test_lifertable_females(reference):
    analysis = instar.analyze(reference / "lifertable_females.csv", preadult=10, method="jackknife")
    expected = {
        "Group1": (12, 108.833, 68.565, 16.510, 0.198471319),
        "Group2": (8, 146.5, 92.295, 7.493, 0.264086731),
    }
    for name, (*figures, r) in expected.items():
        result = analysis[name]
        assert [result.n, result.value("F"), result.value("R0"), result["R0"].se] == pytest.approx(
            figures, abs=0.0005
        )
        assert result.value("r") == pytest.approx(r, abs=5e-10)


def test_suzukii_females_as_columns(reference):
    analysis = instar.analyze(reference / "suzukii_females.xlsx", resamples=0)
    found = [(analysis[name]["F"].value, analysis[name]["F"].n) for name in ("13C", "25C", "29C")]
    assert (len(analysis.treatments), found) == (
        9,
        [(pytest.approx(39.2), 10), (pytest.approx(194.5), 10), (pytest.approx(69.5), 6)],
    )
    assert analysis["13C"].value("APOP") == pytest.approx(1.9)  # as the sheet's own mean


def test_suzukii_group_counts(reference):
    analysis = instar.analyze(reference / "suzukii_group_counts.xlsx", resamples=0)
    assert [result.n for result in analysis.treatments] == [50] * 8
    for name, peaks in (("Temp_10", [5, 5]), ("Kursat_28", [14, 17])):
        assert analysis[name].curves["s_xj"][:, -2:].max(axis=0) * 50 == pytest.approx(peaks)
