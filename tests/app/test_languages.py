"""The catalogues are whole, the window marks all its texts, and no file depends on the language."""

import gettext
import os
import re
import subprocess
import sys
from pathlib import Path

import polib
import pytest

import lab_sheets as lab
import update_catalogues
from instar.messages import in_language, in_turn, say, say_counted
from instar.problems import Problem, listed
from instar.reporting.paper.exporting import export_paper
from instar.reporting.text import plain
from instar.storage.opening import open_files
from instar.storage.project import open_project, project_bytes, save_project
from instar_app import language
from instar_app.dialogs.language import LanguageDialog
from instar_app.dialogs.manual import Manual, anchor_of
from instar_app.model import preferences
from instar_app.tabs.analyses import PAGES
from instar_resources import CATALOGUES, MANUAL


@pytest.fixture
def in_chinese():
    language.use("zh_CN")
    yield
    language.use(language.ENGLISH)


@pytest.mark.parametrize("path", sorted(CATALOGUES.glob("*.po")), ids=lambda path: path.stem)
def test_every_text_is_translated_with_the_same_fields(path):
    """If this fails, run resources/update_catalogues.py, and translate the new entries."""
    assert list(update_catalogues.faults_of(polib.pofile(str(path)))) == []


def test_a_missing_text_and_a_changed_field_are_found():
    catalogue = polib.pofile(str(CATALOGUES / "zh_CN.po"))
    catalogue.remove(catalogue.find("Life table"))
    catalogue.find("cell {cell}").msgstr = "{sell}"
    expected = {"Not translated: Life table", "The fields differ: cell {cell}"}
    assert set(update_catalogues.faults_of(catalogue)) == expected


def test_in_a_language_of_long_words_nothing_is_unmarked_clipped_or_nameless():
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONIOENCODING": "utf-8"}
    tour = Path(__file__).parents[1] / "language_tour.py"
    done = subprocess.run([sys.executable, tour], env=environment, capture_output=True, encoding="utf-8")
    assert (done.stdout.strip(), done.returncode) == ("", 0), done.stderr


def test_messages_inside_messages_are_translated_and_a_users_words_are_not(in_chinese):
    problem = Problem("error", say("More died than were treated."), sheet="Life table", cell="C7")
    shown = language.translated(str(problem))
    assert shown.startswith("Life table，单元格") and not re.search("died|cell", shown)
    assert str(problem) == "Life table, cell C7: More died than were treated."
    text = in_turn((say_counted("{count} egg", "{count} eggs", 1), "", "{mine}"))
    assert in_language(text, gettext.NullTranslations()) == "1 egg {mine}"


@pytest.mark.parametrize(
    ("wishes", "code"),
    [(["zh-Hans-CN"], "zh_CN"), (["fa-IR", "zh"], "zh_CN"), (["en-GB", "zh-CN"], "en"), (["fa"], "en")],
)
def test_the_window_follows_the_first_language_of_the_system_that_it_has(wishes, code):
    assert language.best_of(wishes) == code


def test_the_language_can_be_chosen(user):
    user.menu("Language")
    dialog = user.dialog(LanguageDialog)
    user.pick(dialog.language, dialog.language.itemText(2))
    user.click(dialog.accept_button)
    assert preferences.language() == "zh_CN"


def test_saved_and_exported_files_have_no_chinese(in_chinese, at_work, tmp_path):
    import docx

    at_work.tab("Projection").new.trigger()
    at_work.click(at_work.analysis("table").display.paper_button)
    assert "论文" in at_work.window.notice.text.text()
    project = at_work.workspace.project
    export_paper(project, at_work.workspace.contents()(lambda _: None), tmp_path / "paper")
    text = docx.Document(tmp_path / "paper" / "manuscript.docx").element.xml
    assert not re.search("[\u4e00-\u9fff]", text + project_bytes(project).decode("unicode_escape"))


def test_in_chinese_the_answer_save_saves_the_work(in_chinese, at_work, tmp_path):
    at_work.window.bench.eggs.setCurrentIndex(1)
    at_work.answers.append(language.tr("Save"))
    at_work.menu("Close", tmp_path / "kept.instar")
    assert open_project(tmp_path / "kept.instar").settings.eggs == "hatched"


def test_what_the_import_said_is_still_translated_after_saving_and_opening(in_chinese, tmp_path):
    rows = [["ID", "Egg", "Larva", "Adult", None, None], *([n, 2, 3, 4, None, None] for n in range(1, 9))]
    project = open_files([lab.write_csv(tmp_path / "a.csv", [*rows, [], [None] * 8 + [7]])])
    save_project(project, tmp_path / "a.instar")
    before, after = (
        [*map(str, data.problems), *data.reading]
        for data in (project.data, open_project(tmp_path / "a.instar").data)
    )
    assert after == before and len(after) > 1
    assert list(map(language.translated, after)) == list(map(language.translated, before))
    assert all(re.search("[\u4e00-\u9fff]", language.translated(text)) for text in after)


def test_chinese_has_its_own_punctuation_between_sentences_and_names(in_chinese):
    sentence = say("More died than were treated.")
    assert language.translated(in_turn((sentence, sentence))) == 2 * language.translated(sentence)
    assert language.translated(listed(["Egg", "L1"])) == "Egg、L1"


def test_help_opens_the_page_of_the_view(at_work):
    at_work.analysis("survival")
    at_work.click(at_work.window.toolbar.buttons["Help with this view"])
    manual = at_work.dialog(Manual)
    at_work.qtbot.waitUntil(lambda: manual.page.verticalScrollBar().value() > 0)
    assert "Kaplan" in manual.page.toPlainText()
    for link in {page.manual for page in PAGES.values()} | {
        tab.manual for tab in at_work.window.bench.all_tabs
    }:
        file, _, anchor = link.partition("#")
        headings = re.findall("^#+ (.*)", (MANUAL / file).read_text("utf-8"), re.MULTILINE)
        assert not anchor or anchor in map(anchor_of, headings)


def test_help_finds_the_same_section_in_the_translated_tutorial(in_chinese, at_work):
    manual = Manual(at_work.window, "tutorial.md#5-project")
    manual.show()
    at_work.qtbot.waitUntil(lambda: manual.page.verticalScrollBar().value() > 0)
    assert "预测种群" in manual.page.toPlainText()


def test_the_cautions_of_a_table_are_repeated_in_the_language_of_the_window(in_chinese, at_work):
    view = at_work.window.bench.life.table
    at_work.tab("Life table")
    caution = next(text for text in view.table.cautions if "GRR" in text)
    assert caution in view.toPlainText() and language.translated(caution) in view.toPlainText()
    assert not re.search("[\u4e00-\u9fff]", plain(view.table.footnote))
