"""The rows of the tables of parameters."""

import instar
from cohorts import analysis_of, random_cohort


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
