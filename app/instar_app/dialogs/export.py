"""What to export, and what goes into the report."""

from collections.abc import Collection, Mapping

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from instar.options.export import ExportOptions
from instar.options.figure_style import FORMATS, Style
from instar.reporting import side_by_side
from instar.reporting.report.outline import PARTS
from instar_app.dialogs.dialog import Dialog, section
from instar_app.language import tr
from instar_app.widgets.fields import label, tick
from instar_app.widgets.layout import STRETCH, column, row

_REPORTS = {"docx": tr("Full report for Word"), "pdf": tr("Full report as PDF")}


def _ticks(names: Mapping[str, str], on: Collection[str]) -> dict[str, QCheckBox]:
    return {key: tick(name, on=key in on) for key, name in names.items()}


def _ticked(boxes: Mapping[str, QCheckBox], on: bool = True) -> tuple[str, ...]:
    return tuple(key for key, box in boxes.items() if box.isChecked() == on)


class ExportDialog(Dialog):
    def __init__(self, parent: QWidget, wanted: ExportOptions, style: Style, has_errors: bool) -> None:
        super().__init__(parent, tr("Export everything"))
        self.workbook = tick(tr("Results workbook"), on=wanted.workbook)
        self.reports = _ticks(_REPORTS, wanted.reports)
        self.resamples = tick(tr("Every resample, as CSV"), on=wanted.resamples and has_errors)
        self.resamples.setEnabled(has_errors)
        self.formats = _ticks({name: name.upper() for name in FORMATS}, wanted.figure_formats)
        self.sides = _ticks(side_by_side.TITLES, wanted.sides)
        self.parts = _ticks(PARTS, PARTS.keys() - set(wanted.left_out))
        grid = QGridLayout()
        for index, box in enumerate(self.parts.values()):
            grid.addWidget(box, *reversed(divmod(index, (len(PARTS) + 1) // 2)))
        look = tr(
            "{width_mm:g} mm wide, {font} {font_size:g} pt. See Export ▸ Figure.",
            width_mm=style.width_mm,
            font=style.font,
            font_size=style.font_size,
        )
        left = column(
            section(tr("Files"), column(self.workbook, *self.reports.values(), self.resamples)),
            section(tr("Figures"), column(row(*self.formats.values()), label(look, quiet=True, wraps=True))),
            section(tr("Also side by side"), column(*self.sides.values())),
            STRETCH,
        )
        self.lay_out(
            row(left, section(tr("In the report, where the data allow"), grid)), accept=tr("Export…")
        )

    @property
    def wanted(self) -> ExportOptions:
        return ExportOptions(
            workbook=self.workbook.isChecked(),
            reports=_ticked(self.reports),
            figure_formats=_ticked(self.formats),
            resamples=self.resamples.isChecked(),
            sides=_ticked(self.sides),
            left_out=_ticked(self.parts, on=False),
        )

    def accept(self) -> None:
        if self.wanted.names:
            super().accept()
        else:
            self.complain(tr("Tick at least one file or figure format."))
