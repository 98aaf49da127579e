"""A number for each stage: a field count, weights, or mortalities."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from instar_app.dialogs.dialog import Dialog
from instar_app.widgets.fields import Number, label
from instar_app.widgets.layout import form, scrolling

Amounts = tuple[tuple[str, float], ...]
_KINDS = {
    "count": ("Field count", "The number in each stage on day 0. Ages follow the stable distribution."),
    "weight": ("Stage weights", "What one individual adds to the weighted size. With none set, all weigh 1."),
    "mortality": ("Mortality", "The share of each stage that dies on every day of the control."),
}


class StageValues(Dialog):
    def __init__(self, parent: QWidget, kind: str, stages: Iterable[str], given: Amounts) -> None:
        title, meaning = _KINDS[kind]
        super().__init__(parent, title)
        self._scale, most, suffix = (100, 100.0, " %") if kind == "mortality" else (1, 1e12, "")
        self.fields = {
            stage: Number(stage, 0, most, decimals=4, suffix=suffix).put(
                dict(given).get(stage, 0) * self._scale
            )
            for stage in (*stages, *dict(given))
        }
        self.lay_out(label(meaning, wraps=True), scrolling(form(*self.fields.items())))
        self.fit(340, 130 + 32 * len(self.fields))

    @property
    def amounts(self) -> Amounts:
        return tuple((stage, one.value() / self._scale) for stage, one in self.fields.items() if one.value())
