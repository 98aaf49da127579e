"""Many treatments, the analyses that build on the life table, and what the screen says of them."""

from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QComboBox

import instar
import lab_sheets as lab
import studies
from cohorts import random_cohort
from instar.options.figure_style import Style
from instar.reporting.contents import Contents
from instar.reporting.figures.description import THINNED
from instar.reporting.figures.looks import nth_look
from instar.reporting.printing.output import marker_note
from instar.reporting.text import plain
from instar_app.dialogs.figure import FigureDialog
from instar_app.dialogs.rows import RowsDialog
from instar_app.dialogs.settings import SettingsDialog
from instar_app.dialogs.stage_values import StageValues
from instar_app.widgets import fields

HOSTS = (
    "Phaseolus vulgaris cv. Contender",
    "Solanum lycopersicum cv. Moneymaker",
    "Cucumis sativus cv. Marketmore",
)


def opened(user, path):
    user.window.opener.open_paths([path])
    user.confirm(waits=False)
    user.qtbot.waitUntil(lambda: bool(user.workspace.outcomes), timeout=60_000)
    user.workspace.edit_settings("change the settings", resamples=500)
    user.wait()
    return user


@pytest.fixture
def twelve(user, tmp_path):
    return opened(user, studies.factorial(tmp_path, HOSTS, (15, 20, 25, 30)))


def point_at(plot, x, y):
    plot.canvas.scene().sigMouseMoved.emit(plot.panels[0].plot.vb.mapViewToScene(QPointF(x, y)))
    return plot.reading.text()


def test_twelve_long_names_stay_legible(twelve):
    compare, treatments = twelve.analysis("table"), twelve.window.bench.treatments
    assert (
        treatments.visualItemRect(treatments.topLevelItem(4)).height()
        >= 2 * treatments.fontMetrics().height()
    )
    assert [row[0].partition(" (")[0] for row in compare.display.content.printed()[1:]] == list(
        twelve.workspace.outcomes
    )
    twelve.click(compare.controls.down)
    table = compare.display.table
    assert table.table.printed()[1][:3] == ["Parameter", "n", "Mean ± SE"]

    def corner():
        return table.viewport().grab().toImage().copy(0, 0, 100, 20)

    table.verticalScrollBar().setValue(60)
    before = corner()
    table.verticalScrollBar().setValue(table.verticalScrollBar().maximum())
    table.horizontalScrollBar().setValue(300)
    assert table.verticalScrollBar().value() > 60 and corner() == before
    twelve.analysis("estimates")
    axis = compare.display.plot.panels[0].plot.getAxis("bottom")
    twelve.qtbot.waitUntil(lambda: axis.height() > 3 * treatments.fontMetrics().height())
    assert "Bars are 95% confidence intervals" in compare.display.plot.reading.text()
    assert len({nth_look(index).colour for index in range(12)}) == 12


def test_twelve_panels_keep_their_axes_legible(twelve):
    compare = twelve.analysis("table")
    twelve.analysis("curves")
    twelve.pick(compare.first, compare.first.itemText(1))  # fecundity, with two upright axes
    plot = compare.display.plot
    for width in range(1200, 1600, 50):
        twelve.window.resize(width, 740)
        plot.grab()  # lays it out
        for panel in plot.panels:
            assert panel.plot.getAxis("right").geometry().right() + panel.plot.x() <= plot.canvas.width()
    twelve.pick(compare.second, compare.second.itemText(1))
    assert plain(plot.figure.caption).endswith(": 12 treatments.")
    line, random = plot.fontMetrics().height(), np.random.default_rng(1)
    for side in ("left", "right"):
        axis = plot.panels[0].plot.getAxis(side)
        for top, length in zip(
            10 ** random.uniform(-2, 6, 50), random.uniform(2, 20, 50) * line, strict=True
        ):
            ((spacing, values),) = axis.tickValues(0, top, length)
            assert values and spacing / top * length >= line


def test_from_factors_to_a_two_way_table_figures_ratios_and_thermal_lines(twelve):
    compare = twelve.analysis("table")
    twelve.pick(compare.controls.by, "Within each Temperature")
    assert "at the same level of Temperature" in compare.display.table.toPlainText()
    twelve.analysis("two-way")
    assert compare.display.content.printed()[0] == ["Host", "15 °C", "20 °C", "25 °C", "30 °C"]
    twelve.pick(compare.controls.factor, "Host")
    twelve.pick(compare.second, "Figure")
    assert compare.display.content.panels[0].categories == HOSTS
    twelve.analysis("curves")
    boxes = [one.plot.geometry() for one in compare.display.plot.panels[:3]]
    assert all(left.right() <= right.left() for left, right in pairwise(boxes))
    twelve.analysis("ratios")
    twelve.pick(compare.controls.control, f"{HOSTS[0]} / 25")
    assert "relative fitness" in compare.display.table.toPlainText()
    twelve.analysis("thermal")
    twelve.click(compare.controls.temperatures[30])
    assert "at 15, 20, 25 °C" in compare.display.table.toPlainText()
    twelve.click(compare.controls.temperatures[25])
    assert "fewer than three" in compare.display.table.toPlainText()


