"""Saving projects and workbooks, and asking before work would be lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from instar.problems import InputError
from instar.reporting.files import require_other_file, write_file
from instar.storage.blank import Outline
from instar.storage.project import SUFFIX, save_project
from instar.storage.templates import template_bytes
from instar.storage.workbook import data_workbook_bytes
from instar_app.dialogs import asking
from instar_app.model import preferences
from instar_app.model.workspace import Workspace
from instar_app.window.notice import Notice


class Saver:
    def __init__(self, window: QWidget, workspace: Workspace, notice: Notice) -> None:
        self._window, self._workspace, self._notice = window, workspace, notice

    def may_discard(self) -> bool:
        """Whether the open work is saved, or the user gives it up."""
        self._finish_typing()
        if not self._workspace.unsaved:
            return True
        question = f"Save your work on {self._workspace.title}?"
        answer = asking.choose(
            self._window, question, "Otherwise your changes are lost.", "Save", "Don't save"
        )
        return self.save() if answer == "Save" else bool(answer)

    def save(self) -> bool:
        return self._save_to(self._workspace.path) if self._workspace.path else self.save_as()

    def save_as(self) -> bool:
        path = asking.file_to_write(self._window, "Save project", self._workspace.title, SUFFIX, "data")
        return path is not None and self._save_to(path)

    def save_data(self) -> None:
        self._finish_typing()
        treatments = self._workspace.project.data.treatments
        self._write_workbook(
            "Save data", f"{self._workspace.title} (tidy)", lambda: data_workbook_bytes(treatments)
        )

    def save_template(self, design: str) -> None:
        self._write_workbook(
            "Save template", f"Life table template ({design})", lambda: template_bytes(design)
        )

    def save_bench_workbook(self, outline: Outline) -> None:
        self._write_workbook(
            "Save workbook", "Life table records", lambda: template_bytes(outline.design, outline)
        )

    def _finish_typing(self) -> None:
        """A cell or field that is still being typed in gives up its value when it loses the focus."""
        if focused := self._window.focusWidget():
            focused.clearFocus()
            self._window.setFocus()

    def _save_to(self, path: Path) -> bool:
        self._finish_typing()
        try:
            save_project(self._workspace.project, path)
        except InputError as error:
            asking.explain(self._window, error)
            return False
        preferences.remember_file(path)
        self._workspace.mark_saved(path)
        return True

    def _write_workbook(self, title: str, name: str, content: Callable[[], bytes]) -> None:
        if path := asking.file_to_write(self._window, title, name, ".xlsx", "data"):
            try:
                require_other_file(path, self._workspace.source_paths)
                write_file(path, content())
            except InputError as error:
                asking.explain(self._window, error)
            else:
                self._notice.say_written(path)
