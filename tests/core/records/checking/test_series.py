"""Blanks in a series of counts, and counts that are typed for both of a pair."""

import pytest

import instar
import lab_sheets as lab
from reported import questions_of


def test_a_blank_inside_a_series(book):
    path = book(Eggs_C2=None, Hatched_C2=None)
    assert instar.read(path).cohorts[0].individuals[0].eggs == (0, 0, 9, 2)
    assert any(problem.question == "blanks" for problem in instar.read(path).problems)
    assert instar.read(path, blanks="span").cohorts[0].individuals[0].eggs == (0, 4.5, 4.5, 2)


@pytest.mark.parametrize(
    ("mates", "his_row", "answers", "settings", "shares"),
    [
        ((2, None), [], {}, {}, (16, 10)),
        ((2, 1), [10, 10], {"pair_rows": "same"}, {}, (16, 10)),
        ((2, 1), [10, 10], {"pair_rows": "own"}, {}, (26, 20)),
        (("2, colony", 1), [], {}, {}, (13, 10)),
        ((2, 1), [], {}, {"pairs": "subtract"}, (21, 5)),
    ],
)
def test_pairs_from_a_workbook(tmp_path, mates, his_row, answers, settings, shares):
    """Her row says 10, 10 and 6, and he dies after the second day."""
    sheets = {
        "Individuals": [
            ["ID", "Sex", "Larva", "Adult", "Mate"],
            [1, "F", 1, 3, mates[0]],
            [2, "M", 1, 2, mates[1]],
        ],
        "Prey": [["ID", 1, 2, 3, 4], [1, 1, 10, 10, 6], [2, 1, *his_row]],
        "Males alone": [["Day", "Prey"], [1, 2], [2, 3]],
    }
    path = lab.write_workbook(tmp_path / "a.xlsx", sheets)
    assert not answers or questions_of(path)[0].question == "pair_rows"
    result = instar.analyze(instar.read(path, **answers), resamples=0, **settings)[0]
    assert (result.value("prey:Female"), result.value("prey:Male")) == shares
