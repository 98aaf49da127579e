"""Questions, and describing a table, in the import preview."""

import pytest
from docx import Document
from PySide6.QtCore import Qt

import instar
import lab_sheets as lab
from cohorts import random_cohort, result_of
from instar_app.dialogs.preview.dialog import ImportPreview

ODD = [
    ["Cage notes"],
    ["who", "kind", "aa", "zz", "bb", "cc"],
    ["x", "p", 2, 99, 5, 3],
    ["y", "q", 2, 98, 6, 4],
]


@pytest.fixture
def weighed(tmp_path):
    """With masses between Pupa and Adult, under a header that says nothing."""
    header, *rows = lab.one_table(random_cohort(1))
    rows = [[*row[:5], 20 + row[0] % 9 if row[5] else None, *row[5:]] for row in rows]
    return lab.write_csv(tmp_path / "a.csv", [[*header[:5], "PW", *header[5:]], *rows])


def press(user, widget, key):
    user.qtbot.keyClick(widget, key)
    user.wait()


def click_cell(user, preview, row, column):
    user.click_item(preview.cells, preview.cells.visualRect(preview.cells.model().index(row, column)))


def test_a_question_comes_first_beside_its_cells_and_enter_takes_the_likeliest(user, weighed):
    user.drop(weighed)
    preview, r = user.dialog(ImportPreview), result_of(random_cohort(1)).value("r")
    (card,) = preview.questions.cards
    assert not user.workspace.outcomes and "'PW'" in card.question.cause
    assert [preview.cells.sheet.is_lit(3, column) for column in (4, 5, 6)] == [False, True, False]
    assert card.buttons[0].accessibleName() == f"Not days: leave it out (r = {r:.3f})"
    press(user, preview, Qt.Key_Return)
    assert not preview.questions.cards and preview.isVisible()
    press(user, preview, Qt.Key_Return)
    assert user.value("r") == pytest.approx(r, rel=1e-12)
    assert not any(one.is_open_question for one in user.workspace.problems)


def test_an_answer_can_be_taken_back(user, weighed):
    user.drop(weighed)
    preview = user.dialog(ImportPreview)
    user.click(preview.questions.cards[0].buttons[1])
    assert "Pupa, PW" in preview.summary.toPlainText()
    user.click(preview.undo)
    assert "Pupa, PW" not in preview.summary.toPlainText() and len(preview.questions.cards) == 1


def test_a_question_left_open_stays_in_view_and_in_the_report(user, weighed, tmp_path):
    user.drop(weighed)
    user.click(user.dialog(ImportPreview).accept_button)
    assert "rest on 1 guess" in user.window.notice.text.text()
    user.menu("Save project", tmp_path / "a")
    instar.export(instar.analyze(tmp_path / "a.instar", resamples=0), tmp_path / "out", figure_formats=())
    lines = [one.text for one in Document(tmp_path / "out" / "report.docx").paragraphs]
    assert any(line.startswith("Open question.") and "'PW'" in line for line in lines)


def test_a_table_is_described_and_its_reading_serves_the_next_file(user, tmp_path):
    user.drop(lab.write_csv(tmp_path / "may.csv", ODD))
    preview = user.dialog(ImportPreview)
    steps = preview.describer
    assert steps.isVisible() and not preview.accept_button.isEnabled()
    user.click(steps.add)
    for column, role in enumerate(
        ("ID, or part of it", "Sex", "Days in a stage", "Not read", "Days in a stage", "Days as an adult")
    ):
        click_cell(user, preview, 2, column)
        user.pick(steps.role, role)
    click_cell(user, preview, 2, 2)
    user.type(steps.stage, "Egg", Qt.Key_Return)
    click_cell(user, preview, 2, 1)
    user.pick(steps.codes.choices["p"], "Male")
    records = preview.records.model()
    assert [records.index(1, column).data() for column in range(1, 6)] == ["y", "F", "2", "6", "4"]
    user.paths.append(tmp_path / "lab.toml")
    user.click(preview.save)
    user.click(preview.accept_button)
    assert (user.value("duration:Egg"), user.value("preadult"), user.value("male_longevity")) == (2, 7.5, 3)

    user.workspace.history.setClean()
    user.drop(
        lab.write_csv(tmp_path / "june.csv", [*ODD[1:], ["z", "p", 5, 97, 6, 9]]), tmp_path / "lab.toml"
    )
    assert (user.value("duration:Egg"), user.value("male_longevity")) == (3, 6)


def test_a_source_cell_is_corrected_and_the_file_left_alone(user, tmp_path):
    rows = lab.dates(cohort := random_cohort(2), lambda date: f"{date:%Y-%m-%d}")
    right, rows[1][3] = rows[1][3], "2025-03-2x"
    before = (path := lab.write_csv(tmp_path / "a.csv", rows)).read_bytes()
    user.drop(path)
    user.menu("Import preview")
    preview = user.dialog(ImportPreview)
    click_cell(user, preview, 1, 3)
    press(user, preview.cells, Qt.Key_F2)
    user.type(preview.cells.indexWidget(preview.cells.currentIndex()), right, Qt.Key_Return)
    user.qtbot.waitUntil(lambda: bool(preview.reading.corrections))
    user.wait()
    user.click(preview.accept_button)
    assert user.value("duration:Egg") == result_of(cohort).value("duration:Egg")
    assert path.read_bytes() == before


def test_faulty_records_are_left_out_in_one_step(user, tmp_path):
    rows = lab.one_table(random_cohort(3))
    rows[4][2] = "?x"
    user.drop(lab.write_csv(tmp_path / "a.csv", rows))
    user.pick(user.window.bench.data.questions.answers["faulty"], "Leave them out")
    assert user.workspace.result().cohort.excluded == ("4",)
