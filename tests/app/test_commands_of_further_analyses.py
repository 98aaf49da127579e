"""instar bioassay, instar size, instar project --pest, and the further analyses of instar analyze."""

import json
from math import ceil, log

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy import optimize, special, stats

import lab_sheets as lab
import studies
from assays import LAB, SLOPE, assay_file, lc50_by_hand, pest_file, predator_file
from cohorts import cohort_of, random_cohort
from instar_app.cli import main
from outside import FOLDER, expected, needs_cases


@pytest.fixture
def run(capsys):
    def run(*arguments, code=0):
        ended = main(list(map(str, arguments)))
        out, told = capsys.readouterr()
        assert ended == code, told
        return told if code else json.loads(out) if "--json" in arguments else out

    return run


def ends(estimate):
    return [estimate[key] for key in ("value", "low", "high")]


def file_of(folder, *cohorts):
    return lab.write_workbook(folder / "study.xlsx", {one.name: lab.one_table(one) for one in cohorts})


def test_a_bioassay_gives_the_line_that_its_counts_lie_on(run, tmp_path):
    found = run("bioassay", assay_file(tmp_path), "--json")
    line, resistant = found["treatments"]
    assert (line["name"], line["df"], line["chi2"]) == ("Lab", 1, pytest.approx(0, abs=1e-12))
    assert line["slope"]["value"] == pytest.approx(SLOPE)
    assert ends(line["lc"]["50"]) == pytest.approx(lc50_by_hand())
    assert ends(resistant["lc"]["50"]) == pytest.approx(5 * np.array(lc50_by_hand()))
    assert line["lc"]["90"]["value"] == pytest.approx(2 * 10 ** (stats.norm.ppf(0.9) / SLOPE))
    assert [ratio["value"] for ratio in found["ratios"]] == pytest.approx([1 / 5] * 5)
    logit = run("bioassay", assay_file(tmp_path), "--json", "--link", "logit")["treatments"][0]
    assert logit["slope"]["value"] == pytest.approx(log(4) / np.log10(2))  # the odds rise fourfold


@needs_cases
def test_a_bioassay_gives_the_limits_that_poloplus_printed(run):
    printed = expected("three_populations.csv")["printed_by_poloplus"]
    for line in run("bioassay", FOLDER / "three_populations.csv", "--json")["treatments"]:
        assert ends(line["lc"]["50"]) == pytest.approx(printed[line["name"]]["LC50"], abs=1.1e-3)


def test_a_bioassay_is_printed_and_exported(run, tmp_path):
    printed = run("bioassay", assay_file(tmp_path), "--out", tmp_path / "out")
    assert "Ratios of the lethal concentrations to those of Lab" in printed and "5.00 (" in printed
    cells = [
        cell for page in load_workbook(tmp_path / "out/results.xlsx") for row in page.values for cell in row
    ]
    assert pytest.approx(lc50_by_hand()[1]) in cells
    assert (tmp_path / "out/report.docx").is_file() and list(tmp_path.glob("out/figures/*bioassay*"))


def test_a_bioassay_that_gives_no_line_says_why(run, tmp_path):
    assert "three doses" in run("bioassay", assay_file(tmp_path, LAB[:3]), code=2)
    assert "D5" in run("bioassay", assay_file(tmp_path, [*LAB[:3], ["Lab", 4, 50, 80]]), code=2)
    assert "no population 'Wild'" in run("bioassay", assay_file(tmp_path), "--reference", "Wild", code=2)
    assert "no bioassay" in run("bioassay", pest_file(tmp_path), code=2)


def test_the_number_of_insects_follows_the_normal_formula(run, tmp_path):
    """Of 40, half lay 10 eggs. A resample with k mothers has the variance 100 (k/40)(1 − k/40). By the
    binomial, k is 20 in 13% and 19 to 21 in 36%, so the 80th percentile is that of k = 19."""
    pilot = file_of(tmp_path, cohort_of([("F", (2, 3, 2), 2, (6, 4)), ("M", (2, 3, 2), 2)] * 20))
    variance, plan = 100 * 19 * 21 / 40**2, ("size", pilot, "--parameter", "R0", "--difference")
    for power in (0.8, 0.9):
        right = ceil(2 * variance * (stats.norm.ppf(0.975) + stats.norm.ppf(power)) ** 2)
        assert run(*plan, 1, "--power", power, "--json")["n"] == right
    assert "392" in run(*plan, 1)
    assert "cannot be zero" in run(*plan, 0, code=2)
    assert "power cannot be 80" in run(*plan, 1, "--power", 80, code=2)


