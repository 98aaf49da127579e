"""Tables, letters and figures of a study with two factors."""

import instar
from cohorts import analysis_of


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
