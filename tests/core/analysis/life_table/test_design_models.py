"""The other designs, each against an independent way to the same numbers."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

import designs
import instar
import lab_sheets as lab
from cohorts import analysis_of, approximately, cohort_of, random_cohort, result_of, values
from instar.analysis.life_table.design_models import CensoredModel
from instar.analysis.life_table.identities import identities
from instar.analysis.uncertainty.resampling import draw, stream
from instar.cohort import Counting, PreadultValues
from instar.design import Design, Followed

SEEDS = range(6)
DESIGNS = {
    "censored": lambda seed: designs.with_losses(random_cohort(seed, 40), seed),
    "separate": lambda seed: designs.separate(random_cohort(seed, 30), random_cohort(seed + 50, 30)),
    "separate and censored": lambda seed: designs.separate(
        *(designs.with_losses(random_cohort(own, 40), own) for own in (seed, seed + 50))
    ),
    "adults": lambda seed: designs.adults_alone(
        designs.with_losses(random_cohort(seed, 40), seed), PreadultValues(10.5, 0.8, 0.6)
    ),
    "cages": lambda seed: designs.in_cages(random_cohort(seed, 30), 6),
}


def recorded(result):
    return {key: one.value for key, one in result.parameters.items() if one.recorded}


def assert_same_curves(found, expected, names):
    for name in names:
        assert found.curves[name] == pytest.approx(expected.curves[name], rel=1e-10, abs=1e-12), name


@pytest.mark.parametrize("seed", SEEDS)
def test_censoring_with_nobody_lost_is_the_plain_table(seed):
    plain = result_of(random_cohort(seed, per_day=1 + seed % 2))
    model = CensoredModel(plain.model.records)
    draws = draw(stream(seed, ""), 20, 24)
    assert model.evaluate(draws) == pytest.approx(
        plain.model.evaluate(draws), rel=1e-9, abs=1e-12, nan_ok=True
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_censoring_with_one_stage_is_kaplan_meier(seed):
    random = np.random.default_rng(seed)
    days, lost = random.integers(1, 25, 60), random.random(60) < 0.3
    cohort = cohort_of([("F", (), float(own)) for own in days], (), design=Design(Followed.AGES))
    lives = tuple(replace(one, lost=bool(gone)) for one, gone in zip(cohort.individuals, lost, strict=True))
    l_x = result_of(replace(cohort, individuals=lives)).curves["l_x"]
    # One last seen at age d − 1 was not at risk in the step to d.
    curve = stats.ecdf(stats.CensoredData(days[~lost], right=days[lost] - 0.5)).sf
    assert l_x == pytest.approx(curve.evaluate(np.arange(len(l_x))), abs=1e-12)


def test_censoring_worked_by_hand():
    """Of four eggs one is lost and one dies, so two thirds go on. One of two females is then lost."""
    cohort = cohort_of(
        [("N", (1,), 0), ("N", (1,), 0), ("F", (1,), 1, (6,)), ("F", (1,), 2, (0, 9))], ("Egg",)
    )
    lives = tuple(replace(one, lost=number in (0, 2)) for number, one in enumerate(cohort.individuals))
    result = result_of(replace(cohort, individuals=lives))
    assert result.curves["l_x"] == pytest.approx([1, 2 / 3, 2 / 3])
    assert [result.value(key) for key in ("preadult_survival", "F", "R0", "longevity")] == pytest.approx(
        [2 / 3, 12, 8, 2]
    )
    assert not result["R0"].lower_bound


def test_where_all_were_lost_the_table_stops_and_gives_lower_bounds():
    cohort = random_cohort(1)
    stopped = replace(
        cohort,
        individuals=tuple(
            designs.lost_at(one, 18) if sum(one.durations) + one.adult > 18 else one
            for one in cohort.individuals
        ),
    )
    result, whole = result_of(stopped), result_of(cohort)
    for key in ("R0", "r", "C0"):
        assert result[key].lower_bound and result.value(key) < whole.value(key)
    assert not result["preadult"].lower_bound
    assert any(
        cell.startswith("≥ ")
        for row in instar.table(analysis_of(stopped, resamples=0), "population", printed=True)
        for cell in row
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_separate_cohorts_equal_the_crossing_of_every_immature_with_every_adult(seed):
    young, old = random_cohort(seed, 14), random_cohort(seed + 50, 12)
    adults = {sex: [one for one in old.individuals if one.sex == sex] for sex in "FM"}
    copies, crossed = len(adults["F"]) * len(adults["M"]), []
    for one in young.individuals:
        ends = adults.get(one.sex, [])
        crossed += [
            replace(
                end,
                durations=one.durations,
                prey=designs.as_immature(one).prey + designs.as_adult(end, 3).prey,
            )
            for end in ends * (copies // max(len(ends), 1))
        ] or [one] * copies
    found = result_of(designs.separate(young, old))
    expected = result_of(
        replace(young, individuals=tuple(replace(one, id=str(n)) for n, one in enumerate(crossed)))
    )
    assert recorded(found) == approximately({key: expected.value(key) for key in recorded(found)}, 1e-10)
    assert {"r", "TPOP", "lifespan", "GRR", "psi", "c_j:Adult"} <= recorded(found).keys()
    assert_same_curves(found, expected, ("s_xj", "f_xj", "e_xj", "v_xj", "a_xj", "c_xj"))
    scenario = instar.Scenario(days=50, releases=(instar.Release(0, "Egg", 0, 10),))
    assert instar.project(found, scenario).p == pytest.approx(instar.project(expected, scenario).p, rel=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_adults_alone_solve_their_equation(seed):
    cohort = designs.adults_alone(random_cohort(seed))
    females = [one.eggs for one in cohort.individuals if one.sex == "F"]
    result = result_of(cohort, preadult=10.5, preadult_survival=0.8, female_share=0.6)

    def excess(r):
        return (
            0.48
            * sum(np.exp(-r * (10.5 + day + 1)) * eggs for own in females for day, eggs in enumerate(own))
            / len(females)
            - 1
        )

    assert result.value("r") == pytest.approx(brentq(excess, -1, 1, xtol=1e-14), abs=1e-11)
    assert result.value("R0") == pytest.approx(0.48 * np.mean(list(map(sum, females))), rel=1e-12)
    untyped = result_of(cohort)
    assert (untyped.value("r"), untyped.value("F")) == (
        None,
        result.value("F"),
    ) and "preadult time" in untyped["r"].reason


@pytest.mark.parametrize("seed", SEEDS)
def test_ages_alone_keep_the_population_parameters(seed):
    cohort = replace(random_cohort(seed), hatched=None, prey=None)
    lives = (
        replace(
            one,
            sex="F",
            durations=(),
            adult=sum(one.durations) + one.adult,
            eggs=(0.0,) * int(sum(one.durations)) + one.eggs,
        )
        for one in cohort.individuals
    )
    found = result_of(
        replace(
            cohort, stages=(), individuals=tuple(lives), design=Design(Followed.AGES), eggs=Counting("birth")
        )
    )
    expected = result_of(cohort)
    for key in ("r", "R0", "T", "GRR", "lifespan", "TPOP"):
        assert found.value(key) == pytest.approx(expected.value(key), rel=1e-12)
    assert not found["APOP"].recorded


def test_an_unsexed_adult_spoils_only_what_needs_its_sex():
    lives = [
        ("F", (2, 4, 3), 10),
        ("M", (2, 5, 3), 6),
        ("F", (2, 6, 3), 8),
        ("N", (2, 9, 3), 4),
        ("N", (2, 1, 0), 0),
    ]
    result = result_of(cohort_of(lives))
    keys = ("preadult", "preadult_survival", "longevity", "female_longevity", "sex_ratio")
    assert (result.n, [result.value(key) for key in keys]) == (5, pytest.approx([11, 0.8, 7, 9, 2 / 3]))


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("seed", range(3))
def test_each_fast_resample_equals_its_plain_analysis(design, seed):
    cohort = DESIGNS[design](seed)
    model = result_of(cohort).model
    draws = np.hstack(
        [draw(stream(seed, design, part), 6, size) for part, size in enumerate(model.records.strata)]
    )
    for counts, column in zip(draws, model.evaluate(draws).T, strict=True):
        copies = (
            replace(one)
            for one, unit in zip(cohort.individuals, model.records.unit, strict=True)
            for _ in range(int(counts[unit]))
        )
        plain = values(result_of(replace(cohort, individuals=tuple(copies))))
        fast = {
            one.key: None if np.isnan(value) else value
            for one, value in zip(model.estimated, column, strict=True)
        }
        assert fast == approximately({key: plain[key] for key in fast}, 1e-9)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("method", ["bootstrap", "jackknife"])
def test_every_design_holds_its_identities_and_gets_letters(design, method):
    analysis = analysis_of(DESIGNS[design](1), replace(DESIGNS[design](2), name="B"), method=method)
    checks = identities(analysis[0])
    assert checks and all(check.holds for check in checks)
    assert analysis.for_scripts().compare("r").letters.keys() == {"A", "B"}


@pytest.mark.parametrize("design", [name for name in DESIGNS if name != "adults"])
def test_a_projection_from_the_stable_distribution_grows_by_lambda(design):
    result = result_of(DESIGNS[design](3))
    total = instar.project(result, instar.Scenario(days=9, releases=(), stable_start=100), band=True).total
    assert total[1:] / total[:-1] == pytest.approx(result.value("lambda"), rel=1e-9)


def test_cages_that_are_alike_within_have_larger_errors():
    lives = [("F", (2, 4, 3), 2, (10 * (number % 6), 5)) for number in range(60)]
    by_cage, by_individual = (
        analysis_of(one, resamples=20_000)[0]["R0"].se
        for one in (designs.in_cages(cohort_of(lives), 6), cohort_of(lives))
    )
    # The SE of a mean of 6 values is √10 times that of 60 with the same spread.
    assert by_cage / by_individual == pytest.approx(10**0.5, rel=0.03)


def test_survival_is_a_lower_bound_where_the_experiment_stopped_among_the_larvae():
    cohort = cohort_of([("N", (2, 3, 0), 0)] * 4 + [("N", (2, 1, 0), 0)])
    lives = (replace(one, lost=one.durations[1] == 3) for one in cohort.individuals)
    result = result_of(replace(cohort, individuals=tuple(lives)))
    bounds = [result[key].lower_bound for key in ("survival:Egg", "survival:Larva", "preadult_survival")]
    assert bounds == [False, True, True]


def test_a_death_may_follow_a_moult_between_two_counts(tmp_path):
    rows = [
        ["Age", "Larva", "Pupa", "Female", "Eggs", "Dead Larva", "Dead Pupa", "Dead Female"],
        [0, 4, 0, 0, 0, 0, 0, 0],
        [3, 0, 2, 0, 0, 1, 1, 0],
        [6, 0, 0, 2, 12, 0, 0, 0],
        [9, 0, 0, 0, 0, 0, 0, 2],
    ]
    (result,) = instar.analyze(lab.write_csv(tmp_path / "a.csv", rows), resamples=0).treatments
    assert [result.value(key) for key in ("R0", "survival:Larva", "survival:Pupa")] == pytest.approx(
        [3, 3 / 4, 2 / 3]
    )
