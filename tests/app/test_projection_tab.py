import pytest
from PySide6.QtCore import QPointF, Qt

from instar import Control, Release
from instar_app.dialogs.planner import Planner
from instar_app.dialogs.stage_values import StageValues


@pytest.fixture
def tab(at_work):
    return at_work.tab("Projection")


def test_an_age_that_the_stage_never_had_gets_the_valid_range(at_work, tab):
    _, stage, age, *_ = tab.editor.releases.rows[0]
    at_work.type(age, "30")
    assert "were 0 to 3 d" in tab.display.message.text()
    at_work.pick(stage, "Pupa")
    assert tab.display.content and age.value() < 30


def test_a_release_is_dragged_as_one_step_to_undo(at_work, tab):
    at_work.click(tab.editor.add_release)
    canvas, view = tab.display.plot.canvas, tab.display.plot.panels[0].plot.vb

    def at(day):
        return canvas.mapFromScene(view.mapViewToScene(QPointF(day, view.viewRect().center().y())))

    qtbot, viewport = at_work.qtbot, canvas.viewport()
    qtbot.wait(30)
    qtbot.mouseMove(viewport, at(10))
    qtbot.mousePress(viewport, Qt.LeftButton, pos=at(10))
    for day in (14, 19, 23):
        qtbot.wait(30)  # pyqtgraph drops moves that come too fast
        qtbot.mouseMove(viewport, at(day))
    qtbot.mouseRelease(viewport, Qt.LeftButton, pos=at(23))
    assert at_work.workspace.scenarios[0].releases[1] == Release(23, "Egg", 0, 10)
    assert tab.editor.releases.rows[1][0].value() == 23
    assert at_work.workspace.history.undoText() == "move a release"


def test_scenarios_and_treatments_are_shown_together_with_bands(at_work, tab):
    tab.duplicate.trigger()
    at_work.click(tab.editor.add_release)
    at_work.click(tab.charts.chips["p"])
    at_work.pick(tab.together, "All scenarios")
    one, two = tab.display.content.panels[0].series
    assert (one.name, two.name) == ("Scenario 1", "Scenario 2")
    assert (one.y[:10] == two.y[:10]).all() and two.y[16] > one.y[16]
    at_work.pick(tab.together, "Ticked treatments")
    at_work.click(tab.band)
    assert [(one.name, one.band) for one in tab.display.content.panels[0].series] == [
        ("Diet A", True),
        ("Diet B", True),
    ]


def test_controls_and_a_threshold(at_work, tab):
    def kill(percent):
        dialog = at_work.dialog(StageValues)
        at_work.type(dialog.fields["Larva"], percent)
        at_work.click(dialog.accept_button)

    for fold in ("controls", "threshold"):
        at_work.click(tab.editor.folds[fold].handle)
    at_work.click(tab.editor.add_control)
    kill("80")
    assert at_work.workspace.scenarios[0].controls == (Control(30, (("Larva", 0.8),)),)
    at_work.type(tab.editor.threshold, "100")
    assert "first reached on day" in tab.outcome.text()
    at_work.click(tab.editor.response)
    kill("50")
    assert "Sprays needed" in tab.outcome.text()


def test_a_plan_is_added_to_the_scenario(at_work, tab):
    at_work.click(tab.editor.plan)
    dialog = at_work.dialog(Planner)
    plan = dialog.plan
    assert plan.lowest > plan.lowest_before
    at_work.click(dialog.accept_button)
    assert at_work.workspace.scenarios[0].releases[1:] == plan.releases
