"""File ▸ New: the design, treatments, stages and size of a study to type in."""

import re
from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from instar import limits
from instar.problems import InputError
from instar.storage.blank import STAGE_PRESETS, WITHOUT_STAGES, Outline
from instar.storage.templates import TEMPLATES
from instar_app.dialogs.dialog import Dialog
from instar_app.widgets.fields import Choice, Number, button, label, named
from instar_app.widgets.layout import column, form

_OWN = "My own"


class NewStudy(Dialog):
    def __init__(
        self, parent: QWidget, given: Outline, save_workbook: Callable[[Outline], object], note: str = ""
    ) -> None:
        super().__init__(parent, "New study")
        self._save_workbook, self.outline = save_workbook, given
        designs = {key: template.title for key, template in TEMPLATES.items()}
        self.design = Choice("Design", designs, self._follow_design).put(given.design)
        self.treatments = named(
            QPlainTextEdit("\n".join(given.treatments), tabChangesFocus=True), "Treatments"
        )
        self.treatments.setFixedHeight(self.fontMetrics().height() * 7)
        self.preset = Choice(
            "Stages like those of", {name: name for name in (*STAGE_PRESETS, _OWN)}, self._use_preset
        )
        self.stages = named(QLineEdit(", ".join(given.stages)), "Immature stages")
        self.stages.textEdited.connect(self._follow_stages)
        self.individuals = Number("Individuals in each treatment", 1, limits.INDIVIDUALS).put(given.size)
        self.workbook = button(
            "Save a workbook for the bench…", self._write, "To fill in there, and open here later."
        )
        self._lines = form(
            ("Design", self.design),
            ("Treatments", column(self.treatments, label("One on each line.", quiet=True))),
            ("Stages like those of", self.preset),
            ("Immature stages", self.stages),
            ("Individuals in each", self.individuals),
        )
        hint = label(
            f"{note} You can change the treatments and stages later, in the Study menu.".strip(), wraps=True
        )
        self.lay_out(self._lines, hint, accept="Start typing", beside=[self.workbook])
        self.setMinimumWidth(620)
        self._follow_stages()
        self._follow_design()

    def _follow_design(self) -> None:
        for field in (self.preset, self.stages):
            self._lines.setRowVisible(field, self.design.key not in WITHOUT_STAGES)
        name = self._lines.labelForField(self.individuals)
        name.setProperty("text", "Days of counts" if self.design.key == "groups" else "Individuals in each")

    def _use_preset(self) -> None:
        if self.preset.key in STAGE_PRESETS:
            self.stages.setText(", ".join(STAGE_PRESETS[self.preset.key]))

    def _typed_stages(self) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, re.split(r"[,;，、]", self.stages.text()))))

    def _follow_stages(self) -> None:
        self.preset.put(
            next((name for name, own in STAGE_PRESETS.items() if own == self._typed_stages()), _OWN)
        )

    def _is_sound(self) -> bool:
        names = (" ".join(line.split()) for line in self.treatments.toPlainText().splitlines())
        stages = () if self.design.key in WITHOUT_STAGES else self._typed_stages()
        self.outline = Outline(self.design.key, tuple(filter(None, names)), stages, self.individuals.whole)
        try:
            self.outline.require_sound()
        except InputError as error:
            self.complain(error)
            return False
        self.complain()
        return True

    def _write(self) -> None:
        if self._is_sound():
            self._save_workbook(self.outline)

    def accept(self) -> None:
        if self._is_sound():
            super().accept()
