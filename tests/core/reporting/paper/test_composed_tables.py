import re

import pytest

from cohorts import analysis_of, laying, random_cohort
from instar import InputError
from instar.reporting.paper.making import numbers_of
from instar.reporting.paper.suggesting import usual_tables
from instar.reporting.text import plain
from papers import curves_of, example, is_rounded, made_of, prepared, table_of

CELL = re.compile(r"(\S+) ± (\S+) ([a-z]+)(?: \((\d+)\))?")


@pytest.fixture(scope="module")
def diets():
    """Each has 20 females, which lay in turn 2 fewer and 2 more than 10, 30, 50 or 70 eggs."""
    means = {"A": 10, "B": 30, "C": 50, "D": 70}
    return analysis_of(*(laying(*[mean - 2, mean + 2] * 10, name=name) for name, mean in means.items()))


def assert_shows(cell, estimate, letters):
    value, error, shown, count = CELL.fullmatch(cell).groups()
    assert is_rounded(value, estimate.value) and is_rounded(error, estimate.se)
    assert (shown, count and int(count)) == (letters, estimate.n)


def test_rows_and_treatments_stand_in_the_chosen_order():
    analysis = analysis_of(
        *(random_cohort(seed, 120, fertility=4 * seed, name=f"T{seed}") for seed in range(1, 5))
    )
    keys, names = ("F", "r", "preadult", "R0"), ("T3", "T1", "T4", "T2")
    header, *rows = made_of(analysis, table_of(*keys, treatments=names)).content.printed()
    assert header == ["Parameter", *names]
    assert [row[0].split()[0] for row in rows] == ["Fecundity,", "Intrinsic", "Preadult", "Net"]
    for key, (_, *cells) in zip(keys, rows, strict=True):
        for name, cell in zip(names, cells, strict=True):
            assert_shows(cell, analysis[name][key], analysis.compare(key).letters[name])


def test_letters_compare_only_the_treatments_that_are_shown(diets):
    # By hand, the error of each mean is 2 / √20 = 0.45. All four differ, and the highest has the a.
    _, (_, *cells) = made_of(diets, table_of("F"), decimals=0).content.printed()
    assert cells == ["10 ± 0 d (20)", "30 ± 0 c (20)", "50 ± 0 b (20)", "70 ± 0 a (20)"]
    assert made_of(diets, table_of("F", treatments=("C", "A")), decimals=0).content.printed() == [
        ["", "C", "", "A", ""],
        ["Parameter", "n", "Mean ± SE", "n", "Mean ± SE"],
        ["Fecundity, F (eggs/female)", "20", "50 ± 0 a", "20", "10 ± 0 b"],
    ]


def test_parents_stand_beside_offspring_with_letters_of_their_own():
    project, contents = prepared(example("Insecticide"))
    assert {item.by for item in usual_tables(contents.analysis)} == {"Generation"}
    keys = ("preadult", "F", "r")
    header, *rows = made_of(contents.analysis, table_of(*keys, by="Generation")).content.printed()
    assert header == ["Parameter", "Generation", "Control (0 mg/L)", "LC10 (0.29 mg/L)", "LC30 (0.68 mg/L)"]
    assert [(bool(row[0]), row[1]) for row in rows] == [(True, "F0"), (False, "F1")] * 3
    within = prepared(project, by="Generation")[1].analysis  # as the Analyses tab would compare them
    for position, (_, generation, *cells) in enumerate(rows):
        key = keys[position // 2]
        for dose, cell in zip(("Control", "LC10", "LC30"), cells, strict=True):
            name = f"{generation} {dose}"
            assert_shows(cell, within[name][key], within.compare(key).letters[name])
        assert any("a" in CELL.fullmatch(cell)[3] for cell in cells)


@pytest.mark.parametrize("stem", ["Aphid", "Lost individuals", "Insecticide", "Groups", "Immatures alone"])
def test_the_usual_tables_have_no_row_twice(stem):
    analysis = prepared(example(stem), resamples=0)[1].analysis
    tables = [made_of(analysis, item).content for item in usual_tables(analysis)]
    labels = [label for table in tables for row in table.rows if (label := plain(row.cells[0]))]
    assert len(labels) == len(set(labels))
    assert "Preadult duration (d)" in labels and not any("All instars" in label for label in labels)
    # Instars that are only a part of the preadult's life keep the row of their sum.
    assert stem != "Insecticide" or "Larva duration (d)" in labels


@pytest.mark.parametrize(
    ("item", "named"), [(table_of("F", treatments=("A", "Z")), "Z"), (table_of("duration:Nymph"), "Nymph")]
)
def test_what_is_gone_is_named_in_the_refusal(diets, item, named):
    with pytest.raises(InputError, match=named):
        made_of(diets, item)


def test_tables_figures_and_the_supplement_are_numbered_apart():
    items = [
        table_of("r"),
        curves_of("s_xj"),
        table_of("F", is_ticked=False),
        table_of("T", in_supplement=True),
        table_of("R0"),
        curves_of("e_xj", in_supplement=True),
    ]
    assert list(numbers_of(items)) == ["Table 1", "Figure 1", "", "Table S1", "Table 2", "Figure S1"]
