"""What the Methods say of insects that were lost."""

import pytest

import instar
import lab_sheets as lab
from instar.reporting.contents import Contents
from instar.reporting.report.methods import methods
from instar.reporting.text import plain


@pytest.mark.parametrize(
    ("answer", "sentence"),
    [
        ("censor", "The number of censored individuals among these was 2 in each treatment."),
        (
            "exclude",
            "Further individuals that were not followed until death had been excluded: "
            "2 of A (ID 1, 2) and 2 of B (ID 1, 2).",
        ),
    ],
)
def test_the_lost_are_counted_by_treatment(tmp_path, answer, sentence):
    header = ["Treatment", "ID", "Sex", "Egg", "Larva", "Adult", "Remarks"]
    rows = [
        [name, number, "FM"[number % 2], 2, 5, 3 + number, "escaped" if number < 3 else None]
        for name in "AB"
        for number in range(1, 21)
    ]
    study = instar.read(lab.write_csv(tmp_path / "a.csv", [header, *rows]), lost=answer)
    assert sentence in plain(methods(Contents(instar.analyze(study, resamples=0)))[0])
