"""Every design against every number. Each is the truth of a simulated population, or says why not."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import CensoredData, ecdf

import designs
import instar
from cohorts import analysis_of, cohort_of, random_cohort, result_of
from instar.analysis.life_table.building_timeline import NotApplicable
from instar.analysis.uncertainty import claims
from instar.analysis.uncertainty.standing import Claim, Standing
from instar.design import Design, Followed
from instar.options.figure_style import Style
from instar.reporting.contents import Contents
from instar.reporting.json_output import analysis_json, dumps
from instar.reporting.printing.layout import Layout
from instar.reporting.text import plain
from instar.settings import TESTS
from recordings import OF_AGES_ALONE, RECORDINGS, population, sample, stopped

FAULTS = Path(__file__).parents[5] / "shared" / "faults"
SCENARIO = instar.Scenario(days=40, releases=(instar.Release(0, "Egg", 0, 10),))
every_design = pytest.mark.parametrize("design", RECORDINGS)


@cache
def truth(eggs="all"):
    return result_of(population(), eggs=eggs, resamples=0)


@cache
def recorded(design):
    """The whole population, so that only the design can make it miss."""
    return RECORDINGS[design](population, np.random.default_rng(1))


def small(design, name, seed):
    random = np.random.default_rng(seed)
    return replace(RECORDINGS[design](lambda: sample(random, 75), random), name=name)


def assert_honest(estimate, true, what, has_chance):
    """Where chance took a fifth of the 5,000, a value may miss by 4%; elsewhere by 1%."""
    slack = 0.04 if has_chance else 0.01
    if estimate.value is None:
        assert estimate.reason, what
    elif estimate.standing.is_right:
        assert estimate.value == pytest.approx(true, rel=slack, abs=slack / 5), what
    else:
        assert estimate.grounds and estimate.grounds in estimate.caution, what
        assert not estimate.lower_bound or estimate.value <= true * (1 + slack) + slack / 5, what


@every_design
@pytest.mark.parametrize("eggs", ["all", "hatched"])
def test_each_value_is_the_truth_or_is_marked_or_withheld(design, eggs):
    try:
        result = result_of(recorded(design), eggs=eggs)
    except NotApplicable as error:
        assert "Hatched eggs were not recorded" in str(error)
        return
    for key, estimate in result.parameters.items():
        true = truth(eggs).value(key)
        if design == "Ages alone":
            true = truth().value(key) if key in OF_AGES_ALONE and eggs == "all" else None
        elif design.startswith("Adults") and eggs == "hatched" and result.definitions[key].of_growth:
            # This population's egg deaths are not those of its hatch counts, so another test has this.
            true = None
        elif design == "Adults, typed values" and key in ("r", "lambda", "T", "DT"):
            # With no SD, the mean time stands for all, which makes r about 2% too low here.
            assert estimate.value == pytest.approx(true, rel=0.03)
            continue
        if true is not None and not result.definitions[key].maximum and key != "GRR":
            assert_honest(estimate, true, key, "missing" in design or "taken out" in design)


@every_design
def test_projections_and_plans_are_the_truth_or_are_marked_or_withheld(design):
    result, has_chance = (
        result_of(recorded(design), resamples=0),
        "missing" in design or "taken out" in design,
    )
    scenario = (
        SCENARIO
        if result.cohort.stages
        else replace(SCENARIO, releases=(instar.Release(0, "Female", 0, 10),))
    )
    try:
        projection = instar.project(result, scenario)
    except instar.InputError as error:
        assert "needs" in str(error)
        return
    last = instar.Estimate.of(projection.total[-1], Claim(projection.standing, projection.caution))
    true = instar.project(truth(), SCENARIO).total[-1]
    assert_honest(
        replace(last, value=last.value ** (1 / 3)), true ** (1 / 3), "total", has_chance
    )  # 3 generations
    if result.cohort.stages:
        colony, true = (instar.rear(own, "Pupa", 1_000) for own in (result, truth()))
        for key, estimate in colony.values.items():
            assert estimate.standing.is_right or estimate.value is None
            assert_honest(estimate, true.values[key].value, key, has_chance)


@every_design
@pytest.mark.parametrize("test", TESTS)
def test_letters_and_ratios_obey_the_standing(design, test):
    pair = small(design, "A", 1), small(design, "B", 2)
    analysis = analysis_of(*pair, test=test, resamples=100, relative_to="A")
    for key in analysis.keys:
        estimates = [result.parameters.get(key, instar.Estimate(None)) for result in analysis.treatments]
        if any(one.value is None for one in estimates):
            continue
        assert all(one.se is None for one in estimates if one.standing is Standing.BOUND)
        has_errors = all(one.se is not None and (one.n or 2) > 1 for one in estimates)
        for view, allowed in (
            (analysis, {"measured"}),
            (analysis.for_scripts(), {"measured", "uncertain error"}),
        ):
            may_be_tested = {one.standing for one in estimates} <= allowed
            assert bool(view.compare(key).letters) == (may_be_tested and has_errors), key
            assert may_be_tested or (view.ratios(key)["B"].value is None and view.ratios(key)["B"].reason)
    assert dumps(analysis_json(analysis.for_scripts()))


@every_design
def test_a_mark_travels_into_every_table_and_figure_of_its_number(design):
    analysis = analysis_of(small(design, "A", 1), small(design, "B", 2), resamples=100, add_rows=("all",))
    for table in (item.content for item in Contents(analysis).tables()):
        cautions = {row[-1] for row in table.data[1:]} if table.data[0][-1] == "Caution" else ()
        for claim in claims.CLAIMS:
            assert claim.grounds in plain(table.footnote) or not any(claim.grounds in own for own in cautions)
    figures = {item.name: plain(item.content.caption) for item in Contents(analysis).figures()}
    for name in {"estimates of r", "resamples of r"} & figures.keys():
        assert analysis[0]["r"].grounds in figures[name]


def test_every_claim_has_its_mark():
    assert {*claims.CLAIMS, claims.NOT_YET_SEEN} == {
        value for value in vars(claims).values() if isinstance(value, Claim)
    }


def test_uncertain_errors_get_letters_in_scripts_or_when_asked_for():
    pair = small("One group, with deaths", "A", 1), small("One group, with deaths", "B", 2)
    usual, asked = (
        instar.analyze(instar.Study(pair), resamples=100, letters=letters) for letters in ("sound", "all")
    )
    assert usual.compare("r").letters and claims.FEW_CAGES.grounds in usual.compare("r").cautions
    rows = [instar.table(analysis, "population", printed=True)[1][1] for analysis in (usual, asked)]
    assert [("a" in row or "b" in row, "‡" in row) for row in rows] == [(False, True), (True, True)]


def test_those_censored_alive_are_at_risk_as_in_kaplan_meier():
    """SciPy, like R and SPSS, takes one censored at a time of death to have survived it."""
    dead, alive = [2, 3, 3, 5, 8, 8, 9], [3, 5, 5, 6]
    cohort = cohort_of([("F", (), float(days)) for days in dead + alive], (), design=Design(Followed.AGES))
    lives = (replace(one, lost=n >= len(dead), outlived=True) for n, one in enumerate(cohort.individuals))
    expected = ecdf(CensoredData(dead, right=alive)).sf.evaluate(np.arange(9))
    assert result_of(replace(cohort, individuals=tuple(lives))).curves["l_x"] == pytest.approx(
        expected, abs=1e-12
    )


def test_the_living_do_not_count_as_dead_where_the_table_stops():
    cohort = stopped(random_cohort(3, 200), 10)
    dead = sum(bool(one.durations[2]) and not (one.adult or one.lost) for one in cohort.individuals)
    estimate = result_of(cohort)["mortality:Pupa"]
    assert (estimate.value, estimate.lower_bound) == (pytest.approx(dead / 200, abs=1e-12), True)


def test_a_lower_bound_does_not_show_that_a_population_does_not_grow():
    result = result_of(stopped(random_cohort(3, 200), 12))
    assert result["R0"].value < 1 and result["DT"].reason == claims.NOT_YET_SEEN.grounds
    assert not any("grow" in problem.cause for problem in result.problems)


def test_mixed_designs_show_what_each_has_and_share_only_the_same_axis():
    cohorts = [
        replace(cohort, name=f"{generation} {dose}", factors=(("Generation", generation), ("Dose", dose)))
        for seed, dose in enumerate(("Low", "High"))
        for generation, cohort in (
            ("F0", designs.adults_alone(random_cohort(seed))),
            ("F1", random_cohort(seed)),
        )
    ]
    analysis = analysis_of(*cohorts, resamples=100)
    contents = Contents(analysis, (instar.project(analysis["F1 Low"], SCENARIO),))
    population_table = next(item.content for item in contents.tables() if item.name == "population")
    assert {row[2] for row in population_table.data[1:]} == {"F1 Low", "F1 High"}
    for figure in (item.content for item in contents.figures()):
        assert all(panel.series for panel in figure.panels), figure.key
        axes = {(plain(panel.x), figure.span(panel, "x")) for panel in figure.panels}
        assert len(axes) == 1 or not Layout(figure, Style()).shares_x_axis, figure.key


# Each value is from the README beside the files, which are simulated.
@pytest.mark.skipif(not FAULTS.exists(), reason="There is no ../shared.")
@pytest.mark.parametrize(
    ("file", "settings", "key", "value", "standing"),
    [
        ("01", {"female_share": 0.5}, "R0", 40, "uncertain error"),
        ("01", {}, "R0", None, "not available"),
        ("02", {}, "F", 57.0, "assumed"),
        ("03", {}, "mortality:Pupa", 0.03, "bound"),
        ("04", {}, "R0", 8.33, "bound"),
        ("04", {}, "preadult", 18.46, "assumed"),
        ("06", {}, "F", 149.9, "uncertain error"),
        ("07", {}, "R0", 31.5, "uncertain error"),
        ("08", {}, "C0", None, "not available"),
        ("08", {"series": "host feeding"}, "C0", 5.02, "measured"),
        ("10", {}, "R0", 29.81, "uncertain error"),
    ],
)
def test_the_known_faults(file, settings, key, value, standing):
    estimate = instar.analyze(next(FAULTS.glob(f"{file}-*")), resamples=0, **settings)[-1][key]
    assert (estimate.value, estimate.standing) == (value and pytest.approx(value, rel=2e-3), standing)


@pytest.mark.skipif(not FAULTS.exists(), reason="There is no ../shared.")
def test_the_thermal_errors_include_the_lack_of_fit():
    lines = instar.analyze(FAULTS / "09-thermal-line.csv", resamples=500).thermal
    errors = [estimate.se for line in lines[:2] for estimate in (line.threshold, line.constant)]
    assert errors == pytest.approx([1.51, 8.2, 2.23, 35.3], rel=5e-3)
