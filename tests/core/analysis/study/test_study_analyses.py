"""Further parameters, kinds of consumption, factors, ratios and thermal lines."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import designs
import instar
import lab_sheets as lab
import studies
from cohorts import analysis_of, cohort_of, random_cohort, result_of
from instar.analysis.comparing.factors import Factors
from instar.analysis.uncertainty import cautions
from instar.storage.opening import open_files
from instar.storage.project import open_project, save_project
from instar.storage.workbook import data_workbook_bytes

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


def test_rows_are_ticked_and_the_usual_tables_stay_short():
    def keys(**settings):
        return [
            row[1]
            for row in instar.table(analysis_of(random_cohort(1), resamples=0, **settings), "reproduction")[
                1:
            ]
        ]

    assert "Fr" not in keys()
    assert set(keys(add_rows=("Fr",), drop_rows=("APOP",))) ^ set(keys()) == {"Fr", "APOP"}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("title", ["Prey - {}".format, str.capitalize])
def test_the_kinds_of_consumption_add_up(tmp_path, seed, title):
    cohort = random_cohort(seed)
    analysis = instar.analyze(
        instar.read(studies.parasitoid(tmp_path, cohort, title), strict=True), resamples=200
    )
    *kinds, whole = (one[0] for one in analysis.by_kind().values())
    assert [name.lower() for name in analysis.kinds] == list(studies.KINDS)
    for key in ("C0", "psi", "omega", "Qp", "prey:Larva", "c_j:Female"):
        assert whole.value(key) == pytest.approx(result_of(cohort).value(key), 1e-12)
        assert sum(one.resamples[key] for one in kinds) == pytest.approx(
            whole.resamples[key], 1e-9, nan_ok=True
        )
    assert kinds[1].value("C0") == pytest.approx(
        result_of(studies.split_by_kind(cohort)["parasitism"]).value("C0"), 1e-12
    )
    assert instar.table(analysis, "kinds", printed=True)[-1][0] == "All kinds (killing)"
    assert "Net killing rate" in instar.table(analysis, "consumption")[1][0]


def test_kinds_as_the_columns_of_a_log(tmp_path):
    cohort = random_cohort(2)
    kinds = list(studies.split_by_kind(cohort).values())
    rows = [
        [int(lives[0].id), day, *counts]
        for lives in zip(*(one.individuals for one in kinds), strict=True)
        for day, counts in enumerate(zip(*(one.prey for one in lives), strict=True), 1)
    ]
    sheets = {
        "Individuals": lab.one_table(cohort),
        "Log": [["ID", "Day", "Host feeding", "Parasitized", "Stung"], *rows],
    }
    study = instar.read(lab.write_workbook(tmp_path / "a.xlsx", sheets), strict=True)
    for series, expected in (("Stung", kinds[2]), ("", cohort)):
        found = instar.analyze(study, resamples=0, series=series)[0].value("C0")
        assert found == pytest.approx(result_of(expected).value("C0"), 1e-12)


def test_a_second_sheet_of_prey_may_be_a_copy_and_so_is_asked_about(tmp_path):
    cohort = random_cohort(1)
    sheets = {
        "Individuals": lab.one_table(cohort),
        "Prey": lab.wide(cohort, "prey"),
        "Prey (2)": lab.wide(cohort, "prey"),
    }
    path = lab.write_workbook(tmp_path / "a.xlsx", sheets)
    assert [one.question for one in instar.read(path).problems if one.is_open_question] == [
        "several tables of prey"
    ]
    study = instar.read(path, answer={"several tables of prey": "first"}, strict=True)
    assert instar.analyze(study, resamples=0)[0].value("C0") == pytest.approx(
        result_of(cohort).value("C0"), 1e-12
    )


@pytest.mark.parametrize(
    "make", [studies.factorial, lambda folder: studies.parasitoid(folder, random_cohort(1))]
)
def test_kinds_and_factors_survive_a_project_and_a_workbook(tmp_path, make):
    project = open_files([path := make(tmp_path)])
    save_project(project, tmp_path / "a.instar")
    assert open_project(tmp_path / "a.instar") == project
    (tmp_path / "tidy.xlsx").write_bytes(data_workbook_bytes(project.data.treatments))
    assert instar.read(tmp_path / "tidy.xlsx", strict=True).cohorts == instar.read(path).cohorts


@pytest.fixture(scope="module")
def crossed(tmp_path_factory):
    return instar.read(studies.factorial(tmp_path_factory.mktemp("study")), strict=True)


def test_letters_within_a_level_are_those_of_its_treatments_alone(crossed):
    def alone(cohorts):
        return analysis_of(*cohorts).compare("T").letters

    within = instar.analyze(crossed, resamples=1_000, by="Host")
    assert within.compare("T").letters == alone(crossed.cohorts[:3]) | alone(crossed.cohorts[3:])
    header, bean, _ = instar.table(within, "two-way T", printed=True)
    assert header == ["Host", "15 °C", "20 °C", "25 °C"]
    capital = alone(crossed.cohorts[::3])["Bean / 15"].upper()
    assert bean[1].split()[3] == within.compare("T").letters["Bean / 15"] + capital


def test_a_numeric_factor_gets_a_true_axis_and_the_other_its_lines(crossed):
    analysis = instar.analyze(crossed, resamples=0)
    lines = instar.figure(analysis, "r against Temperature").axes[0].lines
    expected = [
        [[degrees, analysis[f"{host} / {degrees}"].value("r")] for degrees in (15, 20, 25)]
        for host in ("Bean", "Pea")
    ]
    assert [line.get_xydata().tolist() for line in lines if line.get_marker() in ("o", "s")] == expected
    places = [axes.get_position() for axes in instar.figure(analysis, "s_xj, by factor").axes]
    assert [len({round(getattr(one, edge), 6) for one in places}) for edge in ("x0", "y0")] == [3, 2]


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


def test_a_ratio_is_taken_resample_by_resample(crossed):
    analysis = instar.analyze(crossed, resamples=2_000, relative_to="Bean / 25")
    ratios, found = (
        analysis[0].resamples["R0"] / analysis[2].resamples["R0"],
        analysis.ratios("R0")["Bean / 15"],
    )
    expected = (
        analysis[0].value("R0") / analysis[2].value("R0"),
        ratios.std(ddof=1),
        *np.quantile(ratios, (0.025, 0.975)),
    )
    assert (found.value, found.se, found.low, found.high) == pytest.approx(expected, 1e-12)


def test_a_ratio_under_the_jackknife_has_the_delta_methods_error(crossed):
    analysis = instar.analyze(crossed, method="jackknife", relative_to="Bean / 25")
    a, b = analysis[0]["R0"], analysis[2]["R0"]
    expected = a.value / b.value * np.hypot(a.se / a.value, b.se / b.value)
    assert analysis.ratios("R0")["Bean / 15"].se == pytest.approx(expected, 1e-7)


def test_a_control_that_often_leaves_nothing_gives_no_interval():
    barren = cohort_of([("F", (2, 2, 2), 1, (30,))] * 2 + [("M", (2, 2, 2), 1)] * 10, name="Control")
    found = analysis_of(random_cohort(1), barren, relative_to="Control").ratios("R0")["A"]
    assert (found.se, found.high, found.caution) == (
        None,
        None,
        instar.analysis.uncertainty.cautions.NO_BOUND,
    )


def test_the_thermal_line_is_scipys_in_the_cohort_and_in_its_resamples(crossed):
    analysis, degrees = instar.analyze(crossed, resamples=200), (15, 20, 25)
    line = next(one for one in analysis.thermal if (one.group, one.stage) == ("Pea", "Larva"))
    own = analysis.treatments[3:]
    fit = stats.linregress(degrees, [1 / one.value("duration:Larva") for one in own])
    found = (line.threshold.value, line.constant.value, line.r_squared)
    assert found == pytest.approx((-fit.intercept / fit.slope, 1 / fit.slope, fit.rvalue**2), 1e-12)
    fits = [
        stats.linregress(degrees, rates)
        for rates in zip(*(1 / one.resamples["duration:Larva"] for one in own), strict=True)
    ]
    assert line.threshold.se == pytest.approx(
        np.std([-one.intercept / one.slope for one in fits], ddof=1), 1e-10
    )


def test_a_thermal_line_that_cannot_be_drawn_says_why(crossed):
    few = instar.analyze(crossed, resamples=0, temperatures=(15, 25)).thermal[0].threshold
    assert (few.value, "fewer than three" in few.reason) == (None, True)
    backwards = [
        replace(one, name=name, factors=())
        for one, name in zip(crossed.cohorts, ("25 °C", "20 °C", "15 °C"), strict=False)
    ]
    slower = analysis_of(*backwards, resamples=0).thermal[0].constant
    assert (slower.value, "no faster" in slower.reason) == (None, True)


def test_resamples_behave_as_a_dict_of_arrays():
    resamples = analysis_of(random_cohort(1))[0].resamples
    for copy in (
        dict(resamples),
        {**resamples},
        dict(resamples.items()),
        resamples.copy(),
        {} | resamples,
        resamples | {},
    ):
        assert copy["F"].tolist() == resamples.get("F").tolist()
    assert {one.shape for one in resamples.values()} == {(1_000,)}


def test_a_thermal_line_through_an_optimum_has_a_caution(crossed):
    names = ("15 °C", "34 °C", "25 °C")  # the fastest is now in the middle
    bent = [replace(one, name=name, factors=()) for one, name in zip(crossed.cohorts, names, strict=False)]
    straight, line = (analysis_of(*own, resamples=0).thermal[0] for own in (crossed.cohorts, bent))
    assert (straight.constant.caution, line.constant.caution) == ("", cautions.POOR_LINE)
