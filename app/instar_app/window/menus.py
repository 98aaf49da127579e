"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from instar.storage.templates import TEMPLATES
from instar_app.dialogs.about import About
from instar_app.dialogs.manual import Manual
from instar_app.dialogs.published import PublishedDialog
from instar_app.model import preferences
from instar_app.tabs import TAB_TITLES
from instar_app.widgets import theme
from instar_app.widgets.fields import literal
from instar_resources import EXAMPLES, OTHER_DESIGNS

if TYPE_CHECKING:
    from instar_app.window.main import MainWindow

_Key = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}  # by their plain text
        self._need_data: list[QAction] = []
        builders = {
            "&File": self._file,
            "&Edit": self._edit,
            "&View": self._view,
            "&Analysis": self._analysis,
            "E&xport": self._export,
            "&Help": self._help,
        }
        for title, build in builders.items():
            build(window.menuBar().addMenu(title))
        window.workspace.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        for action in self._need_data:
            action.setEnabled(bool(self._window.workspace.outcomes))

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | _Key = "",
        *,
        always: bool = False,
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.keyBindings(keys) if isinstance(keys, _Key) else [QKeySequence(keys)]
        )
        action.triggered.connect(lambda: act())
        self.actions[text.replace("&", "").removesuffix("…")] = action
        self._need_data += [] if always else [action]
        return action

    def _file(self, menu: QMenu) -> None:
        opener, saver = self._window.opener, self._window.saver
        self._add(menu, "&Open…", opener.choose_files, "Ctrl+O", always=True)
        recent = menu.addMenu("Open re&cent")
        menu.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("Open an &example (simulated)")
        for name, path in (EXAMPLES | OTHER_DESIGNS).items():
            self._add(examples, name, partial(opener.open_example, path), always=True)
        self._add(menu, "Open &pasted cells", opener.open_pasted, "Ctrl+Shift+V", always=True)
        menu.addSeparator()
        self._add(menu, "&Reload", opener.reload, "F5")
        self._add(menu, "&Import preview…", opener.preview, "Ctrl+I")
        menu.addSeparator()
        self._add(menu, "&Save project", saver.save, "Ctrl+S")
        self._add(menu, "Save project &as…", saver.save_as, "Ctrl+Shift+S")
        self._add(menu, "Save &data as a workbook…", saver.save_data)
        templates = menu.addMenu("Save a blank &template")
        for design, template in TEMPLATES.items():
            self._add(templates, f"{template.title}…", partial(saver.save_template, design), always=True)
        menu.addSeparator()
        self._add(menu, "C&lose", self._window.close_project, "Ctrl+W")
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q", always=True).setMenuRole(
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
        undo, redo = history.createUndoAction(menu, "&Undo"), history.createRedoAction(menu, "&Redo")
        undo.setShortcut("Ctrl+Z")
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        self.actions |= {"Undo": undo, "Redo": redo}
        menu.addSeparator()
        self._add(menu, "&Copy", self._window.copy, _Key.Copy)
        self._add(menu, "&Paste", self._window.paste, _Key.Paste, always=True)

    def _view(self, menu: QMenu) -> None:
        for index, title in enumerate(TAB_TITLES):
            self._add(menu, title, partial(self._window.show_tab, index), f"Ctrl+{index + 1}")
        menu.addSeparator()
        self._add(menu, "Reset &zoom", lambda: self._window.bench.tab.display.plot.reset_zoom(), "Ctrl+0")
        appearances, group = menu.addMenu("&Appearance"), QActionGroup(menu)
        for key, name in theme.APPEARANCES.items():
            action = self._add(appearances, name, partial(self._window.set_appearance, key), always=True)
            action.setCheckable(True)
            action.setChecked(key == preferences.appearance())
            group.addAction(action)

    def _analysis(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&Settings…", window.edit_settings, "Ctrl+,").setMenuRole(QAction.MenuRole.NoRole)
        self._add(menu, "&Checks…", window.show_checks)
        menu.addSeparator()
        self._add(menu, "Check &published values…", lambda: PublishedDialog(window).show(), always=True)

    def _export(self, menu: QMenu) -> None:
        exporter = self._window.exporter
        self._add(menu, "&Everything…", exporter.everything, "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "&Figure…", self._window.export_figure, "Ctrl+Shift+E")
        self._add(menu, "Results &workbook…", exporter.workbook)
        self._add(menu, "&Report for Word…", partial(exporter.report, "docx"))
        self._add(menu, "Report as &PDF…", partial(exporter.report, "pdf"))
        self._add(menu, "Re&samples of this treatment…", exporter.resamples)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", lambda: Manual(self._window).show(), "F1", always=True)
        self._add(menu, "&About Instar", lambda: About(self._window).open(), always=True).setMenuRole(
            QAction.MenuRole.AboutRole
        )
