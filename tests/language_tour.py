"""Open every view and dialog in a made-up language, and print what was not translated or does not fit.

That language puts each text in ⟦brackets⟧ and makes it longer. It is chosen before the window's modules
load, so this runs in a process of its own:  python tests/language_tour.py [FOLDER [LANGUAGE]]
With a folder, it also saves a picture of each view there, at 1366×768.
"""

import gettext
import os
import re
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QAction, QTextDocumentFragment
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QDialog,
    QGroupBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QScrollBar,
    QTabBar,
    QTextEdit,
    QTreeWidget,
    QWidget,
)

import assays
import studies
from cohorts import random_cohort
from instar_app import language
from instar_resources import EXAMPLES, FURTHER_EXAMPLES, OTHER_DESIGNS, RUNNING_EXAMPLE

DIALOGS = (
    *("Settings", "Rows of the tables", "Checks", "Check published values", "Everything", "Factors"),
    *("Import form", "A finished study to type in", "A rearing to follow, day by day", "About Instar"),
    *("Add a treatment", "Add a measurement", "Figure", "Species and conditions", "Language"),
)
LOG_DIALOGS = ("Add insects", "How the log is kept", "Print a check sheet", "End the experiment")
CONTROLS = (QAbstractButton, QComboBox, QAbstractSpinBox, QLineEdit, QAbstractItemView, QTextEdit)
# Names that are the same in every language.
NAMES = """Instar English Enter Delete Ctrl Shift Mon Tue Wed Thu Fri Sat Sun Mar Sex Treatment
GRR APOP TPOP log Chi and Liu Scroll Left Right PDF SVG EPS PNG TIFF dpi"""


class LongWords(gettext.NullTranslations):
    def gettext(self, message):
        if "MMM" in message or not message.strip(",;: "):  # a date's pattern, or punctuation
            return message
        return f"⟦{message}{'~' * min(len(message) // 5, 8)}⟧"

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)


def texts_of(widget):
    yield from (widget.toolTip(), widget.accessibleName(), widget.windowTitle() if widget.isWindow() else "")
    if isinstance(widget, QLabel | QAbstractButton):
        yield widget.text()
    elif isinstance(widget, QGroupBox):
        yield widget.title()
    elif isinstance(widget, QLineEdit):
        yield widget.placeholderText()
    elif isinstance(widget, QComboBox) and not widget.isEditable() and "⟦Font" not in widget.accessibleName():
        yield from map(widget.itemText, range(widget.count()))
    elif isinstance(widget, QTabBar):
        yield from map(widget.tabText, range(widget.count()))
    elif isinstance(widget, QTreeWidget):
        for item in widget.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive):
            yield from map(item.text, range(widget.columnCount()))


def is_for_the_paper(widget):
    """Tables and figures, with their legends and captions, stay in English for the journals."""
    parent = widget.parentWidget()
    return (
        widget.property("is_for_the_paper")
        or type(parent).__name__ == "Legend"
        or "the method of" in str(widget.property("text"))
    )


