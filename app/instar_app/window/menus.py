"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from instar.messages import in_turn, kind_of
from instar.storage.templates import ALL_TEMPLATES
from instar_app.dialogs.language import LanguageDialog
from instar_app.dialogs.manual import Manual
from instar_app.dialogs.published import PublishedDialog
from instar_app.language import tr, translated
from instar_app.model import preferences
from instar_app.model.workspace import Workspace
from instar_app.tabs import TAB_TITLES
from instar_app.widgets import theme
from instar_app.widgets.fields import literal
from instar_app.window.arranging import Arranger
from instar_app.window.daily_log import LogCommands
from instar_app.window.saving import Saver
from instar_resources import EXAMPLES, FURTHER_EXAMPLES, OTHER_DESIGNS

if TYPE_CHECKING:
    from instar_app.tabs.data import DataTab
    from instar_app.window.exporting import Exporter
    from instar_app.window.opening import Opener
    from instar_app.window.workbench import Workbench

_Key = QKeySequence.StandardKey
_ALSO_OF_A_BIOASSAY = (
    *(
        "Add another file",
        "Reload",
        "Import form",
        "Save project",
        "Save project as",
        "Save data as a workbook",
    ),
    *(
        "Close",
        "Copy",
        "Settings",
        "Everything",
        "For the paper",
        "Species and conditions",
        "Analyses",
        "Paper",
        "Figure",
        "Results workbook",
        "Full report for Word",
        "Full report as PDF",
    ),
)


class Frame(Protocol):
    """What the menus ask of the window."""

    workspace: Workspace
    saver: Saver
    arranger: Arranger
    log_commands: LogCommands

    @property
    def opener(self) -> "Opener": ...
    @property
    def exporter(self) -> "Exporter": ...
    @property
    def bench(self) -> "Workbench": ...
    def set_appearance(self, appearance: str) -> None: ...
    def show_tab(self, index: int) -> None: ...
    def show_help(self) -> None: ...
    def show_checks(self) -> None: ...
    def edit_settings(self) -> None: ...
    def edit_words(self) -> None: ...
    def choose_rows(self) -> None: ...
    def export_figure(self) -> None: ...
    def copy(self) -> None: ...
    def paste(self) -> None: ...
    def close_project(self) -> None: ...


