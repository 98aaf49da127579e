"""Starting from nothing, managing a study, and the grid's keys."""

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

import lab_sheets as lab
from cohorts import random_cohort, result_of
from instar.storage.templates import TEMPLATES, template_bytes
from instar_app.dialogs.entry import Entry
from instar_app.dialogs.factors import FactorsDialog
from instar_app.dialogs.new_study import NewStudy
from instar_resources import OTHER_DESIGNS

KEY, CONTROL = Qt.Key, Qt.KeyboardModifier.ControlModifier


def focus(user, widget):
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    widget.setFocus()


def press(user, key, held=Qt.KeyboardModifier.NoModifier):
    user.qtbot.keyClick(QApplication.focusWidget(), key, held)
    QApplication.processEvents()


def keys(user, text):
    for letter in text:
        press(user, {"\t": KEY.Key_Tab, "\n": KEY.Key_Return}.get(letter, letter))


def answer(user, text):
    dialog = user.dialog(Entry)
    if hasattr(dialog.field, "findText"):
        user.pick(dialog.field, text)
    else:
        user.type(dialog.field, text, KEY.Key_End)
    user.click(dialog.accept_button)


def right_click(user, view, position, entry):
    QApplication.sendEvent(
        view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, position, position)
    )
    menu = QApplication.activePopupWidget()
    action = next(one for one in menu.actions() if one.text().replace("&", "").startswith(entry))
    user.click_menu(menu, action)


def names(user):
    return list(user.workspace.outcomes)


def current(cells):
    return cells.currentIndex().row(), cells.currentIndex().column()


def test_from_new_to_letters(user, cohorts, tmp_path):
    user.click(user.window.welcome.new)
    dialog = user.dialog(NewStudy)
    dialog.treatments.selectAll()
    user.qtbot.keyClicks(dialog.treatments, "A")
    user.qtbot.keyClick(dialog.treatments, KEY.Key_Return)
    user.qtbot.keyClicks(dialog.treatments, "B")
    user.pick(dialog.preset, "Mite")
    assert dialog.stages.text() == "Egg, Larva, Protonymph, Deutonymph"
    user.type(dialog.stages, "Egg, Larva, Pupa")
    user.type(dialog.individuals, "30")
    user.paths.append(tmp_path / "bench.xlsx")
    user.click(dialog.workbook)
    assert load_workbook(tmp_path / "bench.xlsx")["Individuals"].max_row == 61
    user.click(dialog.accept_button)
    data = user.window.bench.tab
    assert not [one for one in user.workspace.problems if one.level != "note"]

    for row, cohort in enumerate(cohorts):
        treatments = user.window.bench.treatments
        user.click_item(treatments, treatments.visualItemRect(treatments.topLevelItem(row)))
        females = [one for one in cohort.individuals if one.sex == "F"]
        for page, rows in (
            ("days", [own[1:] for own in lab.durations(cohort)[1:]]),
            ("eggs", [one.eggs for one in females]),
        ):
            user.click(data.pages.chips[page])
            QApplication.clipboard().setText(
                "\n".join("\t".join("" if cell is None else str(cell) for cell in own) for own in rows)
            )
            focus(user, data.cells)
            press(user, KEY.Key_V, CONTROL)
        assert user.value("r") == pytest.approx(result_of(cohort).value("r"), 1e-12)
    user.wait()
    assert user.workspace.together().compare("F").letters == {"B": "a", "A": "b"}
    assert " b †" in user.analysis("table").display.table.toPlainText()


@pytest.mark.parametrize("design", TEMPLATES)
def test_a_blank_template_leads_to_a_grid(user, tmp_path, design):
    (tmp_path / "blank.xlsx").write_bytes(template_bytes(design))
    user.drop(tmp_path / "blank.xlsx")
    assert user.dialog(NewStudy).design.key == design
    user.click(user.dialog(NewStudy).accept_button)
    assert user.window.bench.data.cells.isVisible() and user.window.bench.data.cells.model().rowCount() == 50
    assert "Nothing has been entered" in user.tab("Life table").display.message.text()


def test_tab_and_enter_move_as_in_a_spreadsheet(at_work):
    cells = at_work.tab("Data").cells
    focus(at_work, cells)
    cells.go_to(0, 2)
    keys(at_work, "3\t6\t5\n4\t")
    records = at_work.workspace.outcome.treatment.records
    assert (records[0].days.values[:3], records[1].days.values[0], current(cells)) == ((3, 6, 5), 4, (1, 3))
    keys(at_work, "\t" * 5)
    assert (current(cells), cells.hasFocus()) == ((2, 0), True)
    press(at_work, KEY.Key_Backtab, Qt.KeyboardModifier.ShiftModifier)
    assert current(cells) == (1, 7)
    keys(at_work, "\n" * 22)
    assert cells.viewport().rect().contains(cells.visualRect(cells.currentIndex()).center())
    press(at_work, KEY.Key_F6)
    assert not cells.hasFocus()


