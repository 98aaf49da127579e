"""The import form: its read-back and questions, describing a table, and the layouts that it remembers."""

import pytest
from docx import Document
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication, QWidget

import instar
import lab_sheets as lab
from cohorts import random_cohort, result_of
from instar.importing.description.slots import Slot
from instar_app.dialogs.entry import Entry
from instar_app.dialogs.import_form.dialog import ImportForm
from instar_resources import OTHER_DESIGNS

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


def form_for(user, *paths):
    user.drop(*paths, confirms=False)
    return user.dialog(ImportForm)


def active_form_for(user, path):
    """Qt moves the keyboard's focus only in the active window."""
    form = form_for(user, path)
    form.activateWindow()
    user.qtbot.waitUntil(lambda: QApplication.activeWindow() is form, timeout=30_000)
    return form


def has_form(user):
    return any(form.isVisible() for form in user.window.findChildren(ImportForm))


def press(user, widget, key):
    user.qtbot.keyClick(widget, key)
    user.wait()


def choose(user, choice, text):
    choice.setCurrentIndex(
        choice.findText(text, Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchCaseSensitive)
    )
    assert text in choice.currentText()
    choice.activated.emit(choice.currentIndex())
    user.wait()


def fill(user, form, slot, *headers):
    """Leave ticks at just these columns, in the slot's menu."""
    picker = form.panel.pickers[slot]
    picker.choices.popup(picker.pos())
    listing = picker.columns
    items = [listing.item(row) for row in range(listing.count())]
    for item in sorted(items, key=lambda item: item.checkState() == Qt.CheckState.Checked):
        is_wanted = any(f"{header} " in item.text().partition("    (")[0] + " " for header in headers)
        if picker.choices.isVisible() and is_wanted != (item.checkState() == Qt.CheckState.Checked):
            user.click_item(listing, listing.visualItemRect(item))
    picker.choices.close()
    user.wait()


def test_a_right_proposal_costs_one_key(user, tmp_path):
    form = form_for(user, lab.write_csv(tmp_path / "a.csv", lab.one_table(cohort := random_cohort(1))))
    assert not user.workspace.outcomes and not form.cards
    assert f"{len(cohort.individuals)} insects" in form.read_back.toPlainText()
    press(user, form, Qt.Key_Return)
    assert user.value("r") == pytest.approx(result_of(cohort).value("r"), rel=1e-12)


def test_instars_own_workbook_opens_with_no_form(user):
    for path in OTHER_DESIGNS.values():
        user.drop(path, confirms=False)
        assert not has_form(user) and user.workspace.project.data.sources[0].name == path.name


def test_a_question_stands_beside_its_cells_and_enter_takes_the_likeliest(user, weighed):
    form, r = form_for(user, weighed), result_of(random_cohort(1)).value("r")
    (card,) = form.cards
    assert "'PW'" in card.question.cause and f"r = {r:.3f}" in card.buttons[0].answer.effect
    assert [form.cells.sheet.is_lit(3, column) for column in (4, 5, 6)] == [False, True, False]
    press(user, form, Qt.Key_Return)
    assert user.value("r") == pytest.approx(r, rel=1e-12)
    assert not any(problem.is_open_question for problem in user.workspace.problems)


def test_an_answer_shows_in_the_read_back_and_can_be_taken_back(user, weighed):
    form = form_for(user, weighed)
    user.click(form.cards[0].buttons[1].radio)
    assert "Pupa, PW" in form.read_back.toPlainText()
    user.click(form.undo)
    assert "Pupa, PW" not in form.read_back.toPlainText() and form.cards[0].is_open


def test_the_report_says_whether_the_reading_was_confirmed(user, weighed, tmp_path):
    def report(source):
        instar.export(instar.analyze(source, resamples=0), tmp_path / "out", figure_formats=())
        return " ".join(paragraph.text for paragraph in Document(tmp_path / "out" / "report.docx").paragraphs)

    user.drop(weighed)
    user.menu("Save project", tmp_path / "a")
    assert "Open question." in report(weighed) and "Open question." not in report(tmp_path / "a.instar")


def describe_odd_table(user, path):
    form = form_for(user, lab.write_csv(path, ODD))
    assert not form.accept_button.isEnabled()
    choose(user, form.panel.shape, "its days in each stage")
    for slot, *headers in (
        (Slot.ID, "who"),
        (Slot.SEX, "kind"),
        (Slot.STAGE, "aa", "bb"),
        (Slot.ADULT, "cc"),
    ):
        fill(user, form, slot, *headers)
    for code, sex in (("p", "Male"), ("q", "Female")):
        choose(user, form.panel.findChild(QWidget, f"kind:{code}"), sex)
    return form


def test_any_table_is_described_and_its_saved_settings_serve_the_next_file(user, tmp_path):
    form = describe_odd_table(user, tmp_path / "may.csv")
    records = form.records.model()
    assert [records.index(1, column).data() for column in range(1, 6)] == ["y", "F", "2", "6", "4"]
    user.paths.append(tmp_path / "lab.toml")
    user.click(form.save)
    user.click(form.accept_button)
    assert (user.value("duration:aa"), user.value("preadult"), user.value("male_longevity")) == (2, 7.5, 3)
    june = lab.write_csv(tmp_path / "june.csv", [*ODD[1:], ["z", "p", 5, 97, 6, 9]])
    (result,) = instar.analyze(instar.read(june, reading=tmp_path / "lab.toml", strict=True)).treatments
    assert (result.value("duration:aa"), result.value("male_longevity")) == (3, 6)


