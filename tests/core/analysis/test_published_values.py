"""The check of published values against the identities of the life table."""

import pytest

from instar import InputError, check_published


@pytest.mark.parametrize(
    ("figures", "failing"),
    [
        ("GRR=291.60 R0=216.84 l_a=0.5", ["R0 ≤ l_a × GRR"]),  # the three cases that Yu 2005 points out
        ("GRR=20.42 R0=12.48 l_a=0.4", ["R0 ≤ l_a × GRR"]),
        ("r=0.0981 R0=49.94 T=46.62", ["T × r = ln R0"]),
        ("N=84 females=23 F=1013.4 R0=280.8", ["R0 = F × females / N"]),  # Mou 2015
        ("N=83 females=23 F=1013.4 R0=280.8", []),
        ("N=123 females=42 F=1139.2 R0=389.0 GRR=745.1 r=0.2031 lambda=1.2252 T=29.4", []),  # Farhadi 2011
    ],
)
def test_published_values(figures, failing):
    verdicts = check_published(dict(figure.split("=") for figure in figures.split()))
    assert verdicts
    assert [verdict.relation for verdict in verdicts if not verdict.holds] == failing


def test_a_published_value_with_two_readings_is_refused():
    with pytest.raises(InputError, match="two ways"):
        check_published({"F": "1,139"})