def test_cut_fill_down_and_find(at_work):
    data = at_work.tab("Data")
    focus(at_work, data.cells)
    data.cells.go_to(0, 2)
    keys(at_work, "17\n")
    data.cells.go_to(0, 2)
    for _ in range(2):
        press(at_work, KEY.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    press(at_work, KEY.Key_D, CONTROL)
    data.cells.go_to(1, 2)
    press(at_work, KEY.Key_X, CONTROL)
    assert [one.days.values[0] for one in at_work.workspace.outcome.treatment.records[:3]] == [17, None, 17]
    assert QApplication.clipboard().text().strip() == "17"
    press(at_work, KEY.Key_F, CONTROL)
    keys(at_work, "17\n")
    assert current(data.cells) == (2, 2)
    keys(at_work, "9\n")
    assert data.finder.answer.text() == "Not on this page."


def test_each_females_id_and_total_stand_beside_her_eggs(at_work, cohorts):
    data = at_work.tab("Data")
    at_work.click(data.pages.chips["eggs"])
    eggs = cohorts[0].individuals[0].eggs
    at_work.type_in_cell(0, 0, "100")
    assert data.cells.model().headerData(0, Qt.Orientation.Vertical) == f"ID 1   Σ {100 + sum(eggs[1:]):g}"


def test_treatments_are_managed_by_keys_and_right_clicks_and_all_is_undone(at_work):
    user, treatments, before = at_work, at_work.window.bench.treatments, at_work.workspace.project
    error = user.workspace.result()["r"].se
    focus(user, treatments)
    press(user, KEY.Key_F2)
    answer(user, "Diet B")
    assert "already" in user.dialog(Entry)._complaint.text()
    answer(user, "Bean")
    assert (names(user), user.workspace.result()["r"].se) == (["Bean", "Diet B"], error)
    focus(user, treatments)
    press(user, KEY.Key_PageDown, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    assert names(user) == ["Diet B", "Bean"]
    right_click(user, treatments, QPoint(40, 5), "Duplicate")
    answer(user, "Copy")
    right_click(user, treatments, QPoint(40, 5), "Merge")
    answer(user, "Diet B")
    assert (names(user), user.workspace.result().n) == (["Diet B", "Bean"], 48)
    user.menu("Add a treatment")
    answer(user, "Empty")
    user.workspace.select("Bean")
    cells = user.tab("Data").cells
    right_click(user, cells.verticalHeader(), QPoint(5, cells.rowViewportPosition(1) + 3), "Move individuals")
    answer(user, "Empty")
    assert [user.workspace.outcomes[name].result.n for name in names(user)] == [48, 1, 23]
    focus(user, treatments)
    press(user, KEY.Key_Delete)
    assert (names(user), user.window.notice.text.text()) == (["Diet B", "Empty"], "Bean was deleted.")
    user.click(user.window.notice.action)
    assert "Bean" in names(user)
    focus(user, treatments)
    for _ in range(6):
        press(user, KEY.Key_Z, CONTROL)
    assert user.workspace.project == before


def test_stages_are_managed_from_their_headers(at_work):
    user, cells, rate = at_work, at_work.tab("Data").cells, at_work.value("r")

    def on(column, entry):
        right_click(
            user, cells.horizontalHeader(), QPoint(cells.columnViewportPosition(column) + 9, 5), entry
        )

    def stages():
        return {one.stages for one in user.workspace.project.data.treatments}

    on(3, "Rename")
    answer(user, "L1")
    on(3, "Add a stage")
    answer(user, "L2")
    on(4, "Move the stage later")
    assert stages() == {("Egg", "L1", "Pupa", "L2")}
    on(4, "Remove")
    answer(user, "Add its days to L2")
    assert (stages(), user.value("r")) == ({("Egg", "L1", "L2")}, pytest.approx(rate, 1e-12))


def test_another_file_joins_the_study_and_gets_factors(at_work, tmp_path):
    cohort = random_cohort(5)
    at_work.menu("Add another file", lab.write_csv(tmp_path / "Diet C.csv", lab.one_table(cohort)))
    at_work.confirm()
    assert (at_work.workspace.selected, at_work.value("r")) == (
        "Diet C",
        pytest.approx(result_of(cohort).value("r")),
    )
    at_work.menu("Factors")
    dialog = at_work.dialog(FactorsDialog)
    QApplication.clipboard().setText("Dose\n1 mg\n2 mg\n10 mg")
    at_work.qtbot.keyClick(dialog.cells, KEY.Key_V, CONTROL)
    at_work.click(dialog.accept_button)
    compare = at_work.analysis("table")
    at_work.analysis("two-way")
    (panel,) = compare.display.content.panels
    assert (panel.x, panel.series[0].x.tolist()) == ("Dose (mg)", [1, 2, 10])


@pytest.mark.parametrize("example", OTHER_DESIGNS)
def test_each_design_is_edited_saved_and_compared(user, example, tmp_path):
    user.menu(example)
    user.workspace.edit_settings("change the settings", resamples=200)
    cells, before = user.tab("Data").cells, user.workspace.result()
    if before.cohort.design.is_of_groups:
        laying = next(
            row
            for row, one in enumerate(user.workspace.outcome.treatment.records)
            if one.days.values[len(before.stages) + 1]
        )
        user.type_in_cell(laying, len(before.stages) + 2, "77")
    else:
        user.type_in_cell(0, 2, str(cells.model().index(0, 2).data(Qt.ItemDataRole.UserRole) + 1))
    user.wait()
    edited = user.workspace.result().parameters
    assert edited != before.parameters
    user.menu("Save project", tmp_path / "a.instar")
    user.menu("Close")
    user.drop(tmp_path / "a.instar")
    assert user.workspace.result().parameters == edited
    table = user.analysis("table").display.content
    assert any(row[8] for row in table.data[1:]) and "undefined" not in table.footnote
