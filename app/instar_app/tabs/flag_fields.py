"""The controls for an analysis's own options, made from its flags."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from instar.reporting.views import Flag
from instar_app.language import tr
from instar_app.model.workspace import Workspace
from instar_app.widgets.fields import Choice, Number, tick
from instar_app.widgets.layout import boxed, row


class FlagFields(QWidget):
    def __init__(self, workspace: Workspace, flags: Sequence[Flag]) -> None:
        super().__init__()
        self._workspace = workspace
        self.fields = {flag.name: self._field(flag) for flag in flags if flag.label}
        self._parts = {
            flag.name: field if isinstance(field, QCheckBox) else boxed(row(flag.label, field))
            for flag in flags
            if (field := self.fields.get(flag.name))
        }
        layout = row(*self._parts.values())
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.offer(())  # or all of them together would widen the window

    def _field(self, flag: Flag) -> QCheckBox | Choice | Number:
        changed = partial(self._change, flag.name)
        if flag.kind == "switch":
            return tick(flag.label, lambda _: changed())
        if flag.choices:
            return Choice(flag.label, flag.choices, changed)
        number = Number(
            flag.label, *flag.limits, changed, decimals=4, at_least="" if flag.limits[0] else tr("Several")
        )
        number.setSingleStep(0.05)
        number.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 13)
        return number

    def _change(self, name: str) -> None:
        field = self.fields[name]
        if isinstance(field, Number):
            value: object = field.value() or None
        else:
            value = field.key if isinstance(field, Choice) else field.isChecked()
        self._workspace.edit_settings(tr("change an analysis"), **{name: value})

    def offer(self, flags: Sequence[Flag]) -> None:
        for name, field in self.fields.items():
            value = getattr(self._workspace.project.settings, name)
            if isinstance(field, QCheckBox):
                field.setChecked(value)
            else:
                field.put(value or 0)
            self._parts[name].setVisible(any(flag.name == name for flag in flags))
