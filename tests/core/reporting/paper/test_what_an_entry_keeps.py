"""An entry keeps its own model and control, and the text says what was really done."""

from dataclasses import replace
from pathlib import Path
from statistics import stdev

import pytest

import instar
from instar.analysis.study_analysis import analyze_study
from instar.options.paper import PaperItem, StudyWords
from instar.reporting.paper.deposit import deposit_files
from instar.reporting.paper.exporting import made_for
from instar.reporting.paper.manuscript import manuscript
from instar.reporting.paper.results import draft_of
from instar.reporting.project_contents import contents_of
from instar.reporting.report.outline import Paragraph
from instar.reporting.text import as_html, plain
from instar.storage.opening import ticked_study
from instar.storage.project import open_project
from papers import curves_of, example, prepared, table_of, unwatched


def made(stem, *items, **more):
    project, contents = prepared(example(stem), *items, **more)
    return made_for(project, contents, unwatched), contents


def text_of(entries, contents):
    return " ".join(
        as_html(part.text) for part in manuscript(entries, contents) if isinstance(part, Paragraph)
    )


def test_a_female_table_stands_beside_the_two_sex_one_and_is_in_the_methods():
    entries, contents = made("Ladybird", table_of("R0"), table_of("R0", way="Female"))
    female = instar.analyze(contents.analysis.study, model="female", resamples=0)
    found = [own.content.data[1][4] for own in entries.values()]
    assert found == [contents.analysis[0].value("R0"), female[0].value("R0")] and found[0] != found[1]
    assert "a female age-specific table was built" in text_of(entries, contents)


def test_each_generation_is_divided_by_its_own_control():
    items = [
        PaperItem(
            source="view", keys=("ratios", "table", "population", ""), control=names[0], treatments=names
        )
        for names in (("F0 Control", "F0 LC30"), ("F1 Control", "F1 LC30"))
    ]
    entries, contents = made("Insecticide", *items)
    for own, (control, treated) in zip(entries.values(), (item.treatments for item in items), strict=True):
        expected = contents.analysis[treated].value("R0") / contents.analysis[control].value("R0")
        assert own.analysis.ratios("R0")[treated].value == pytest.approx(expected, rel=1e-12)


def test_the_least_p_that_the_resamples_allow_is_an_upper_limit():
    """With 200 resamples it is 2 / 201."""
    entries, _ = made("Ladybird", table_of("preadult"))
    draft = plain(draft_of(entries["Table 1"], "Table 1", None))
    assert "shorter at 25 °C" in draft and "P ≤ 0.0100" in draft


@pytest.mark.parametrize("species", ["Aphis craccivora Koch", "*Aphis craccivora* Koch"])
def test_the_authority_is_upright_and_brackets_cite_nothing(species):
    words = StudyWords(species=species, food="diet [[B]]")
    assert "<i>Aphis craccivora</i> Koch was reared on diet [[B]]." in text_of(
        *made("Aphid", table_of("r"), words=words)
    )


def test_an_aphids_table_has_no_eggs():
    entries, _ = made("Aphid")
    assert "egg" not in entries["Table 1"].content.as_text().lower()


def test_a_caption_gives_each_curve_its_letters():
    entries, _ = made("Aphid", curves_of("s_xj", "e_xj"), words=StudyWords(panel_letters="(A)"))
    caption = plain(entries["Figure 1"].content.caption)
    assert "(A, C) Age-stage-specific survival" in caption and "(B, D) Age-stage-specific life" in caption


def test_every_entry_that_cannot_be_made_is_named_at_once():
    with pytest.raises(instar.InputError, match=r"(?s)Table 1 .*Gone.*Table 2 .*Lost"):
        made("Aphid", table_of("r", treatments=("Gone",)), table_of("r", by="Lost"))


def test_a_treatment_that_is_not_ticked_is_not_deposited(tmp_path):
    project, contents = prepared(replace(example("Ladybird"), unticked=("15 °C", "20 °C")))
    files = dict(deposit_files(project, contents.analysis))
    assert files["records.csv"].count(b"\n") == 101
    (tmp_path / "a.instar").write_bytes(files["project.instar"])
    assert [result["r"] for result in instar.analyze(tmp_path / "a.instar").treatments] == [
        contents.analysis[0]["r"]
    ]


def test_one_table_has_the_jackknife_and_the_bootstrap_of_every_treatment():
    """The jackknife's SE of a mean is s/√n, so that of R0 follows from each individual's eggs."""
    entries, contents = made("Ladybird", table_of("r", "R0", way="method"))
    table = entries["Table 1"].content
    assert [row[1] for row in table.printed()] == ["Analysis", *["Jackknife", "Bootstrap"] * 2]
    found = [row[5] for row in table.data if row[1] == "R0" and row[-1] == "Jackknife"]
    eggs = ([sum(life.eggs) for life in result.cohort.individuals] for result in contents.analysis.treatments)
    assert found == pytest.approx([stdev(own) / len(own) ** 0.5 for own in eggs], rel=1e-9)
    assert "also estimated by the jackknife" in text_of(entries, contents)


def test_the_saved_sample_of_format_3_gives_its_paper():
    project = open_project(Path(__file__).parents[3] / "core/storage/samples" / "format-3-paper.instar")
    contents = contents_of(project, analyze_study(ticked_study(project), project.settings))
    entries = made_for(project, contents, unwatched)
    assert list(entries) == ["Table 1", "Figure S1", "Table 2"] and project.paper.words.panel_letters == "A"
    assert entries["Table 1"].content.printed()[3][:2] == ["Pupal weight (mg)", "Jackknife"]
    assert "of Plutella xylostella" in plain(entries["Table 1"].content.title)
