"""Individuals that were lost are not counted as deaths."""

import instar
from reported import questions_of


def test_those_that_escaped_are_not_deaths(book):
    path = book(Individuals_G1="Remarks", Individuals_G5="escaped")
    assert questions_of(path)[0].question == "lost"
    results = [instar.analyze(instar.read(path, lost=lost), resamples=0)[0] for lost in ("exclude", "dead")]
    assert [(result.n, result.value("R0"), result.cohort.excluded) for result in results] == [
        (3, 12, ("4",)),
        (4, 9, ()),
    ]
