"""Tick the rows that the tables have."""

from dataclasses import replace
from itertools import groupby

from PySide6.QtWidgets import QCheckBox, QWidget

from instar.analysis.study_analysis import Analysis
from instar.reporting.tables.parameters import headline, is_usual, parameters_in
from instar.reporting.wording import SECTIONS, in_a_list, name_in_a_list, worded
from instar_app.dialogs.dialog import Dialog, section
from instar_app.language import looked_up, tr
from instar_app.widgets.chips import tip_html
from instar_app.widgets.fields import button, literal, tick
from instar_app.widgets.layout import STRETCH, column, row, scrolling

_COLUMNS = (
    ("population", "development", "survival"),
    ("mortality", "longevity", "consumption", "daily_prey"),
    ("reproduction", "measurements", "prey"),
)


class RowsDialog(Dialog):
    def __init__(self, parent: QWidget, analysis: Analysis) -> None:
        super().__init__(parent, tr("Rows of the tables"))
        self._settings = settings = analysis.settings
        self.ticks: dict[str, QCheckBox] = {}
        self._usual: dict[str, bool] = {}
        boxes = {}
        for key, members in groupby(parameters_in(analysis), lambda parameter: parameter.section):
            own: dict[str, QCheckBox] = {}
            for other in members:
                name = name_in_a_list(
                    replace(other, stage=tr("each stage") if other.kind == "mortality" else tr("Each stage")),
                    settings,
                )
                box = own.setdefault(
                    other.row, tick(literal(name), tip=tip_html(worded(looked_up(other.meaning), settings)))
                )
                box.setChecked(box.isChecked() or headline(other, analysis))
                self._usual[other.row] = self._usual.get(other.row, False) or is_usual(other, analysis)
            self.ticks |= own
            boxes[key] = section(literal(in_a_list(SECTIONS[key], settings)), column(*own.values()))
        columns = (column(*(boxes[key] for key in keys if key in boxes), STRETCH) for keys in _COLUMNS)
        self.lay_out(scrolling(row(*columns)), beside=[button(tr("The usual rows"), self._reset)])
        self.fit(900, 640)

    def _reset(self) -> None:
        for key, box in self.ticks.items():
            box.setChecked(self._usual[key])

    @property
    def changes(self) -> dict[str, tuple[str, ...]]:
        """Return the settings for the rows to add and to drop.

        Rows that these treatments do not have stay as they were.
        """
        return {
            field: (
                *(key for key in getattr(self._settings, field) if key not in (*self.ticks, "all")),
                *(key for key, box in self.ticks.items() if box.isChecked() == on != self._usual[key]),
            )
            for field, on in (("add_rows", True), ("drop_rows", False))
        }
