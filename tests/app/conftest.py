import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

import lab_sheets as lab
from cohorts import random_cohort
from instar_app.dialogs.import_form.dialog import ImportForm
from instar_app.launch import Application
from instar_app.window.main import MainWindow

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture(scope="session", autouse=True)
def _home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INSTAR_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session")
def qapp(_home):
    return QApplication.instance() or Application()


class User:
    """Works the window by its controls. Only the system's file dialogs and questions are stood in for."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.window = qtbot, MainWindow()
        self.workspace = self.window.workspace
        self.paths, self.answers = [], []  # what they will pick in the next file dialogs and questions
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(self.paths.pop(0))], ""))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(self.paths.pop(0)), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(self.paths.pop(0)))
        monkeypatch.setattr(QMessageBox, "exec", lambda box: self._answer(box))
        self.window.show()
        self.window.resize(1366, 768)
        qtbot.waitExposed(self.window)

    def _answer(self, box):
        answer = self.answers.pop(0)
        next(button for button in box.buttons() if button.text() == answer).click()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.window.busy, timeout=120_000)

    def menu(self, name, *paths):
        self.paths += paths
        action = self.window.menus.actions[name]
        assert action.isEnabled()
        action.trigger()
        self.wait()

    def drop(self, *paths, confirms=True):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(path) for path in paths])
        for kind, place in ((QDragEnterEvent, QPoint(9, 9)), (QDropEvent, QPointF(9, 9))):
            QApplication.sendEvent(self.window, kind(place, Qt.DropAction.CopyAction, content, LEFT, NO_KEY))
        self.wait()
        if confirms:
            self.confirm()

    def confirm(self, waits=True):
        """Say yes to the import form, if it has come up."""
        self.qtbot.waitUntil(lambda: not self.window.opener.job.running, timeout=120_000)
        for form in self.window.findChildren(ImportForm):
            if form.isVisible():
                self.qtbot.keyClick(form, Qt.Key.Key_Return)
        if waits:
            self.wait()

    def tab(self, name):
        self.menu(name)
        return self.window.bench.tab

    def analysis(self, key):
        """Click an entry in the list of the Analyses tab, and return its page."""
        self.menu("Analyses")
        analyses = self.window.bench.analyses
        analyses.list.scrollToItem(analyses.items[key])
        self.click_item(analyses.list, analyses.list.visualItemRect(analyses.items[key]))
        self.wait()
        assert analyses.key == key
        return analyses.page

    def click(self, widget):
        QApplication.processEvents()  # so that it has its place
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(widget, LEFT, pos=QPointF(8, widget.height() / 2).toPoint())
        self.wait()

    def click_item(self, view, rectangle):
        self.qtbot.mouseClick(view.viewport(), LEFT, pos=rectangle.center())

    def click_menu(self, menu, action):
        self.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.wait()

    def pick(self, choice, text):
        assert choice.isEnabled() and choice.findText(text) >= 0
        choice.setCurrentIndex(choice.findText(text))
        self.wait()

    def type(self, field, text, then=Qt.Key.Key_Tab):
        field.setFocus()
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.qtbot.keyClick(field, then)
        if hasattr(field, "interpretText"):  # with no display, a field may never have had the focus to lose
            field.interpretText()
        self.wait()

    def type_in_cell(self, row, column, text):
        """Does not wait for the standard errors that follow."""
        cells = self.window.bench.data.cells
        cells.setCurrentIndex(cells.model().index(row, column))
        self.qtbot.keyClick(cells, Qt.Key.Key_F2)
        editor = cells.indexWidget(cells.currentIndex())
        editor.selectAll()
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    def dialog(self, kind):
        (dialog,) = (one for one in self.window.findChildren(kind) if one.isVisible())
        return dialog

    def message(self):
        box = self.dialog(QMessageBox)
        text = box.text()
        box.accept()
        return text

    def value(self, key):
        return self.workspace.result().value(key)


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    monkeypatch.setenv("INSTAR_HOME", str(tmp_path / "home"))
    user = User(qtbot, monkeypatch)
    yield user
    assert not user.paths and not user.answers
    user.workspace.history.setClean()
    user.window.close()
    user.window.deleteLater()


@pytest.fixture
def cohorts():
    return random_cohort(1, name="A"), random_cohort(2, fertility=20, name="B")


@pytest.fixture
def study_file(tmp_path, cohorts):
    sheets = {}
    for cohort in cohorts:
        name = f"Diet {cohort.name}"
        sheets[name] = lab.durations(cohort)
        sheets |= {f"{kind} {name}": lab.wide(cohort, kind.lower()) for kind in ("Eggs", "Hatched", "Prey")}
    return lab.write_workbook(tmp_path / "study.xlsx", sheets)


@pytest.fixture
def at_work(user, study_file):
    """A user who has opened two treatments, and asked for few resamples so that tests are quick."""
    user.window.opener.open_paths([study_file])
    user.confirm(waits=False)
    user.qtbot.waitUntil(lambda: bool(user.workspace.outcomes), timeout=60_000)
    user.workspace.edit_settings("change the settings", resamples=500)
    user.workspace.history.clear()
    user.wait()
    return user
