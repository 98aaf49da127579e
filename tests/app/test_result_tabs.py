"""The tabs that show results, and the exports."""

import pytest
from openpyxl import load_workbook
from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QAbstractSpinBox, QApplication, QComboBox, QHeaderView

import instar
from cohorts import approximately, result_of, values
from instar.reporting.compare_views import VIEWS
from instar.reporting.figures.description import Figure
from instar_app.dialogs.checks import ChecksDialog
from instar_app.dialogs.export import ExportDialog
from instar_app.dialogs.figure import FigureDialog
from instar_app.dialogs.published import PublishedDialog
from instar_app.dialogs.settings import SettingsDialog
from instar_resources import OTHER_DESIGNS


def drawn(tab, panel=0):
    """What the plot's own curve items hold."""
    items = tab.display.plot.panels[panel].plot.items
    return [
        item.getData()[1].tolist()
        for item in items
        if type(item).__name__ == "PlotCurveItem" and item.isVisible()
    ]


def test_from_a_dropped_workbook_through_the_tabs_to_exported_files(user, study_file, cohorts, tmp_path):
    expected = result_of(cohorts[0])
    user.drop(study_file)
    assert "48 insects in 2 treatments (Diet A, Diet B)" in user.window.notice.text.text()
    assert values(user.workspace.result()) == approximately(values(expected))

    life = user.window.bench.tab
    user.click(life.charts.chips["l_x_m_x"])
    assert drawn(life)[0] == expected.curves["l_x"].tolist()
    assert f"{expected.value('r'):.3f} ± " in life.table.toPlainText()

    consumption = user.tab("Consumption")
    user.click(consumption.charts.chips["k_x"])
    user.type(consumption.words["unit"].lineEdit(), "mites", Qt.Key.Key_Return)
    assert drawn(consumption)[0] == expected.curves["k_x"].tolist()
    assert "mites/d" in consumption.table.toPlainText()

    projection = user.tab("Projection")
    user.click(projection.log)
    user.type(projection.editor.releases.rows[0][3], "25")
    totals = instar.project(expected, instar.Scenario(releases=(instar.Release(0, "Egg", 0, 25),))).total
    assert drawn(projection)[-1] == pytest.approx(totals, rel=1e-12)

    user.menu("Everything")
    user.paths.append(tmp_path / "out")
    user.click(user.dialog(ExportDialog).accept_button)
    book = load_workbook(tmp_path / "out" / "results.xlsx")
    assert book["Parameters"]["E2"].value == pytest.approx(expected.value("r"), rel=1e-14)
    header, *rows = book["Projection 1 Diet A"].values
    assert [row[header.index("Total")] for row in rows] == pytest.approx(totals, rel=1e-14)
    assert (tmp_path / "out" / "figures" / "projection.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "out" / "report.docx").is_file()


def test_tuberworm_in_the_window(user, reference):
    """TWOSEX-MSChart's own results, from shared/reference/README.md."""
    user.menu("Open", reference / "tuberworm.csv")
    user.confirm()
    assert list(map(user.value, ("r", "lambda", "R0", "T"))) == pytest.approx(
        [0.135995181, 1.145676372, 69.7, 31.208461135], rel=1e-8
    )
    user.click(user.window.bench.life.charts.chips["e_xj"])
    assert drawn(user.window.bench.life)[0][0] == pytest.approx(35.8, rel=1e-12)


def test_a_plot_hides_zooms_reads_out_and_copies(at_work):
    life = at_work.tab("Life table")
    plot = life.display.plot
    at_work.click(plot.legend.entries["Egg"])
    assert len(drawn(life)) == 4
    view = plot.panels[0].plot.vb
    whole, place = view.viewRange(), QPointF(plot.canvas.mapFromScene(view.mapViewToScene(QPointF(10, 0.3))))
    plot.canvas.scene().sigMouseMoved.emit(plot.canvas.mapToScene(place.toPoint()))
    assert f"Larva\xa0{at_work.workspace.result().curves['s_xj'][10, 1]:.4g}" in plot.reading.text()
    turn, viewport = QPointF(0, 240).toPoint(), plot.canvas.viewport()
    QApplication.sendEvent(
        viewport,
        QWheelEvent(
            place,
            viewport.mapToGlobal(place),
            turn,
            turn,
            Qt.NoButton,
            Qt.NoModifier,
            Qt.NoScrollPhase,
            False,
        ),
    )
    assert view.viewRange() != whole
    at_work.click(plot.reset)
    assert view.viewRange() == whole
    at_work.click(life.display.copy_button)
    assert QApplication.clipboard().text().splitlines()[1].split("\t")[:2] == ["0", "1"]


def test_the_switches_reach_every_tab(at_work, cohorts):
    bench = at_work.window.bench
    assert bench.hint.isVisible()
    at_work.pick(bench.eggs, "Hatched")
    at_work.pick(bench.model, "Female")
    expected = result_of(cohorts[0], eggs="hatched", model="female")
    assert values(at_work.workspace.result()) == approximately(values(expected))
    assert "hatched eggs only" in at_work.analysis("table").display.table.toPlainText()


def test_every_view_shows_something(at_work):
    for name in ("Life table", "Consumption", "Projection"):
        tab = at_work.tab(name)
        for chip in tab.charts.chips.values():
            at_work.click(chip)
            assert isinstance(tab.display.content, Figure), tab.display.message.text()
    at_work.workspace.edit_settings("choose the control", relative_to="Diet A")
    compare = at_work.analysis("table")
    for key in filter(VIEWS.__contains__, at_work.window.bench.analyses.applying):
        at_work.analysis(key)
        for first in range(min(compare.first.count(), 4)):
            compare.first.setCurrentIndex(first)
            for second in range(min(max(compare.second.count(), 1), 2)):
                compare.second.setCurrentIndex(second)
                at_work.wait()
                assert compare.display.content, compare.display.message.text()


def test_a_tab_without_its_data_says_what_to_add(user):
    user.menu("Aphid on two plants")
    assert "add a sheet named Prey" in user.tab("Consumption").display.message.text()


def test_the_compare_table_is_copied_as_a_table(at_work):
    compare = at_work.analysis("table")
    at_work.pick(compare.test, "Tukey–Kramer")
    at_work.click(compare.display.copy_button)
    copied = QApplication.clipboard().mimeData()
    assert "<table" in copied.html() and "Tukey–Kramer" in copied.html()
    assert any(
        line.startswith("Net reproductive rate") and line.endswith(" a †")
        for line in copied.text().splitlines()
    )


def test_only_a_changed_treatment_is_resampled_and_never_shows_stale_errors(at_work):
    workspace = at_work.workspace
    untouched, before = workspace.outcomes["Diet B"].result, workspace.result()["R0"]
    data = at_work.tab("Data")
    at_work.click(data.pages.chips["eggs"])
    at_work.type_in_cell(0, 2, "77")
    assert workspace.result()["R0"].value > before.value and workspace.result()["R0"].se is None
    at_work.wait()
    assert workspace.result()["R0"].se > before.se
    assert workspace.outcomes["Diet B"].result is untouched


def test_resampling_can_be_cancelled_resumed_and_closed_upon(at_work):
    status, workspace = at_work.window.status, at_work.workspace
    at_work.window.bench.eggs.setCurrentIndex(1)
    status.cancel.click()
    at_work.wait()
    assert workspace.result()["r"].se is None and "cancelled" in status.doing.text()
    at_work.click(status.resume)
    assert workspace.result()["r"].se > 0
    workspace.edit_settings("change the settings", resamples=1_000_000)
    at_work.qtbot.waitUntil(lambda: workspace.resampling.share > 0, timeout=60_000)
    at_work.answers.append("Don't save")
    assert at_work.window.close() and not at_work.window.busy


def test_settings(at_work):
    at_work.menu("Settings")
    dialog = at_work.dialog(SettingsDialog)
    at_work.pick(dialog.method, "Jackknife")
    for stage in ("Larva", "Pupa"):
        at_work.type(dialog.groups[stage], "Late")
    at_work.click(dialog.accept_button)
    result = at_work.workspace.result()
    assert len(result.resamples["R0"]) == 24
    assert result.value("duration:Late") > result.value("duration:Larva")
    at_work.menu("Undo")
    assert at_work.value("duration:Late") is None


def test_checks_and_published_values(at_work):
    at_work.click(at_work.window.status.checks)
    assert at_work.dialog(ChecksDialog).table.toPlainText().count("passed") == 20
    at_work.dialog(ChecksDialog).reject()
    at_work.menu("Check published values")
    dialog = at_work.dialog(PublishedDialog)
    for name, text in {"N": "84", "females": "23", "F": "1013.4", "R0": "280.8"}.items():  # Mou 2015
        at_work.type(dialog.fields[name], text)
    assert "cannot all be true" in dialog.verdicts.toPlainText() and "N = 83" in dialog.verdicts.toPlainText()


def test_a_figure_is_styled_saved_and_its_style_kept(at_work, tmp_path):
    at_work.click(at_work.window.bench.life.display.export_button)
    dialog = at_work.dialog(FigureDialog)
    at_work.type(dialog.fields.width_mm, "90")
    at_work.type(dialog.fields.dpi, "254")
    at_work.click(dialog.fields.black)
    at_work.click(dialog.for_all)
    at_work.pick(dialog.file_format, "TIFF")
    assert dialog.picture.pixmap().toImage().isGrayscale()
    at_work.click(dialog.copy_button)
    assert QApplication.clipboard().image().width() == 900
    at_work.paths.append(tmp_path / "figure")
    at_work.click(dialog.accept_button)
    assert Image.open(tmp_path / "figure.tiff").width == 900
    assert (tmp_path / "figure numbers.csv").is_file()
    assert at_work.workspace.project.styles.of("k_x").width_mm == 90


def test_an_export_that_cannot_be_written_says_why(at_work, tmp_path):
    at_work.menu("Results workbook", tmp_path / "no such folder" / "results.xlsx")
    assert "Nothing was changed" in at_work.message()


def test_every_input_has_an_accessible_name(at_work):
    at_work.tab("Projection")
    inputs = [
        one
        for kind in (QAbstractSpinBox, QComboBox, QAbstractItemView)
        for one in at_work.window.findChildren(kind)
    ]
    own = [one for one in inputs if not isinstance(one, QHeaderView) and one.window() is at_work.window]
    assert len(own) > 15 and [one for one in own if not one.accessibleName()] == []


def test_one_click_switches_to_the_small_sample_methods(at_work):
    tab = at_work.tab("Life table")
    assert "†" in tab.table.toPlainText()
    at_work.click(tab.remedies.buttons["Use small-sample methods"])
    settings = at_work.workspace.project.settings
    assert (settings.interval, settings.test) == ("small-sample", "permutation")
    assert not tab.remedies.isVisible() and "permutation test" in at_work.window.notice.text.text()
    assert "studentized permutation test" in at_work.analysis("table").display.table.toPlainText()


def test_another_study_begins_at_its_first_analysis(at_work):
    at_work.analysis("bioassay")
    at_work.drop(OTHER_DESIGNS["Fruit fly adults alone"])
    at_work.tab("Analyses")
    assert at_work.window.bench.analyses.key == "table"


def test_a_note_about_several_treatments_is_listed_once(user):
    user.drop(OTHER_DESIGNS["Fruit fly adults alone"])
    listed = user.tab("Data").problems
    (item,) = listed.findItems("Only adults were followed", Qt.MatchFlag.MatchContains, 2)
    assert "Rich diet, Poor diet" in item.text(1)


def test_a_view_with_nothing_to_draw_offers_no_choices_for_drawing(user):
    user.drop(OTHER_DESIGNS["Fruit fly adults alone"])
    for name in ("Consumption", "Projection"):
        tab = user.tab(name)
        assert tab.display.message.isVisible() and not (tab.charts.isVisible() or tab.grouped.isVisible())
