"""Give English names to treatments and stages before they go into the paper."""

from PySide6.QtWidgets import QLineEdit, QWidget

from instar.problems import InputError
from instar.reporting.paper.english_names import foreign_stages, foreign_treatments
from instar.storage import arranging
from instar.storage.project import Project
from instar_app.dialogs.dialog import Dialog
from instar_app.language import tr
from instar_app.widgets.fields import label, named
from instar_app.widgets.layout import form, scrolling


class EnglishNames(Dialog):
    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent, tr("English names"))
        self.project = project
        self.treatments = {
            name: named(QLineEdit(usual), name) for name, usual in foreign_treatments(project.data).items()
        }
        self.stages = {
            name: named(QLineEdit(usual), name) for name, usual in foreign_stages(project.data).items()
        }
        fields = scrolling(form(*self.treatments.items(), *self.stages.items()))
        hint = tr(
            "These names will appear in the paper. Type English ones, or leave a box empty to keep the name. "
            "The names change in the whole project."
        )
        self.lay_out(label(hint, wraps=True), fields, accept=tr("Export…"), grows=fields)
        self.fit(520, 460)

    def accept(self) -> None:
        project = self.project
        stages = {old: new for old, field in self.stages.items() if (new := field.text().strip())}
        taken = [
            stages.get(stage, stage)
            for stage in {stage for own in project.data.treatments for stage in own.stages}
        ]
        if any(taken.count(new) > 1 for new in stages.values()):  # which would add the days of two stages
            return self.complain(tr("Give each stage a different name."))
        try:
            for old, field in self.treatments.items():
                project = arranging.renamed(project, old, new) if (new := field.text().strip()) else project
            for old, new in stages.items():
                project = arranging.stage_renamed(project, old, new)
        except InputError as error:
            return self.complain(error)
        self.project = project
        super().accept()
