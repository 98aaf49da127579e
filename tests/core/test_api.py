"""A script gets figures and tables from an analysis."""

import re

import pytest

import instar


def test_a_script_gets_figures_and_tables(ladybird):
    axes = instar.figure(ladybird, "l_x_m_x, 20 °C").axes[0]
    assert axes.lines[0].get_ydata().tolist() == ladybird["20 °C"].curves["l_x"].tolist()
    assert len(instar.figure(ladybird, "s_xj").axes) == 3
    header, first, *_ = instar.table(ladybird, "population")
    assert dict(zip(header, first, strict=True))["Value"] == ladybird[0]["r"].value
    assert re.fullmatch(
        r"0\.0\d{3} ± 0\.00\d\d [abc]+", instar.table(ladybird, "population", printed=True)[1][1]
    )
    with pytest.raises(instar.InputError, match="Use one of"):
        instar.table(ladybird, "nothing")
