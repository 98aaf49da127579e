"""`instar self-test DIR`: drive the real window through everything that a bundle could have left out."""

import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox, QWidget

from instar.options.export import ExportOptions
from instar.options.figure_style import FORMATS, Style, Styles
from instar.projection.planner import plan_releases
from instar.reporting.export import export_all
from instar.reporting.paper.exporting import export_paper
from instar.storage.project import open_project, save_project
from instar.worker_processes import WorkerPool
from instar.writing.files import cannot_write, write_file
from instar_app import language
from instar_app.dialogs.figure import FigureDialog
from instar_app.dialogs.import_form.dialog import ImportForm
from instar_app.dialogs.manual import Manual
from instar_app.dialogs.new_study import NewStudy
from instar_app.launch import Application, standard_translations
from instar_app.window.main import MainWindow
from instar_resources import EXAMPLES, FURTHER_EXAMPLES, LEGACY_SAMPLE

_PATIENCE_S = 600


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise RuntimeError(fault)


class _Trial:
    def __init__(self, folder: Path) -> None:
        self._folder, self._faults = folder, list[BaseException]()
        sys.excepthook = lambda _kind, error, _trace: self._faults.append(error)
        self.window = MainWindow()
        self._workspace = self.window.workspace

    def _settle(self) -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while True:
            loop = QEventLoop()
            QTimer.singleShot(30, loop.quit)
            loop.exec()
            if self._faults:
                raise self._faults[0]
            box = QApplication.activeModalWidget()
            _require(not isinstance(box, QMessageBox), box.text() if isinstance(box, QMessageBox) else "")
            _require(time.monotonic() < deadline, "The window is still busy.")
            if not self.window.busy:
                return

    def steps(self) -> Iterator[tuple[str, Callable[[], None]]]:
        yield "open the window", self._show
        yield "read a legacy spreadsheet", lambda: self._open(LEGACY_SAMPLE)
        yield "run the further analyses", self._visit_analyses
        yield "load an example and resample it", lambda: self._open(next(iter(EXAMPLES.values())))
        yield "visit every tab", self._visit_tabs
        yield "run Tukey–Kramer and the planner", self._use_scipy
        yield "open the previews and the manual", self._open_dialogs
        yield "load the translations", self._load_translations
        yield "start a helper process", self._use_helper
        yield "write every export format", self._export
        yield "export for the paper", self._export_paper
        yield "save and reopen a project", self._save

    def _photograph(self, widget: QWidget, title: str) -> None:
        path = self._folder / f"{title.lower().replace(' ', '-')}.png"
        _require(widget.grab().save(str(path)), f"{path.name} was not written.")

    def _show(self) -> None:
        self.window.show()
        self._settle()
        _require(not self.window.windowIcon().pixmap(32).isNull(), "The icon is missing.")

    def _open(self, path: Path) -> None:
        self.window.opener.open_example(path)
        self._settle()
        for form in self.window.findChildren(ImportForm):
            form.accept()
            self._settle()
        _require(self._workspace.title == path.stem, f"{path.name} did not open.")
        _require(
            all(result["r"].se for result in self._workspace.together().treatments),
            "r has no standard error.",
        )
        _require(
            all(check.holds for outcome in self._workspace.ticked for check in outcome.checks),
            "An identity fails.",
        )

    def _visit_tabs(self) -> None:
        bench = self.window.bench
        for index in range(bench.tabs.indexOf(bench.paper) + 1):
            self.window.show_tab(index)
            self._settle()
            tab, title = bench.tab, bench.tabs.tabText(index)
            _require(tab.display.content, f"{title} shows nothing: {tab.display.message.text()}")
            self._photograph(self.window, title)

    def _visit_analyses(self) -> None:
        self._open(next(iter(FURTHER_EXAMPLES.values())))
        bench = self.window.bench
        for key in ("survival", "effects", "size", "rearing", "bioassay"):
            bench.show_analysis(key)
            self._settle()
            _require(bench.tab.display.content, f"{key} shows nothing: {bench.tab.display.message.text()}")
        self._photograph(self.window, "bioassay")
        bench.show_analysis("table")

    def _use_scipy(self) -> None:
        self._workspace.edit_settings("change the test", test="tukey")
        self._settle()
        _require(self.window.bench.analyses.compare.display.content, "Tukey–Kramer gave no table.")
        scenario = self._workspace.scenarios[0]
        plan = plan_releases(
            self._workspace.result(),
            scenario,
            stage=scenario.releases[0].stage,
            age=0,
            period=(20, 50),
            count=2,
            number=10,
        )
        _require(plan.lowest > plan.lowest_before, "The planner found no gain.")

    def _load_translations(self) -> None:
        _require(len(language.available()) > 1, "The catalogues are missing.")
        for code in language.available()[1:]:
            _require(not standard_translations(self.window, code).isEmpty(), f"Qt has no texts in {code}.")
            language.use(code)
            is_translated = language.tr("Life table") != "Life table"
            language.use(language.ENGLISH)
            _require(is_translated, f"The catalogue of {code} is empty.")

    def _use_helper(self) -> None:
        with WorkerPool([os.getpid], 1) as workers:
            _require(workers.result(0, lambda: None, helping=False) != os.getpid(), "No helper started.")

    def _open_dialogs(self) -> None:
        self.window.show_tab(1)
        self._settle()
        shows: dict[str, tuple[str, type[QDialog], Callable[[Any], object]]] = {
            "figure": ("Figure", FigureDialog, lambda dialog: not dialog.picture.pixmap().isNull()),
            "import": ("Import form", ImportForm, lambda dialog: dialog.read_back.toPlainText()),
            "new": ("A finished study to type in", NewStudy, lambda dialog: dialog.stages.text()),
            "manual": ("Manual", Manual, lambda dialog: dialog.page.toPlainText()),
        }
        for name, (action, kind, is_filled) in shows.items():
            self.window.menus.actions[action].trigger()
            self._settle()
            (dialog,) = self.window.findChildren(kind)
            _require(is_filled(dialog), f"The {name} dialog is empty.")
            self._photograph(dialog, name)
            dialog.reject()

    def _export(self) -> None:
        # One treatment at a low resolution takes the same paths through the code, in a fraction of the time.
        project = self._workspace.project
        self._workspace.edit(
            "choose what to export",
            unticked=tuple(self._workspace.outcomes)[1:],
            styles=Styles(Style(dpi=150)),
            settings=replace(project.settings, resamples=2_000),
        )
        self._settle()
        wanted = ExportOptions(reports=("docx", "pdf"), figure_formats=FORMATS, resamples=True)
        export_all(self._workspace.contents()(lambda _: None), self._folder, wanted)
        for name in wanted.names:
            sizes = [path.stat().st_size for path in self._folder.glob(name)]
            _require(sizes and min(sizes) > 0, f"{name} was not written.")

    def _export_paper(self) -> None:
        folder = self._folder / "paper"
        export_paper(self._workspace.project, self._workspace.contents()(lambda _: None), folder)
        for name in ("manuscript.docx", "Figure 1.tiff", "deposit/repeat.py"):
            _require((folder / name).is_file(), f"{name} was not written.")

    def _save(self) -> None:
        path = self._folder / "self-test.instar"
        save_project(self._workspace.project, path)
        _require(open_project(path) == self._workspace.project, "The project came back changed.")


def self_test(folder: Path) -> int:
    lines, failed = [], False
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["INSTAR_HOME"] = home  # the user's preferences and autosaves are left alone
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(folder, error) from error
        application, trial = Application(), _Trial(folder)
        for name, step in trial.steps():
            try:
                step()
                lines.append(f"ok      {name}")
            except Exception:
                lines.append(f"FAILED  {name}\n{traceback.format_exc()}")
                failed = True
            print(lines[-1], flush=True)
            if failed:
                break
        trial.window.workspace.history.setClean()
        trial.window.close()
        application.processEvents()
    write_file(folder / "self-test.txt", "\n".join([*lines, ""]).encode())  # a windowed build prints nothing
    return int(failed)