def test_a_confirmed_layout_opens_the_next_file_at_once_until_a_code_is_new(user, tmp_path):
    user.click(describe_odd_table(user, tmp_path / "may.csv").accept_button)
    user.workspace.history.setClean()
    june = [*ODD[1:], ["z", "p", 5, 97, 6, 9]]
    user.drop(path := lab.write_csv(tmp_path / "june.csv", june), confirms=False)
    assert not has_form(user) and user.value("male_longevity") == 6
    lab.write_csv(path, [*june, ["w", "p", 5, 97, 6, 12]])
    user.menu("Reload")
    assert not has_form(user) and user.value("male_longevity") == 8
    lab.write_csv(path, [*june, ["w", "r", 5, 97, 6, 12]])
    user.menu("Reload")
    assert "'r'" in " ".join(card.question.cause for card in user.dialog(ImportForm).cards)


def test_a_column_that_is_new_at_a_reload_is_asked_about(user, tmp_path):
    rows = lab.durations(random_cohort(1))
    user.drop(path := lab.write_csv(tmp_path / "a.csv", rows))
    lab.write_csv(path, [[*row[:4], "Prepupa" if row is rows[0] else row[4] and 1, *row[4:]] for row in rows])
    user.menu("Reload")
    assert any("Prepupa" in card.question.cause for card in user.dialog(ImportForm).cards)


def test_a_typed_date_is_not_carried_over_to_the_next_file(user, tmp_path):
    def rows(month):
        dates = [[f"2025-{month}-{day:02}" for day in (4 + n, 10 + n, 20 + n)] for n in range(3)]
        return [["ID", "Sex", "Hatched", "Emerged", "Died"], *([n, "F", *own] for n, own in enumerate(dates))]

    form = form_for(user, lab.write_csv(tmp_path / "march.csv", rows("03")))
    picker = form.panel.pickers[Slot.BIRTH]
    picker.choices.popup(picker.pos())
    user.click_menu(picker.choices, next(own for own in picker.choices.actions() if "Type" in own.text()))
    user.type(user.dialog(Entry).field, "2025-03-01", Qt.Key_Return)
    user.click(form.accept_button)
    assert user.value("duration:Egg") == 4
    assert (
        "2025-03-01"
        not in form_for(user, lab.write_csv(tmp_path / "may.csv", rows("05")))
        .panel.pickers[Slot.BIRTH]
        .filling
    )


def test_a_source_cell_is_corrected_and_the_file_left_alone(user, tmp_path):
    rows = lab.dates(cohort := random_cohort(2), lambda date: f"{date:%Y-%m-%d}")
    right, rows[1][3] = rows[1][3], "2025-03-2x"
    before = (path := lab.write_csv(tmp_path / "a.csv", rows)).read_bytes()
    user.drop(path)
    user.menu("Import form")
    form = user.dialog(ImportForm)
    user.click_item(form.cells, form.cells.visualRect(form.cells.model().index(1, 3)))
    press(user, form.cells, Qt.Key_F2)
    user.type(form.cells.indexWidget(form.cells.currentIndex()), right, Qt.Key_Return)
    user.qtbot.waitUntil(lambda: bool(form.reading.corrections))
    user.wait()
    user.click(form.accept_button)
    assert user.value("duration:Egg") == result_of(cohort).value("duration:Egg")
    assert path.read_bytes() == before


def test_faulty_records_are_left_out_in_one_step(user, tmp_path):
    rows = lab.one_table(random_cohort(3))
    rows[4][2] = "?x"
    user.drop(lab.write_csv(tmp_path / "a.csv", rows))
    user.pick(user.window.bench.data.questions.answers["faulty"], "Leave them out")
    assert user.workspace.result().cohort.excluded == ("4",)


def test_a_cell_with_an_error_is_marked_and_its_message_leads_to_it(user, tmp_path):
    rows = lab.durations(random_cohort(1))
    rows[5][2] = "1O"
    form = form_for(user, lab.write_csv(tmp_path / "a.csv", rows))
    assert form.cells.sheet.faulty == [(range(5, 6), range(2, 3))]
    form.cells.light([])
    user.qtbot.mouseClick(form.read_back.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(40, 12))
    assert form.cells.sheet.is_lit(5, 2)


def test_a_question_reached_by_the_tab_key_shows_its_cells_and_is_read_aloud(user, weighed):
    card = active_form_for(user, weighed).cards[0]
    radio = card.buttons[0].radio
    with user.qtbot.waitSignal(card.picked) as signal:
        QApplication.sendEvent(radio, QFocusEvent(QEvent.Type.FocusIn, Qt.FocusReason.TabFocusReason))
    assert signal.args == [card.question]
    assert radio.accessibleDescription().startswith(card.question.cause)


def test_an_open_question_has_the_keyboard_and_an_arrow_key_answers_it(user, weighed):
    form = active_form_for(user, weighed)
    assert form.focusWidget() is form.cards[0].buttons[0].radio
    user.qtbot.keyClick(form.focusWidget(), Qt.Key.Key_Down)
    user.qtbot.waitUntil(lambda: not form.cards[0].is_open, timeout=30_000)
    user.wait()
    assert "Pupa, PW" in form.read_back.toPlainText()