def test_the_selected_treatments_errors_come_first(twelve):
    workspace, seen = twelve.workspace, []
    workspace.select(last := list(workspace.outcomes)[-1])
    workspace.changed.connect(
        lambda: seen.append([name for name, one in workspace.outcomes.items() if one.resampled])
    )
    workspace.edit_settings("change the settings", seed=2)
    twelve.wait()
    assert seen == [[], [last], list(workspace.outcomes)]


def test_a_plain_sheet_gets_a_plain_window(user, tmp_path):
    user.drop(lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1))))
    bench = user.window.bench
    assert not bench.eggs.isVisible() and "hatching" not in bench.life.charts.chips
    assert bench.life.charts.chips["e_xj"].accessibleName().startswith("Life expectancy")
    compare = user.analysis("table")
    assert set(bench.analyses.applying) == {
        "table",
        "within",
        "resamples",
        "sides",
        "survival",
        "size",
        "rearing",
    }
    assert not any(word in one.message for one in user.workspace.problems for word in ("Qp", "ψ"))
    user.analysis("sides")
    assert not compare.test.isVisible()


def test_drop_down_lists_have_no_raw_symbols(at_work):
    compare, texts = at_work.analysis("table"), []
    for key in at_work.window.bench.analyses.applying:
        at_work.analysis(key)
        texts += [
            box.itemText(index) for box in compare.findChildren(QComboBox) for index in range(box.count())
        ]
    assert "Transformation rate" in texts and [text for text in texts if "_" in text] == []


def test_rows_are_ticked(at_work):
    life = at_work.tab("Life table")
    at_work.menu("Rows of the tables")
    dialog = at_work.dialog(RowsDialog)
    for key in ("Fr", "GRR"):
        at_work.click(dialog.ticks[key])
    at_work.click(dialog.accept_button)
    keys = [row[1] for row in life.table.table.data]
    assert ("Fr" in keys, "GRR" in keys) == (True, False)


def test_kinds_of_consumption_alone_and_together(user, tmp_path):
    cohort = random_cohort(1)
    opened(user, studies.parasitoid(tmp_path, cohort))
    consumption = user.tab("Consumption")
    assert "Net killing rate" in consumption.table.toPlainText()
    user.pick(consumption.series, "Stinging")
    assert "Net stinging rate" in consumption.table.toPlainText()
    stung = sum(sum(one.prey) for one in studies.split_by_kind(cohort)["stinging"].individuals)
    data = user.tab("Data")
    user.click(data.pages.chips["prey:stinging"])
    user.type_in_cell(0, 5, str(data.cells.model().index(0, 5).data(Qt.ItemDataRole.UserRole) + 24))
    assert user.value("C0") == pytest.approx(stung / 24 + 1, 1e-12)
    compare = user.analysis("table")
    user.analysis("kinds")
    user.pick(compare.first, "Figure")
    assert [plain(one.name) for one in compare.display.content.legend][2:] == [
        "Stinging",
        "All kinds (killing)",
    ]


def test_mass_rearing(at_work):
    tab = at_work.analysis("rearing")
    at_work.type(tab.number, "10000")
    at_work.click(tab.costs)
    dialog = at_work.dialog(StageValues)
    at_work.type(dialog.every, "0.5")
    at_work.click(dialog.accept_button)
    at_work.click(tab.cheapest)
    costs = dict.fromkeys(("Egg", "Larva", "Pupa", "Adult"), 0.5)
    age = instar.rear(at_work.workspace.result(), "Pupa", 10_000, costs=costs).cheapest_discard_age
    assert (
        tab.rearing.values
        == instar.rear(at_work.workspace.result(), "Pupa", 10_000, discard_age=age, costs=costs).values
    )
    assert len(at_work.workspace.contents()(lambda _: None).rearings) == 2
    at_work.type(tab.discard, "3")
    assert "Keep adults at least until" in tab.display.message.text()


def test_the_readout_follows_changes_and_gives_numbers_not_logarithms(at_work):
    plot = at_work.tab("Projection").display.plot
    assert "Egg\xa010 " in point_at(plot, 0.1, 0.5)
    at_work.workspace.select("Diet B")
    assert "Egg\xa010" not in plot.reading.text() and "Diet B" in plot.reading.text()


