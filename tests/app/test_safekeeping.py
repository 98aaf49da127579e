"""No work is lost or changed behind the user's back, and the keys suit every system."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFileOpenEvent, QKeySequence
from PySide6.QtWidgets import QApplication

import lab_sheets as lab
from cohorts import random_cohort
from instar.storage.project import open_project, save_project
from instar_app import folders
from instar_app.dialogs.stage_values import StageValues

# Qt's Ctrl is the Mac's Command key.
TAKEN_BY_A_SYSTEM = (
    "Alt+Down Alt+Up Alt+Tab Alt+Space Alt+F4 Ctrl+Tab Ctrl+M Ctrl+H Ctrl+Space Ctrl+Shift+Q Ctrl+`"
)


def test_autosave_comes_even_if_the_edits_never_pause(at_work):
    workspace, seeds = at_work.workspace, iter(range(2, 10_000))
    editing = QTimer(interval=400)
    editing.timeout.connect(lambda: workspace.edit_settings("change the seed", seed=next(seeds), resamples=0))
    editing.start()
    at_work.qtbot.waitUntil(lambda: any(folders.home().glob("autosave/*.instar")), timeout=60_000)
    editing.stop()
    assert open_project(next(folders.home().glob("autosave/*.instar"))).settings.seed > 2


def test_a_project_that_another_window_saved_is_not_overwritten_in_silence(at_work, tmp_path):
    at_work.menu("Save project", path := tmp_path / "a.instar")
    save_project(replace(at_work.workspace.project, decimals=5), path)
    at_work.workspace.edit("change the decimals", decimals=1)
    at_work.answers += ["Cancel", "Save a copy"]
    at_work.menu("Save project")
    at_work.menu("Save project", copy := tmp_path / "a (copy).instar")
    assert (open_project(path).decimals, open_project(copy).decimals) == (5, 1)
    at_work.workspace.edit("change the decimals", decimals=2)
    at_work.menu("Save project")
    assert open_project(copy).decimals == 2


def test_reload_keeps_an_added_file_apart_and_lists_what_it_drops(user, tmp_path):
    header = ["Treatment", "ID", "Egg", "Adult"]
    user.drop(first := lab.write_csv(tmp_path / "a.csv", [header, ["A", 1, 2, 3], ["B", 1, 2, 3]]))
    user.menu("Add another file", second := lab.write_csv(tmp_path / "b.csv", [header, ["A", 7, 4, 5]]))
    user.confirm()
    lab.write_csv(first, [header, ["A", 1, 2, 6]])
    lab.write_csv(second, [header, ["A", 7, 4, 8]])
    user.answers.append("Read again")
    user.menu("Reload")
    found = {name: outcome.result.value("longevity") for name, outcome in user.workspace.outcomes.items()}
    assert found == {"A": 6, "A (2)": 8}
    user.menu("Undo")
    assert list(user.workspace.outcomes) == ["A", "B", "A (2)"]


def test_escape_adds_no_control(at_work):
    editor = at_work.tab("Projection").editor
    editor.add_control.click()
    at_work.qtbot.keyClick(at_work.dialog(StageValues), Qt.Key_Escape)
    assert at_work.workspace.scenarios[0].controls == () and not at_work.workspace.unsaved


def test_a_name_from_right_to_left_is_kept_apart_from_the_text_around_it(user, tmp_path):
    user.drop(lab.write_csv(tmp_path / "a.csv", [["Treatment", "ID", "Egg", "Adult"], ["شاهد", 1, 2, 3]]))
    assert "(\u2067شاهد\u2069)" in user.window.notice.text.text()


def test_no_shortcut_is_one_that_a_system_takes(user):
    keys = {keys.toString() for action in user.window.menus.actions.values() for keys in action.shortcuts()}
    assert keys.isdisjoint(QKeySequence(text).toString() for text in TAKEN_BY_A_SYSTEM.split())


def test_backspace_clears_cells(at_work):
    cells = at_work.tab("Data").cells
    cells.go_to(0, 3)
    at_work.qtbot.keyClick(cells, Qt.Key_Backspace)
    assert at_work.workspace.outcome.treatment.records[0].days.values[1] is None


def test_files_from_the_finder_arrive_together(qtbot, qapp, tmp_path):
    paths = [lab.write_csv(tmp_path / f"{seed}.csv", lab.one_table(random_cohort(seed))) for seed in (1, 2)]
    with qtbot.waitSignal(qapp.files_opened) as opened:
        for path in paths:
            QApplication.sendEvent(qapp, QFileOpenEvent(str(path)))
    assert opened.args == [paths]
