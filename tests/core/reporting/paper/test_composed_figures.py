import numpy as np
import pytest

from exported import pdf_text
from instar.options.paper import StudyWords
from instar.reporting.export import drawing
from instar.reporting.figures.description import columns_without_a_hole
from instar.reporting.paper.exporting import made_for
from instar.reporting.paper.manuscript import plate_of
from instar.reporting.text import plain
from papers import curves_of, example, prepared, unwatched


def plate_for(stem, item, **words):
    project, contents = prepared(example(stem), item, words=StudyWords(**words), resamples=0)
    return plate_of("Figure 1", made_for(project, contents, unwatched)["Figure 1"].content, contents)


# By hand: the widest grid that is full. Seven panels fill none but a column, which is too tall.
@pytest.mark.parametrize(
    ("panels", "most", "columns"),
    [(1, 3, 1), (2, 3, 2), (3, 3, 3), (3, 2, 1), (4, 3, 2), (6, 3, 3), (7, 3, 2), (8, 3, 2), (9, 3, 3)],
)
def test_the_widest_full_grid_is_chosen(panels, most, columns):
    assert columns_without_a_hole(panels, most) == columns


@pytest.mark.parametrize("count", [1, 2, 3, 4, 6])
def test_the_grid_of_any_subset_has_no_hole(count):
    names = tuple(treatment.name for treatment in example("Insecticide").data.treatments)[:count]
    plate = plate_for("Insecticide", curves_of("s_xj", treatments=names))
    assert len(plate.figure.panels) == count and all(panel.series for panel in plate.figure.panels)
    assert count % (plate.figure.columns or plate.style.columns) == 0


def test_a_row_is_a_treatment_and_a_column_a_curve():
    names, keys = ("25 °C", "15 °C"), ("s_xj", "e_xj")
    project, contents = prepared(example("Ladybird"), curves_of(*keys, treatments=names), resamples=0)
    analysis, figure = contents.analysis, made_for(project, contents, unwatched)["Figure 1"].content
    assert figure.columns == 2
    places = [(name, key) for name in names for key in keys]
    for panel, (name, key) in zip(figure.panels, places, strict=True):
        assert plain(panel.title) == name
        # There are eggs at ages 0 and 1, and the egg is the first series.
        np.testing.assert_allclose(panel.series[0].y[:2], analysis[name].curves[key][:2, 0])


@pytest.mark.parametrize(("style", "first", "second"), [("(a)", "(a)", "(b)"), ("A", "A", "B")])
def test_panels_are_lettered_in_the_chosen_style(style, first, second):
    plate = plate_for("Aphid", curves_of("s_xj"), panel_letters=style)
    text = pdf_text(drawing(plate.figure, plate.style, "pdf"))
    assert f"{first} Susceptible plant" in text and f"{second} Resistant plant" in text