class Menus:
    def __init__(self, window: Frame, bar: QMenuBar) -> None:
        self._window, self._owner = window, bar.window()
        self.of_treatments, self.of_stages, self.of_cells = (QMenu(bar) for _ in range(3))  # for right clicks
        self.actions: dict[str, QAction] = {}  # by their plain text in English
        self._need_data: list[QAction] = []
        self._shown_if: dict[QAction, Callable[[], object]] = {}
        builders = {
            tr("&File"): self._file,
            tr("&Edit"): self._edit,
            tr("&Study"): self._study,
            tr("&Log"): self._log,
            tr("&View"): self._view,
            tr("&Analysis"): self._analysis,
            tr("E&xport"): self._export,
            tr("&Help"): self._help,
        }
        for title, build in builders.items():
            build(bar.addMenu(title))
        window.workspace.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        for action in self._need_data:
            action.setEnabled(bool(self._window.workspace.outcomes))
        for name in _ALSO_OF_A_BIOASSAY:
            self.actions[name].setEnabled(not self._window.workspace.project.data.is_empty)
        for action, applies in self._shown_if.items():
            action.setVisible(bool(applies()))

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | _Key = "",
        *,
        always: bool = False,
    ) -> QAction:
        action = menu.addAction(translated(text))
        action.setShortcuts(
            QKeySequence.keyBindings(keys) if isinstance(keys, _Key) else [QKeySequence(keys)]
        )
        action.triggered.connect(self._window.workspace.catch_up)
        action.triggered.connect(lambda: act())
        self.actions[kind_of(text).replace("&", "").removesuffix("…")] = action
        self._need_data += [] if always else [action]
        return action

    def _file(self, menu: QMenu) -> None:
        window, saver = self._window, self._window.saver
        new = menu.addMenu(tr("&New"))
        self._add(
            new, tr("A &rearing to follow, day by day…"), lambda: window.opener.new_rearing(), always=True
        )
        self._add(
            new, tr("A &finished study to type in…"), lambda: window.opener.new(), "Ctrl+N", always=True
        )
        self._add(new, tr("A &bioassay to type in"), lambda: window.opener.new_bioassay(), always=True)
        self._add(menu, tr("&Open…"), lambda: window.opener.choose_files(), "Ctrl+O", always=True)
        recent = menu.addMenu(tr("Open re&cent"))
        menu.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu(tr("Open an &example (simulated)"))
        for name, path in (EXAMPLES | FURTHER_EXAMPLES | OTHER_DESIGNS).items():
            self._add(examples, name, partial(self._open_example, path), always=True)
        self._add(
            examples,
            tr("A rearing that is half finished"),
            lambda: window.opener.open_running_example(),
            always=True,
        )
        self._add(
            menu, tr("Open &pasted cells"), lambda: window.opener.open_pasted(), "Ctrl+Shift+V", always=True
        )
        self._add(menu, tr("Add another &file…"), lambda: window.opener.add_files(), "Ctrl+Shift+O")
        menu.addSeparator()
        self._add(menu, tr("&Reload"), lambda: window.opener.reload(), "F5")
        self._add(menu, tr("&Import form…"), lambda: window.opener.show_form(), "Ctrl+I")
        menu.addSeparator()
        self._add(menu, tr("&Save project"), saver.save, "Ctrl+S")
        self._add(menu, tr("Save project &as…"), saver.save_as, "Ctrl+Shift+S")
        self._add(menu, tr("Save &data as a workbook…"), saver.save_data)
        templates = menu.addMenu(tr("Save a blank &template"))
        for design, template in ALL_TEMPLATES.items():
            self._add(
                templates,
                in_turn((template.title, "…"), ""),
                partial(saver.save_template, design),
                always=True,
            )
        menu.addSeparator()
        self._add(menu, tr("C&lose"), self._window.close_project, "Ctrl+W")
        self._add(menu, tr("&Quit"), self._owner.close, "Ctrl+Q", always=True).setMenuRole(
            QAction.MenuRole.QuitRole
        )

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_files():
            menu.addAction(
                literal(f"{path.name}  ({path.parent.name})"), partial(self._window.opener.open_paths, [path])
            )
        menu.setEnabled(not menu.isEmpty())

    def _edit(self, menu: QMenu) -> None:
        history = self._window.workspace.history
        undo, redo = history.createUndoAction(menu, tr("&Undo")), history.createRedoAction(menu, tr("&Redo"))
        undo.setShortcut("Ctrl+Z")
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        self.actions |= {"Undo": undo, "Redo": redo}
        menu.addSeparator()
        editing = [
            self._add(
                menu, tr("Cu&t"), self._in_grid(lambda data: data.cells.cut(), only_there=True), _Key.Cut
            ),
            self._add(menu, tr("&Copy"), self._window.copy, _Key.Copy),
            self._add(menu, tr("&Paste"), self._window.paste, _Key.Paste, always=True),
            self._add(
                menu,
                tr("Fill &down"),
                self._in_grid(lambda data: data.cells.fill_down(), only_there=True),
                "Ctrl+D",
            ),
            self._add(menu, tr("&Find…"), self._in_grid(lambda data: data.finder.begin()), "Ctrl+F"),
        ]
        self.of_cells.addActions(editing)
        self.of_cells.addSeparator()

    def _in_grid(self, act: Callable[["DataTab"], object], only_there: bool = False) -> Callable[[], None]:
        """What changes selected cells does nothing while they are out of sight, but show them."""

        def run() -> None:
            data = self._window.bench.data
            was_seen = data.isVisible()
            self._window.show_tab(0)
            if was_seen or not only_there:
                act(data)

        return run

    def _study(self, menu: QMenu) -> None:
        study = self._window.arranger

        def on_stage(act: Callable[[str], object]) -> Callable[[], None]:
            return lambda: study.with_stage(self._window.bench.data.stage, act)

        def on_rows(act: Callable[[list[int]], object]) -> Callable[[], None]:
            return self._in_grid(lambda data: act(data.chosen_records), only_there=True)

        parts: dict[QMenu, list[tuple[str, Callable[[], object], str]]] = {
            self.of_treatments: [
                (tr("&Add a treatment…"), study.add_treatment, "Ctrl+T"),
                (tr("&Rename the treatment…"), study.rename_treatment, "Ctrl+R"),
                (tr("D&uplicate the treatment…"), study.duplicate_treatment, ""),
                (tr("&Merge the treatment into…"), study.move_records, "Ctrl+J"),
                (tr("Move the treatment u&p"), partial(study.shift_treatment, -1), "Ctrl+Shift+PgUp"),
                (tr("Move the treatment do&wn"), partial(study.shift_treatment, 1), "Ctrl+Shift+PgDown"),
                (tr("&Delete the treatment"), study.delete_treatment, ""),
                (tr("&Factors…"), study.assign_factors, ""),
            ],
            self.of_stages: [
                (tr("Add a &stage…"), lambda: study.add_stage(self._window.bench.data.stage), ""),
                (tr("Re&name the stage…"), on_stage(study.rename_stage), ""),
                (tr("Move the stage &earlier"), on_stage(partial(study.shift_stage, places=-1)), ""),
                (tr("Move the stage &later"), on_stage(partial(study.shift_stage, places=1)), ""),
                (tr("Remo&ve the stage…"), on_stage(study.remove_stage), ""),
            ],
            self.of_cells: [
                (tr("Add an &individual"), self._in_grid(lambda data: data.add_record()), "Ctrl+Shift+N"),
                (tr("M&ove individuals to…"), on_rows(study.move_records), "Ctrl+Shift+M"),
                (tr("Remove individuals"), on_rows(study.remove_records), "Ctrl+-"),
                (tr("Add a measurement…"), study.add_measure, ""),
                (tr("Add a &kind of consumption…"), study.add_kind, ""),
            ],
        }
        for on_right_click, entries in parts.items():
            on_right_click.addActions([self._add(menu, *entry) for entry in entries])
            menu.addSeparator()

    def _log(self, menu: QMenu) -> None:
        """A study that was finished before it came to Instar has no such menu."""
        log, window = self._window.log_commands, self._window
        self._shown_if[menu.menuAction()] = lambda: log.logged or log.continuable

        def add(text: str, act: Callable[[], object], applies: Callable[[], object], keys: str = "") -> None:
            self._shown_if[self._add(menu, text, act, keys)] = applies

        add(tr("&Continue this experiment in the daily log…"), log.continue_here, lambda: log.continuable)
        add(tr("&Enter checks"), lambda: window.bench.show_log(), lambda: log.logged, "Ctrl+L")
        add(tr("Enter the &hatch"), lambda: window.bench.show_log("hatch"), lambda: log.follows_hatch)
        add(tr("&Status"), lambda: window.bench.show_log("status"), lambda: log.logged)
        add(tr("&Add insects…"), log.add_insects, lambda: log.running)
        add(tr("How the log is &kept…"), log.edit_settings, lambda: log.logged)
        menu.addSeparator()
        add(tr("&Print a check sheet…"), log.print_sheet, lambda: log.running, "Ctrl+P")
        add(tr("Save the log as a &workbook…"), log.save_workbook, lambda: log.logged)
        add(tr("&Take checks from a workbook…"), log.take_checks, lambda: log.logged)
        menu.addSeparator()
        add(tr("E&nd the experiment…"), log.end, lambda: log.running)
        add(
            tr("Res&ume the experiment"),
            log.take_up_again,
            lambda: len(log.running) < len(log.logged),
        )

    def _view(self, menu: QMenu) -> None:
        for index, title in enumerate(TAB_TITLES):
            self._add(menu, title, partial(self._window.show_tab, index), f"Ctrl+{index + 1}")
        self._shown_if[self.actions["Daily log"]] = lambda: self._window.log_commands.logged
        menu.addSeparator()
        self._add(menu, tr("Reset &zoom"), lambda: self._window.bench.tab.display.plot.reset_zoom(), "Ctrl+0")
        appearances, group = menu.addMenu(tr("&Appearance")), QActionGroup(menu)
        for key, name in theme.APPEARANCES.items():
            action = self._add(appearances, name, partial(self._window.set_appearance, key), always=True)
            action.setCheckable(True)
            action.setChecked(key == preferences.appearance())
            group.addAction(action)
        self._add(menu, tr("&Language…"), lambda: LanguageDialog(self._owner).open(), always=True)

    def _analysis(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, tr("&Settings…"), window.edit_settings, "Ctrl+,").setMenuRole(QAction.MenuRole.NoRole)
        self._add(menu, tr("&Rows of the tables…"), window.choose_rows)
        self._add(menu, tr("&Bioassay"), lambda: window.bench.show_analysis("bioassay"))
        self._add(menu, tr("&Checks…"), window.show_checks)
        menu.addSeparator()
        self._add(
            menu, tr("Check &published values…"), lambda: PublishedDialog(self._owner).show(), always=True
        )

    def _export(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, tr("For the p&aper…"), lambda: window.exporter.paper(), "Ctrl+Shift+P")
        self._add(menu, tr("Species and c&onditions…"), self._window.edit_words)
        menu.addSeparator()
        self._add(menu, tr("&Everything…"), lambda: window.exporter.everything(), "Ctrl+E")
        menu.addSeparator()
        self._add(menu, tr("&Figure…"), self._window.export_figure, "Ctrl+Shift+E")
        self._add(menu, tr("Results &workbook…"), lambda: window.exporter.workbook())
        self._add(menu, tr("Full &report for Word…"), lambda: window.exporter.report("docx"))
        self._add(menu, tr("Full report as &PDF…"), lambda: window.exporter.report("pdf"))
        self._add(menu, tr("Re&samples of this treatment…"), lambda: window.exporter.resamples())

    def _help(self, menu: QMenu) -> None:
        self._add(menu, tr("&Help with this view"), self._window.show_help, "F1", always=True)
        self._add(menu, tr("&Manual"), lambda: Manual(self._owner).show(), always=True)
        self._add(menu, tr("&About Instar"), self._show_about, always=True).setMenuRole(
            QAction.MenuRole.AboutRole
        )

    def _open_example(self, path: Path) -> None:
        self._window.opener.open_example(path)

    def _show_about(self) -> None:
        from instar_app.dialogs.about import About  # its references need the code of every analysis

        About(self._owner).open()