class Tour:
    def __init__(self, pictures):
        from instar_app.window.main import MainWindow

        self.window, self.pictures, self.faults, self.own_words = (
            MainWindow(),
            pictures,
            {},
            set(NAMES.lower().split()),
        )
        self.window.show()
        self.window.showNormal()
        self.window.resize(1366, 768)

    def settle(self):
        while True:
            loop = QEventLoop()
            QTimer.singleShot(25, loop.quit)
            loop.exec()
            if not self.window.busy:
                return

    def check_text(self, text, where):
        left = QTextDocumentFragment.fromHtml(text).toPlainText() if text.startswith("<") else text
        while (shorter := re.sub("⟦[^⟦⟧]*⟧", " ", left)) != left:
            left = shorter
        if set(re.findall("[a-z]{3,}", left.lower())) - self.own_words:
            self.faults.setdefault(f"not translated: {left.strip()[:90]}", where)

    def has_a_key(self, widget):
        """Arrow keys reach the buttons of a group. The log's buttons, and Add, have keys of their own."""
        bench = self.window.bench
        return isinstance(widget, QAbstractButton) and (
            widget.group() or bench.log.isAncestorOf(widget) or widget is bench.data.add
        )

    def look(self, where, top=None):
        self.settle()
        top = top or self.window
        if self.pictures:
            for _ in range(3):  # a plot lays itself out again after its first painting
                self.settle()
            top.grab().save(str(self.pictures / f"{where}.png"))
        if top.width() > 1366 or top.height() > 768:
            self.faults.setdefault(f"larger than the screen: {top.width()} × {top.height()}", where)
        for widget in (top, *filter(QWidget.isVisible, top.findChildren(QWidget))):
            for text in () if is_for_the_paper(widget) else texts_of(widget):
                self.check_text(text, where)
            is_part = isinstance(widget.parent(), (*CONTROLS, QTabBar)) or isinstance(
                widget, QHeaderView | QScrollBar
            )
            if isinstance(widget, CONTROLS) and not is_part:
                name = widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())
                if not name:
                    self.faults.setdefault(f"no name for a screen reader: {type(widget).__name__}", where)
                if not widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not self.has_a_key(widget):
                    self.faults.setdefault(f"out of the keyboard's reach: {name}", where)
                is_worded = isinstance(widget, QAbstractButton) and "⟦" in widget.text()
                if is_worded and widget.width() < widget.sizeHint().width() - 8:
                    self.faults.setdefault(f"clipped: {name}", where)

    def dialogs(self, names):
        for name in names:
            self.window.menus.actions[name].trigger()
            self.settle()
            for dialog in filter(QDialog.isVisible, self.window.findChildren(QDialog)):
                self.look(f"dialog {name}", dialog)
                dialog.reject()

    def open(self, *paths, resamples=200):
        window = self.window
        window.workspace.history.setClean()
        window.opener.open_paths(paths)
        while window.opener.job.running:
            QEventLoop().processEvents()
        for dialog in filter(QDialog.isVisible, window.findChildren(QDialog)):
            dialog.accept()
        window.workspace.edit_settings("", resamples=resamples)
        self.settle()
        data = window.workspace.project.data
        names = (
            *(path.name for path in paths),
            "Individuals Eggs Hatched Prey Adults Group About (from emergence) Bioassay",
            "Female Male Adult Preadult",
            *(
                f"{treatment.name} {treatment.stages} {treatment.factors} {list(treatment.measures)}"
                for treatment in data.treatments
            ),
            *(row.treatment for row in data.doses),
            *(scenario.name for scenario in window.workspace.scenarios),
        )
        self.own_words |= set(re.findall("[a-z]{3,}", " ".join(names).lower()))

    def views(self, path, is_thorough):
        self.open(path)
        bench, name = self.window.bench, path.stem.partition(" (")[0]
        for index in filter(bench.tabs.isTabVisible, range(bench.tabs.count())):
            self.window.show_tab(index)
            self.look(f"{name} tab {index}")
        for key in bench.analyses.items if is_thorough else ():
            bench.show_analysis(key)
            self.look(f"{name} {key}")

    def further_views(self, folder):
        """Open the views that no example fills."""
        bench = self.window.bench
        for paths, keys in (
            (
                [studies.factorial(folder, ("Bean",), (10, 15, 20, 25, 30, 35), best=28)],
                ("thermal curves", "ratios", "contributions"),
            ),
            ([studies.parasitoid(folder, random_cohort(1, 40))], ("kinds",)),
            ([assays.predator_file(folder), assays.pest_file(folder)], ("predator",)),
        ):
            self.open(*paths)
            self.window.workspace.edit_settings("", relative_to=self.window.workspace.selected)
            for key in keys:
                bench.show_analysis(key)
                self.look(f"further {key}")
                if key not in bench.analyses.applying:
                    self.faults.setdefault("the study does not fill this view", key)

    def run(self, folder):
        self.look("welcome")
        self.views(next(iter(FURTHER_EXAMPLES.values())), True)
        self.views(next(iter(EXAMPLES.values())), True)
        self.window.show_tab(1)
        self.dialogs(DIALOGS)
        self.window.menus.actions["Paper"].trigger()
        self.window.bench.paper.edit()
        self.dialogs(["Paper"])
        self.further_views(folder)
        for path in list(OTHER_DESIGNS.values())[:4]:
            self.views(path, False)
        self.views(RUNNING_EXAMPLE, False)
        for page in ("hatch", "status"):
            self.window.bench.show_log(page)
            self.look(f"log {page}")
        self.dialogs(LOG_DIALOGS)
        for action in self.window.menuBar().findChildren(QAction):
            self.check_text(action.text(), "menus")


def main(folder="", code=""):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["INSTAR_HOME"] = home
        language.use(code or "long", None if code else LongWords())
        from instar_app.launch import Application

        application, tour = Application(), Tour(folder and Path(folder))
        sys.excepthook = lambda kind, error, trace: (
            sys.__excepthook__(kind, error, trace),
            tour.faults.setdefault(repr(error), "a slot"),
        )
        tour.run(Path(home))
        tour.window.workspace.history.setClean()
        tour.window.close()
        application.processEvents()
    faults = [
        f"{where}: {fault}"
        for fault, where in tour.faults.items()
        if not (code and "not translated" in fault)
    ]
    print("\n".join(faults))
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
