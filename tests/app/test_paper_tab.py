import re
from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QInputDialog, QPushButton

from assays import assay_file, pest_file, predator_file
from exported import word_text
from instar.options.figure_style import Style, Styles
from instar.reporting.figures.description import Figure
from instar.reporting.text import plain
from instar.storage import arranging
from instar_app.dialogs.english_names import EnglishNames
from instar_app.dialogs.entry import Entry
from instar_app.dialogs.paper import ItemDialog, WordsDialog
from papers import is_rounded


def numbers(tab):
    return [tab.list.topLevelItem(row).text(0) for row in range(tab.list.topLevelItemCount())]


def choose(user, number):
    tab = user.tab("Paper")
    user.click_item(tab.list, tab.list.visualItemRect(tab.list.topLevelItem(numbers(tab).index(number))))
    user.wait()
    return tab.display.content


def press(user, parent, text):
    user.click(next(button for button in parent.findChildren(QPushButton) if button.text() == text))


def add(user, entry):
    menu = user.tab("Paper").add_menu
    menu.popup(QPoint(0, 0))
    user.click_menu(menu, next(action for action in menu.actions() if action.text() == entry))


def toggle(user, ticks, key):
    ticks.setCurrentItem(ticks.entries[key])
    user.qtbot.keyClick(ticks, Qt.Key.Key_Space)


def add_what_is_shown(user):
    """Return the number that the notice gives."""
    user.click(user.window.bench.tab.display.paper_button)
    return user.window.notice.text.text().removeprefix("It is now ").removesuffix(" of the paper.")


def answer(user, text):
    dialog = user.dialog(Entry)
    user.type(dialog.field, text, Qt.Key.Key_End)
    user.click(dialog.accept_button)


def twice(user, name):
    user.window.menus.actions[name].trigger()
    user.menu(name)


def essence(content):
    if isinstance(content, Figure):
        return [[repr(series.y.tolist()) for series in panel.series] for panel in content.panels]
    return content.printed()


def test_the_list_is_ordered_ticked_and_mended_by_undo(at_work):
    user, tab = at_work, at_work.tab("Paper")
    suggested = tab.items
    choose(user, "Table 1")
    assert tab.draft.isVisible() and "All values are in Table 1." in tab.draft.text()
    second = choose(user, "Table 2").printed()
    user.click(tab.up)
    assert tab.items[:2] == (suggested[1], suggested[0]) and choose(user, "Table 1").printed() == second
    user.click(tab.in_supplement)
    assert numbers(tab)[:2] == ["Table S1", "Table 1"] and not tab.draft.isVisible()
    user.qtbot.keyClick(tab.list, Qt.Key.Key_Space)
    user.qtbot.waitUntil(lambda: numbers(tab)[0] == "")
    user.click(tab.removing)
    assert tab.items == (suggested[0], *suggested[2:])
    for _ in range(4):
        user.window.toolbar.buttons["Undo"].click()
    user.wait()
    assert tab.items == suggested and user.workspace.project.paper.items is None


def test_a_table_of_ones_own_follows_new_names_and_is_kept(at_work, cohorts, tmp_path):
    user, tab = at_work, at_work.tab("Paper")
    add(user, "A table of my own…")
    dialog = user.dialog(ItemDialog)
    user.click(dialog.accept_button)
    assert dialog.isVisible()  # for no row is ticked
    toggle(user, dialog.keys, next(key for key in dialog.keys.entries if key.endswith(":Larva")))
    toggle(user, dialog.treatments, "Diet B")
    user.type(dialog.title, "<b> $x$ {a} *r*")
    user.click(dialog.accept_button)
    table = choose(user, "Table 4")
    assert "<b> $x$ {a} r." in tab.display.table.toPlainText()
    # By hand: the mean days of the larvae that became pupae.
    days = [one.durations[1] for one in cohorts[0].individuals if one.durations[2]]
    _, count, cell = table.printed()[-1]
    assert int(count) == len(days) and is_rounded(cell.split()[0], sum(days) / len(days))

    user.menu("Rename the treatment")
    answer(user, "<b>Bean")
    cells = user.tab("Data").cells
    cells.setCurrentIndex(cells.model().index(0, 3))
    user.menu("Rename the stage")
    answer(user, "Grub")
    renamed = choose(user, "Table 4").printed()
    assert (renamed[0][1], renamed[-1][:2]) == ("<b>Bean", ["Grub duration (d)", count])
    assert "Grub duration was" in tab.draft.text()
    twice(user, "Undo")
    assert choose(user, "Table 4").printed() == table.printed()
    twice(user, "Redo")

    items = tab.items
    user.menu("Save project as", tmp_path / "study.instar")
    user.menu("Close")
    user.menu("Open", tmp_path / "study.instar")
    assert choose(user, "Table 4").printed() == renamed and tab.items == items
    assert not user.workspace.unsaved


