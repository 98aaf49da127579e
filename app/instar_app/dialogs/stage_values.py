"""A number for each stage: a field count, weights, or mortalities."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from instar_app.dialogs.dialog import Dialog
from instar_app.language import tr
from instar_app.widgets.fields import Number, label
from instar_app.widgets.layout import form, scrolling

Amounts = tuple[tuple[str, float], ...]
_KINDS = {
    "count": (
        tr("Field count"),
        tr("The number in each stage on day 0. Ages follow the stable distribution."),
    ),
    "weight": (tr("Stage weights"), tr("What one individual adds to the weighted size.")),
    "mortality": (tr("Mortality"), tr("The share of each stage that dies on every day of the spray.")),
    "cost": (tr("Daily costs"), tr("What it costs to keep one individual for a day, in any currency.")),
}


class StageValues(Dialog):
    def __init__(self, parent: QWidget, kind: str, stages: Iterable[str], given: Amounts) -> None:
        title, meaning = _KINDS[kind]
        super().__init__(parent, title)
        self._scale, most, suffix = (100, 100.0, " %") if kind == "mortality" else (1, 1e12, "")
        self._unset = 1.0 if kind == "weight" else 0.0  # what each acts as while none is set
        self.fields = {
            stage: Number(stage, 0, most, decimals=6, suffix=suffix).put(
                dict(given).get(stage, 0 if given else self._unset) * self._scale
            )
            for stage in (*stages, *dict(given))
        }
        self.every = Number(tr("All stages"), 0, most, self._fill, decimals=6, suffix=suffix)
        self.every.setKeyboardTracking(True)
        values = {number.value() for number in self.fields.values()}
        self.every.put(values.pop() if len(values) == 1 else 0)
        lines = form((tr("All stages"), self.every), *self.fields.items())
        lines.labelForField(self.every).setFont(label(bold=True).font())
        self.lay_out(label(meaning, wraps=True), scrolling(lines))
        self.fit(340, 165 + 32 * len(self.fields))

    def _fill(self) -> None:
        for field in self.fields.values():
            field.put(self.every.value())

    @property
    def amounts(self) -> Amounts:
        values = {stage: number.value() / self._scale for stage, number in self.fields.items()}
        if set(values.values()) == {self._unset}:
            return ()
        return tuple((stage, value) for stage, value in values.items() if value or not any(values.values()))
