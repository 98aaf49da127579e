"""File ▸ New: the design, treatments, stages and size of a study to type in, or of a rearing to follow."""

import re
from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from instar import limits
from instar.problems import InputError
from instar.records.checks import RearingLog
from instar.records.model import Treatment
from instar.storage.blank import STAGE_PRESETS, WITHOUT_STAGES, Outline, new_rearing
from instar.storage.templates import TEMPLATES
from instar_app.dialogs.dialog import Dialog
from instar_app.dialogs.log import DateField, LogFields
from instar_app.language import tr
from instar_app.model import clock
from instar_app.widgets.fields import Choice, Number, button, label, named, tick
from instar_app.widgets.layout import column, form

_OWN = tr("My own")


class _OutlineDialog(Dialog):
    size_of_groups = tr("Days of counts")

    def __init__(self, parent: QWidget, title: str, given: Outline, designs: dict[str, str]) -> None:
        super().__init__(parent, title)
        self.outline = given
        self.design = Choice(tr("Design"), designs, self._follow_design).put(given.design)
        self.treatments = named(
            QPlainTextEdit("\n".join(given.treatments), tabChangesFocus=True), tr("Treatments")
        )
        self.treatments.setFixedHeight(self.fontMetrics().height() * 7)
        self.preset = Choice(
            tr("Kind of life cycle"), {name: name for name in (*STAGE_PRESETS, _OWN)}, self._use_preset
        )
        self.stages = named(QLineEdit(", ".join(given.stages)), tr("Immature stages"))
        self.stages.textEdited.connect(self._follow_stages)
        self.individuals = Number(tr("Individuals in each treatment"), 1, limits.INDIVIDUALS).put(given.size)
        self._lines = form(
            (tr("Design"), self.design),
            (tr("Treatments"), column(self.treatments, label(tr("One on each line."), quiet=True))),
            (tr("Kind of life cycle"), self.preset),
            (tr("Immature stages"), self.stages),
            (self.individuals.accessibleName(), self.individuals),
        )
        self.usual_width = 620
        self._follow_stages()

    def _follow_design(self) -> None:
        for field in (self.preset, self.stages):
            self._lines.setRowVisible(field, self.design.key not in WITHOUT_STAGES)
        name = self._lines.labelForField(self.individuals)
        name.setProperty(
            "text", self.size_of_groups if self.design.key == "groups" else self.individuals.accessibleName()
        )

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
            self._make()
        except InputError as error:
            self.complain(error)
            return False
        self.complain()
        return True

    def _make(self) -> None:
        self.outline.require_sound()

    def accept(self) -> None:
        if self._is_sound():
            super().accept()


class NewStudy(_OutlineDialog):
    def __init__(
        self, parent: QWidget, given: Outline, save_workbook: Callable[[Outline], object], note: str = ""
    ) -> None:
        designs = {key: template.title for key, template in TEMPLATES.items()}
        super().__init__(parent, tr("New study"), given, designs)
        self.workbook = button(
            tr("Save a workbook for the lab…"),
            lambda: self._is_sound() and save_workbook(self.outline),
            tr("Fill it in at the lab, and open it here later."),
        )
        hint = label(
            tr(
                "{note} You can change the treatments and stages later, in the Study menu.", note=note
            ).strip(),
            wraps=True,
        )
        self.lay_out(self._lines, hint, accept=tr("Start typing"), beside=[self.workbook])
        self._follow_design()


class NewRearing(_OutlineDialog):
    size_of_groups = tr("Cages in each")

    def __init__(self, parent: QWidget) -> None:
        designs = {key: template.title for key, template in TEMPLATES.items() if key != "separate"}
        super().__init__(parent, tr("A rearing to follow"), Outline(), designs)
        self.treatments.setFixedHeight(self.fontMetrics().height() * 5)
        self.in_each_cage = Number(tr("Insects in each cage"), 1, limits.INDIVIDUALS).put(50)
        self.counts_deaths = tick(tr("I also count the dead of each stage"))
        self.start = DateField(tr("Start date"), clock.date_today())
        for field in (self.in_each_cage, self.counts_deaths, self.start):
            self._lines.addRow(label(field.accessibleName()), field)
        self.fields, self.made = LogFields(RearingLog(), self._lines), tuple[Treatment, ...]()
        hint = tr("Next you choose a file, in which each entry is saved at once. You can add insects later.")
        self.lay_out(self._lines, label(hint, wraps=True), accept=tr("Start the log"))
        self._follow_design()

    def _follow_design(self) -> None:
        super()._follow_design()
        self.fields.suit(self.design.key)
        self.individuals.put(5 if self.design.key == "groups" else Outline.size)
        for field in (self.in_each_cage, self.counts_deaths):
            self._lines.setRowVisible(field, self.design.key == "groups")

    def _use_preset(self) -> None:
        super()._use_preset()
        self.fields.all_female.setChecked(self.preset.key == "Aphid")

    def _make(self) -> None:
        cages = self.in_each_cage.whole, self.counts_deaths.isChecked()
        self.made = new_rearing(self.outline, self.fields.log, self.start.day, *cages)