def test_a_pest_loses_what_the_predator_eats(run, tmp_path):
    """One male eats 3 eggs a day. Of 10 eggs, which last two days, 4 become nymphs."""
    start = ("project", predator_file(tmp_path), "--days", 3, "--release", "0:Male:2:1")
    start += ("--pest", pest_file(tmp_path))
    scenario = (*start, "--pest-release", "0:Egg:0:10", "--attacks", "Egg")
    pest = run(*scenario, "--json")["pest"]
    assert pest["upper_bound"] and pest["kills"] == pytest.approx([3, 3, 0, 0])
    assert pest["with_predator"]["total"] == pytest.approx([10, 7, 4, 4])
    assert pest["without_predator"]["total"] == pytest.approx([10] * 4)
    assert "Prey killed in all" in run(*scenario)

    # Rogers's equation in closed form, by Lambert's W, with a = 1/2 and the handling time h = 1/3.
    searching = run(*scenario, "--attack-rate", 1, "--area", 2, "--json")["pest"]
    a, h = 1 / 2, 1 / 3
    right = 10 - special.lambertw(a * h * 10 * np.exp(-a * (1 - h * 10))).real / (a * h)
    assert not searching["upper_bound"] and searching["kills"][0] == pytest.approx(right)

    assert "no pests to start with" in run(*start, code=2)
    assert "Pupa" in run(*start, "--pest-stable", 10, "--attacks", "Pupa", code=2)
    assert "needs an attack rate" in run(*scenario, "--handling-time", 1, code=2)


def test_the_log_rank_test_and_medians_are_those_of_scipy_and_numpy(run, tmp_path):
    cohorts = random_cohort(1, 41, name="A"), random_cohort(2, 41, name="B")
    found = run("analyze", file_of(tmp_path, *cohorts), "--survival", "--resamples", 0, "--json")["survival"]
    lives = {
        "lifespan": [[sum(one.durations) + one.adult for one in own.individuals] for own in cohorts],
        "female_longevity": [[one.adult for one in own.individuals if one.sex == "F"] for own in cohorts],
        "male_longevity": [[one.adult for one in own.individuals if one.sex == "M"] for own in cohorts],
    }
    for key, days in lives.items():
        right, (pair,) = stats.logrank(*days), found[key]["pairs"]
        for test in (found[key], pair):
            assert [test["chi2"], test["p"]] == pytest.approx([right.statistic**2, right.pvalue])
        assert found[key]["medians"] == {"A": np.median(days[0]), "B": np.median(days[1])}


def test_the_effect_of_a_host_is_the_sum_of_its_differences_over_its_error(run, tmp_path):
    found = run("analyze", studies.factorial(tmp_path), "--effects", "--resamples", 300, "--json")
    effects = {effect["term"]: effect for effect in found["effects"] if effect["parameter"] == "r"}
    assert {term: effect["df"] for term, effect in effects.items()} == {
        "Host": 1,
        "Temperature": 2,
        "Host × Temperature": 2,
        "Temperature trend": 1,
    }
    rates = [(own["factors"]["Host"], own["parameters"]["r"]) for own in found["treatments"]]
    difference = sum(rate["value"] * (1 if host == "Bean" else -1) for host, rate in rates)
    chi2 = difference**2 / sum(rate["se"] ** 2 for _, rate in rates)
    assert [effects["Host"]["chi2"], effects["Host"]["p"]] == pytest.approx([chi2, stats.chi2.sf(chi2, 1)])


def test_twice_the_eggs_are_put_down_to_fecundity(run, tmp_path):
    """All eggs are laid at age 7, so r = ln(R0)/8, and doubling them adds ln(2)/8."""
    path = file_of(
        tmp_path,
        *(
            cohort_of([("F", (2, 3, 2), 1, (eggs,)), ("M", (2, 3, 2), 2)] * 10, name=name)
            for name, eggs in (("Bean", 10), ("Pea", 20))
        ),
    )
    asked = ("analyze", path, "--explain", "--resamples", 200, "--json")
    (split,) = run(*asked, "--relative-to", "Bean")["contributions"]
    assert (split["treatment"], split["control"]) == ("Pea", "Bean")
    terms = {name: term["value"] for name, term in split["terms"].items()}
    assert terms.pop("fecundity") == pytest.approx(log(2) / 8) == split["difference"]
    assert list(terms.values()) == pytest.approx([0] * 4, abs=1e-10)
    assert any("No control" in problem["message"] for problem in run(*asked)["problems"])


def test_briere_s_curve_is_the_one_that_scipy_fits(run, tmp_path):
    days = {15: 60, 20: 28, 25: 19, 30: 16, 34: 21}
    rows = [
        [degrees, number, "F", own + number % 2, 3 + number, 9]
        for degrees, own in days.items()
        for number in range(6)
    ]
    path = lab.write_csv(tmp_path / "a.csv", [["Temperature", "ID", "Sex", "Nymph", "Adult", 1], *rows])
    curves = run("analyze", path, "--thermal-curves", "--resamples", 100, "--json")["thermal_curves"]

    def briere(degrees, scale, lowest, highest):
        return scale * degrees * (degrees - lowest) * np.sqrt(highest - degrees)

    fitted = optimize.curve_fit(
        briere, list(days), [1 / (own + 0.5) for own in days.values()], (4e-5, 9, 36)
    )[0]
    best = optimize.minimize_scalar(lambda degrees: -briere(degrees, *fitted), bounds=(20, 34)).x
    limits = [ends(curves[0][key]) for key in ("t_min", "t_opt", "t_max")]
    assert [value for value, _, _ in limits] == pytest.approx([fitted[1], best, fitted[2]], rel=1e-4)
    assert all(low < value < high for value, low, high in limits)
    assert (curves[0]["model"], curves[-1]["of"], curves[-1]["model"]) == ("briere-1", "r", "lactin-2")