def test_a_switch_that_changes_n_says_why(at_work):
    life = at_work.tab("Life table")
    at_work.pick(at_work.window.bench.model, "Female")
    assert life.to_record.text().startswith(f"N is {at_work.workspace.result().n}, not 24. The female table")


def test_weights_the_threshold_and_one_mortality_for_all(at_work):
    projection = at_work.tab("Projection")
    editor = projection.editor
    for fold in ("threshold", "controls"):
        at_work.click(editor.folds[fold].handle)
    at_work.type(editor.threshold, "99")
    assert [mark.at for mark in projection.display.content.panels[0].marks if mark.kind == "threshold"] == [2]
    at_work.click(editor.weights)
    dialog = at_work.dialog(StageValues)
    assert {one.value() for one in dialog.fields.values()} == {1}
    at_work.type(dialog.fields["Egg"], "0")
    at_work.click(dialog.accept_button)
    assert dict(at_work.workspace.scenarios[0].weights) == dict.fromkeys(
        ("Larva", "Pupa", "Female", "Male"), 1
    )
    at_work.click(editor.add_control)
    dialog = at_work.dialog(StageValues)
    at_work.type(dialog.every, "80")
    at_work.click(dialog.accept_button)
    assert [share for _, share in at_work.workspace.scenarios[0].controls[0].mortality] == [0.8] * 5


def test_settings_refuse_a_broken_group_and_make_room_for_the_jackknife(at_work):
    at_work.menu("Settings")
    dialog = at_work.dialog(SettingsDialog)
    at_work.pick(dialog.method, "Jackknife")
    assert dialog.seed.height() >= dialog.seed.minimumSizeHint().height()
    for stage in ("Egg", "Pupa"):
        at_work.type(dialog.groups[stage], "Resting")
    at_work.click(dialog.accept_button)
    assert dialog.isVisible() and "do not follow one another" in dialog._complaint.text()
    dialog.reject()


def test_every_point_is_marked_or_the_caption_says_otherwise(at_work, ladybird):
    figure = next(Contents(ladybird).figures()).content
    notes = [
        marker_note(figure, Style(**style)).strip()
        for style in ({"width_mm": 190}, {"width_mm": 90}, {"width_mm": 90, "markers": "all"})
    ]
    assert notes == ["", THINNED, ""]
    at_work.menu("Figure")
    dialog = at_work.dialog(FigureDialog)
    at_work.pick(dialog.fields.markers, "None")
    assert (dialog.chosen_style.markers, dialog._name) == ("none", "study Diet A s_xj")
    dialog.reject()


@pytest.mark.parametrize(
    ("mark", "decimals", "typed", "value"),
    [
        *((".", 0, text, 10_000) for text in ("10000", "10,000")),
        (".", 3, "1,250,000.5", 1_250_000.5),
        (".", 3, "1,000", 1_000),
        (".", 3, "0,25", 0.25),
        (".", 3, "1.250", 1.25),
        (",", 3, "1,250", 1.25),
        (",", 3, "10.000", 10_000),
        (",", 0, "10.000", 10_000),
    ],
)
def test_numbers_are_typed_as_in_the_grid(user, monkeypatch, mark, decimals, typed, value):
    monkeypatch.setattr(fields, "decimal_mark", lambda: mark)
    field = fields.Number("Harvest", 0, 1e12, decimals=decimals, suffix=" a day")
    user.type(field, typed)
    assert field.value() == value == field.valueFromText(field.text())


def test_long_titles_take_two_lines_and_large_numbers_are_written_out(twelve):
    compare = twelve.analysis("table")
    twelve.analysis("curves")
    plot = compare.display.plot.panels[0].plot
    assert "<br>" in plot.titleLabel.text and "15 °C" in plot.titleLabel.text
    assert plot.getAxis("left").tickStrings([0, 6e6], 1, 2e6) == ["0", "6,000,000"]


def test_an_edit_repaints_its_own_row_and_undo_restores_the_same_numbers(at_work):
    before, painted = at_work.workspace.outcome.result["T"], []
    tab = at_work.tab("Data")
    model, lives = tab.cells.model(), list(tab.display.content.rows())
    model.dataChanged.connect(lambda first, last: painted.append((first.row(), last.row())))
    column = model.page.column_names.index("Egg")
    at_work.type_in_cell(3, column, str(int(model.index(3, column).data()) + 1))
    at_work.wait()
    assert set(painted) == {(3, 3)} and at_work.workspace.outcome.result is not None
    at_work.qtbot.waitUntil(lambda: list(tab.display.content.rows()) != lives)
    at_work.workspace.history.undo()
    at_work.wait()
    assert at_work.workspace.outcome.result["T"] == before and before.se > 0
