"""How prey is shared between mates and stages, or taken from other individuals."""

from dataclasses import replace

import pytest

import instar
import lab_sheets as lab
from cohorts import cohort_of, exactly, result_of


@pytest.mark.parametrize("holder", [1, 2])
def test_an_excluded_mate_still_takes_its_share(tmp_path, holder):
    sheets = {
        "Individuals": [
            ["ID", "Sex", "Egg", "Adult", "Mate", "Exclude"],
            [1, "F", 1, 3, 2, None],
            [2, "M", 1, 2, 1, "yes"],
        ],
        "Prey": [["ID", 1, 2, 3, 4], [holder, 0, 10, 10, 6]],
    }
    result = instar.analyze(lab.write_workbook(tmp_path / "pair.xlsx", sheets), resamples=0)[0]
    assert (result.n, result.value("C0")) == (1, 5 + 5 + 6)


def test_eggs_and_pupae_do_not_eat_on_the_day_that_they_share_with_a_larva():
    cohort = cohort_of([("F", (1.5, 2, 1), 1.5, (3, 3), (0, 4, 8, 6, 5, 7))])
    eaten = {stage: result_of(cohort).value(f"prey:{stage}") for stage in ("Egg", "Larva", "Pupa", "Female")}
    assert eaten == {"Egg": 0, "Larva": 18, "Pupa": 0, "Female": 12}


def paired(**changes):
    """The pair eats 10 a day while both live; she lives a day longer and eats 6."""
    cohort = cohort_of([("F", (1,), 3, (1,), (0, 10, 10, 6)), ("M", (1,), 2)], ("Egg",), **changes)
    she, he = cohort.individuals
    return replace(cohort, individuals=(replace(she, mate="2"), replace(he, mate="1")))


@pytest.mark.parametrize(
    ("cohort", "settings", "shares"),
    [
        (paired(), {}, (16, 10)),
        (paired(), {"mates_replaced": True}, (13, 10)),
        (paired(lone_male_prey=(2, 3)), {"pairs": "subtract"}, (21, 5)),
        (paired(lone_male_prey=(2, 12)), {"pairs": "subtract"}, (14, 14)),
    ],
)
def test_pairs(cohort, settings, shares):
    result = result_of(cohort, **settings)
    assert (result.value("prey:Female"), result.value("prey:Male")) == shares
    assert any(problem.level == "warning" for problem in result.problems) == (shares == (14, 14))


def test_prey_from_other_individuals_with_a_gap():
    cohort = cohort_of([("F", (1, 1, 1), 5, (9,))], prey_by_age=(0, 2, 4, None, None, 8, 10))
    result = result_of(cohort, gap_window=2)
    assert result.curves["k_x"] == exactly([0, 2, 4, 6, 6, 8, 10, 0])
    said = " ".join(problem.cause for problem in result.problems)
    assert all(part in said for part in ("ages 3 to 4", "later ages add nothing", "life table alone"))