def test_a_projection_follows_the_name_of_its_scenario(at_work, monkeypatch):
    user, projection = at_work, at_work.tab("Projection")
    projection.duplicate.trigger()
    user.wait()
    shown, old = essence(projection.display.content), projection.scenarios.currentText()
    number = add_what_is_shown(user)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Spring {a}", True))
    projection.rename.trigger()
    assert essence(choose(user, number)) == shown
    assert {item.scenario for item in user.window.bench.paper.items} == {"", "Spring {a}"}
    user.menu("Undo")
    assert {item.scenario for item in user.window.bench.paper.items} == {"", old}


def test_each_tab_adds_what_it_shows_and_only_once(at_work):
    user, bench, shown = at_work, at_work.window.bench, {}
    for page in (bench.life, bench.consumption, "table", "rearing"):
        if isinstance(page, str):
            page = user.analysis(page)
        else:
            user.menu(bench.tabs.tabText(bench.tabs.indexOf(page)))
        content = page.display.content
        number = add_what_is_shown(user)
        assert number not in shown and add_what_is_shown(user) == number
        shown[number] = essence(content)
    user.click(user.window.notice.action)
    assert bench.tab is bench.paper
    assert {number: essence(choose(user, number)) for number in shown} == shown


def test_the_predator_page_adds_its_table(user, tmp_path):
    user.drop(predator_file(tmp_path))
    user.workspace.edit_settings("change the settings", resamples=0)
    user.paths.append(pest_file(tmp_path))
    user.window.menus.actions["Add another file"].trigger()
    user.confirm()
    page = user.analysis("predator")
    user.click(page.shown.chips["table"])
    shown = page.display.content.printed()
    assert choose(user, add_what_is_shown(user)).printed() == shown


def test_a_bioassay_gets_its_words_and_is_exported_from_the_toolbar(user, tmp_path):
    export = user.window.toolbar.buttons["For the paper"]
    assert not export.isEnabled()
    user.drop(assay_file(tmp_path))
    shown = essence(user.window.bench.tab.display.content)
    assert essence(choose(user, add_what_is_shown(user))) == shown
    press(user, user.window.bench.paper, "Species and conditions…")
    dialog = user.dialog(WordsDialog)
    user.type(dialog.species, "Myzus persicae")
    user.pick(dialog.figure_format, "SVG")
    user.click(dialog.accept_button)
    choose(user, "Figure 1")
    user.click(user.window.bench.paper.removing)
    assert plain(choose(user, "Table 1").title).startswith("Myzus persicae. ")

    (folder := tmp_path / "paper").mkdir()
    user.paths.append(folder)
    user.click(export)
    assert "Table 1. Myzus persicae. " in word_text((folder / "manuscript.docx").read_bytes())
    assert not list(folder.glob("Figure*")) and (folder / "deposit" / "repeat.py").is_file()
    assert user.workspace.project.paper.figure_format == "svg"


def test_chinese_names_get_english_ones_before_the_export_and_no_number_changes(at_work, tmp_path):
    project = arranging.stage_renamed(
        arranging.renamed(at_work.workspace.project, "Diet A", "对照"), "Egg", "卵期"
    )
    at_work.workspace.rearrange("rename", replace(project, styles=Styles(Style(dpi=50))))
    at_work.wait()
    before = at_work.workspace.analysis["对照"]["r"]
    at_work.click(at_work.window.toolbar.buttons["For the paper"])
    dialog = at_work.dialog(EnglishNames)
    assert dialog.stages["卵期"].text() == "Egg"
    at_work.type(dialog.treatments["对照"], "Control")
    at_work.paths.append(tmp_path / "paper")
    at_work.click(dialog.accept_button)
    assert not re.search("[\u4e00-\u9fff]", word_text((tmp_path / "paper" / "manuscript.docx").read_bytes()))
    assert at_work.workspace.analysis["Control"]["r"] == before


def test_a_female_figure_stays_one_and_a_table_can_show_both_methods(at_work):
    bench = at_work.window.bench
    life = at_work.tab("Life table")
    at_work.pick(bench.model, "Female")
    at_work.click(life.display.paper_button)
    at_work.pick(bench.model, "Two-sex")
    assert "female age-specific table" in plain(choose(at_work, "Figure 6").caption)
    choose(at_work, "Table 2")
    at_work.click(bench.paper.editing)
    dialog = at_work.dialog(ItemDialog)
    at_work.pick(dialog.way, "Jackknife and bootstrap")
    at_work.click(dialog.accept_button)
    assert [row[1] for row in choose(at_work, "Table 2").printed()[:3]] == [
        "Analysis",
        "Jackknife",
        "Bootstrap",
    ]
