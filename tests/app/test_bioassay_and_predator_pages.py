"""The pages of a bioassay, and of a predator against a pest. `assays` works out the right values."""

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from assays import LAB, assay_file, lc50_by_hand, pest_file, predator_file
from exported import word_text
from instar.reporting.figures.description import Figure


def type_row(user, page, row, texts, first=0):
    page.cells.go_to(row, first)
    for text in texts:
        user.qtbot.keyClick(page.cells, Qt.Key.Key_F2)
        editor = page.cells.indexWidget(page.cells.currentIndex())
        editor.selectAll()
        user.qtbot.keyClicks(editor, str(text))
        user.qtbot.keyClick(editor, Qt.Key.Key_Tab)
        QApplication.processEvents()
    user.wait()


def lc50s(page):
    return {name: rest[:3] for name, percent, *rest in page.display.content.data if percent == 50}


def cells_of(path):
    return [cell for page in load_workbook(path) for row in page.values for cell in row]


def save_and_reopen(user, path):
    user.menu("Save project as", path)
    user.menu("Close")
    user.menu("Open", path)


def add_file(user, path):
    user.paths.append(path)
    user.window.menus.actions["Add another file"].trigger()
    user.confirm()


def test_a_bioassay_stands_alone_from_its_file_to_its_exports(user, tmp_path):
    user.drop(assay_file(tmp_path))
    page = user.window.bench.tab
    assert page is user.window.bench.analyses.bioassay and not user.window.bench.treatments.isVisible()
    assert lc50s(page)["Lab"] == pytest.approx(lc50_by_hand())

    user.click(page.shown.chips["figure"])
    assert isinstance(page.display.content, Figure) and page.display.export_button.isEnabled()
    user.click(page.shown.chips["ratios"])
    assert lc50_ratio(page) == ("Field", "Lab", pytest.approx(5))
    user.pick(page.reference, "Relative to Field")
    assert lc50_ratio(page) == ("Lab", "Field", pytest.approx(1 / 5))

    user.menu("Results workbook", tmp_path / "results.xlsx")
    assert pytest.approx(lc50_by_hand()[1]) in cells_of(tmp_path / "results.xlsx")
    user.menu("Full report for Word", tmp_path / "report.docx")
    report = word_text((tmp_path / "report.docx").read_bytes())
    assert "Fieller" in report and "to those of Field" in report and "Euler" not in report


def lc50_ratio(page):
    name, reference, _, ratio, *_ = page.display.content.data[1]
    return name, reference, ratio


def test_a_bioassay_is_typed_in_mended_by_undo_and_reopened(user, tmp_path):
    user.menu("A bioassay to type in")
    page = user.window.bench.tab
    type_row(user, page, 0, LAB[0])
    assert "three doses" in page.display.message.text()
    for row, (_, *numbers) in enumerate(LAB[1:], 1):
        type_row(user, page, row, numbers, 1)  # the name comes from the row above
    assert lc50s(page) == {"Lab": pytest.approx(lc50_by_hand())}

    type_row(user, page, 3, [80], 3)
    assert page.display.content is None and "More died" in page.display.message.text()
    user.menu("Undo")
    assert lc50s(page) == {"Lab": pytest.approx(lc50_by_hand())}

    user.pick(page.options.fields["link"], "Logit")
    before = page.display.content.printed()
    save_and_reopen(user, tmp_path / "assay.instar")
    page = user.window.bench.tab
    assert page.display.content.printed() == before and "logit" in page.display.table.toPlainText()
    assert not user.workspace.unsaved


def test_a_bioassay_joins_a_life_table_and_undo_takes_it_away(user, tmp_path):
    user.drop(pest_file(tmp_path))
    rate = user.value("r")
    add_file(user, assay_file(tmp_path))
    assert lc50s(user.analysis("bioassay"))["Lab"] == pytest.approx(lc50_by_hand())
    assert user.value("r") == rate
    user.menu("Undo")
    assert "bioassay" not in user.window.bench.analyses.applying


def test_a_predator_is_set_against_a_pest_and_kept(user, tmp_path):
    user.drop(predator_file(tmp_path))
    user.menu("Analyses")
    assert "predator" not in user.window.bench.analyses.applying
    add_file(user, pest_file(tmp_path))
    page = user.analysis("predator")
    assert (page.predator.key, page.pest.key) == ("Beetle", "Mite")
    assert isinstance(page.display.content, Figure)
    user.click(page.shown.chips["table"])

    def result(name):
        return next(values for own, *values in page.display.content.data if own.startswith(name))

    # Ten eggs of each. The beetles emerge on day 2 and can eat 30 a day, so they take all ten mites.
    # Left alone, the mites grow 2.5-fold every 7 days, which is 8 times by day 60.
    assert result("Prey killed") == pytest.approx([0, 10])
    assert result("Pests on day 60") == pytest.approx([10 * 2.5**8, 0])
    assert "the most that the predator could do" in page.display.table.toPlainText()

    page.parts.setCurrentIndex(2)
    user.type(page.rate, "0.001")
    alone, hunted = result("Pests on day 60")
    assert 0 < hunted < alone and "upper bound" not in page.display.table.toPlainText()

    user.menu("Results workbook", tmp_path / "results.xlsx")
    assert pytest.approx(hunted) in cells_of(tmp_path / "results.xlsx")
    save_and_reopen(user, tmp_path / "control.instar")
    page = user.analysis("predator")
    user.click(page.shown.chips["table"])
    assert result("Pests on day 60") == [alone, hunted]

    page.parts.setCurrentIndex(2)
    for box in page.stages.values():
        user.click(box)
    assert "No stage of the pest is attacked" in page.display.message.text()
    user.menu("Undo")
    assert result("Pests on day 60")[0] == alone
