"""The controls that only some of the Compare tab's views need, and only for some data."""

from collections.abc import Callable, Collection

from PySide6.QtWidgets import QCheckBox, QWidget

from instar.analysis.study.thermal_line import temperatures_of
from instar.analysis.study_analysis import Analysis
from instar_app.language import tr
from instar_app.model.workspace import Workspace
from instar_app.widgets.fields import Choice, button, tick
from instar_app.widgets.layout import boxed, row


class CompareControls(QWidget):
    def __init__(
        self, workspace: Workspace, redraw: Callable[[], object], choose_rows: Callable[[], object]
    ) -> None:
        super().__init__()
        self._workspace, change = workspace, workspace.edit_settings
        self.by: Choice = Choice(
            tr("Which are compared"), changed=lambda: change(tr("change what is compared"), by=self.by.key)
        ).narrow(20)
        self.factor = Choice(tr("Factor across"), changed=redraw).narrow(14)
        self.control: Choice = Choice(
            tr("Control"), changed=lambda: change(tr("choose the control"), relative_to=self.control.key)
        ).narrow(18)
        self.down = tick(
            tr("Treatments as rows"), lambda on: workspace.edit_shows(down=on), tip=tr("Here and in exports.")
        )
        self.rows = button(tr("Rows…"), choose_rows, tr("Choose the parameters of the tables."))
        self.temperatures: dict[float, QCheckBox] = {}
        self._degrees = row(tr("Temperatures to use"))
        self._parts = {
            "by": boxed(row(tr("Compare"), self.by)),
            "factor": boxed(row(tr("Across"), self.factor)),
            "control": boxed(row(tr("Control"), self.control)),
            "temperatures": boxed(self._degrees),
            "table": boxed(row(self.down, self.rows)),
        }
        layout = row(*self._parts.values())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        self.setLayout(layout)
        self.offer(None, ())

    def offer(self, analysis: Analysis | None, wanted: Collection[str]) -> None:
        useless = self._fill(analysis) if analysis else self._parts.keys()
        for key, part in self._parts.items():
            part.setVisible(key in wanted and key not in useless)

    def _fill(self, analysis: Analysis) -> Collection[str]:
        """Return the parts that have nothing to offer."""
        factors, names = analysis.factors, [result.name for result in analysis.treatments]
        crossed = factors.varied if len(factors.varied) > 1 else []
        within = {name: tr("Within each {name}", name=name) for name in (*crossed, analysis.by) if name}
        self.by.offer({"": tr("All treatments")} | within)
        self.by.put(analysis.by)
        self.factor.offer({name: name for name in (factors.across, *factors.varied)})
        self.control.offer({"": tr("Choose…")} | dict(zip(names, names, strict=True)))
        self.control.put(analysis.control.name if analysis.control else "")
        self.down.setChecked(self._workspace.project.shows.treatments_down(len(names)))
        self.down.setVisible(len(names) > 1)
        self._offer_temperatures(
            sorted(set(temperatures_of(factors).values())), analysis.settings.temperatures
        )
        return [key for key, offered in (("by", within), ("factor", crossed)) if not offered]

    def _offer_temperatures(self, degrees: list[float], ticked: Collection[float] | None) -> None:
        if degrees != list(self.temperatures):
            for box in self.temperatures.values():
                box.hide()
                box.deleteLater()
            self.temperatures = {
                degree: tick(f"{degree:g} °C", lambda _: self._follow_temperatures()) for degree in degrees
            }
            for box in self.temperatures.values():
                box.setMinimumWidth(20)
                self._degrees.addWidget(box)
        for degree, box in self.temperatures.items():
            box.setChecked(ticked is None or degree in ticked)

    def _follow_temperatures(self) -> None:
        ticked = tuple(degree for degree, box in self.temperatures.items() if box.isChecked())
        chosen = None if len(ticked) == len(self.temperatures) else ticked
        self._workspace.edit_settings(tr("choose the temperatures"), temperatures=chosen)
