"""What came before adult life, typed for a treatment of adults alone."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from instar.analysis.results import Result
from instar_app.model.workspace import Workspace
from instar_app.widgets.fields import Number
from instar_app.widgets.layout import form

_FIELDS = {  # name, most, suffix
    "preadult": ("Preadult time", 10_000, " d"),
    "preadult_survival": ("Preadult survival", 100, ""),
    "female_share": ("Share of females", 100, ""),
}


class StartFields(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.fields = {
            key: Number(
                name, 0, most, partial(self._follow, key), decimals=4, suffix=suffix, at_least="Not given"
            )
            for key, (name, most, suffix) in _FIELDS.items()
        }
        for key in ("preadult_survival", "female_share"):
            self.fields[key].setSingleStep(0.05)
        layout = form(*((_FIELDS[key][0], field) for key, field in self.fields.items()))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_result(self, result: Result | None) -> None:
        self.setVisible(result is not None and result.cohort.design == "adults")
        for key, field in self.fields.items() if result else ():
            field.put(getattr(result.model.records.start, key) or 0 if result else 0)

    def _follow(self, key: str) -> None:
        if outcome := self._workspace.outcome:
            value = self.fields[key].value()
            value = value / 100 if key != "preadult" and value > 1 else value  # a percentage
            start = replace(outcome.treatment.start, **{key: value or None})
            changed = replace(outcome.treatment, start=start)
            self._workspace.edit_records(
                f"change the {_FIELDS[key][0].lower()}", changed, values_changed=False
            )
