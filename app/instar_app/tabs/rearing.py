"""The Mass rearing tab: the colony that yields a daily harvest."""

from dataclasses import replace
from typing import Any

from instar.cohort import ADULT
from instar.options.paper import PaperItem
from instar.problems import InputError
from instar.projection.forecast import ASSUMPTION
from instar.projection.inputs import occupied_stages, require_reproduction
from instar.projection.rearing import Harvest, Rearing, rear, usual_harvest
from instar.reporting.figures.rearing import rearing_figure
from instar.reporting.tables.rearing import rearing_table
from instar_app.language import tr
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace
from instar_app.tabs.scenario_rows import AmountsButton
from instar_app.tabs.tab import Tab
from instar_app.widgets.display import Display
from instar_app.widgets.fields import Choice, Number, button, label, tick
from instar_app.widgets.layout import STRETCH, boxed, column, form, row, split
from instar_app.widgets.table import TableView


class RearingTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.job = Job(self)
        self.rearing: Rearing | None = None
        self.number: Number = Number(
            tr("Harvest"), 1, 1e12, lambda: self._change(number=self.number.value()), suffix=tr(" a day")
        )
        self.stage: Choice = Choice(
            tr("Stage harvested"), changed=lambda: self._change(stage=self.stage.key)
        ).narrow(10)
        self.discard: Number = Number(
            tr("Discard age"),
            0,
            4000,
            lambda: self._change(discard_age=self.discard.value() or None),
            decimals=3,
            suffix=" d",
            at_least=tr("Never"),
        )
        self.discard.setToolTip(tr("Counted from birth."))
        self.costs = AmountsButton(tr("Daily costs"), "cost", lambda costs: self._change(costs=costs))
        self.cheapest = button(
            tr("Use the cheapest"), self._use_cheapest, tr("The discard age with the least cost.")
        )
        self.exported = tick(
            tr("Include in the full report"),
            lambda on: workspace.edit(tr("choose what to export"), harvest=self._harvest if on else None),
        )
        self.display, self.table = (
            Display(),
            TableView(tr("The colony"), titled=False),
        )
        fields = form(
            (tr("Harvest"), row(self.number, tr("of"), self.stage, grows=self.stage)),
            (tr("Discard adults after age"), row(self.discard, self.cheapest, grows=self.discard)),
            (tr("Daily costs"), self.costs),
        )
        foot = row(self.exported, STRETCH, button(tr("Copy table"), self.table.copy_table))
        self._side = boxed(
            column(fields, self.table, label(ASSUMPTION, quiet=True, wraps=True), foot, grows=self.table)
        )
        self.setLayout(
            column(split(self.display, self._side, self.fontMetrics().horizontalAdvance("0") * 62))
        )

    @property
    def _harvest(self) -> Harvest:
        return self.workspace.project.harvest or usual_harvest(self.workspace.result())

    def paper_item(self) -> PaperItem:
        if not self.exported.isChecked():
            self.exported.click()
        return PaperItem(source="exported", keys=(f"rearing, {self.workspace.selected}",), is_figure=True)

    def redraw(self) -> None:
        self.job.cancel()
        self.rearing, editable = None, False
        try:
            result = self.workspace.result()
            require_reproduction(result)
            harvest, editable = self._harvest, True
            self.stage.offer({name: name for name in (*occupied_stages(result), ADULT, harvest.stage)})
            self.stage.put(harvest.stage)
            self.number.put(harvest.number)
            self.discard.put(harvest.discard_age or 0)
            self.costs.put(result, harvest.costs)
            self.exported.setChecked(self.workspace.project.harvest is not None)
            self._present(rear(result, harvest, errors=False))
            if result.settings.resamples:
                self.job.start(
                    lambda progress: rear(result, harvest, progress=progress),
                    self._tabulate,
                    self.display.present,
                    delay_ms=150,
                )
        except InputError as error:
            self.display.present(error)
            self.table.empty()
        self.cheapest.setEnabled(bool(self.rearing and self.rearing.cheapest_discard_age is not None))
        self._side.setVisible(editable)

    def _present(self, rearing: Rearing) -> None:
        self.display.present(rearing_figure(rearing, self.workspace.project.settings))
        self._tabulate(rearing)

    def _tabulate(self, rearing: Rearing) -> None:
        self.rearing, project = rearing, self.workspace.project
        self.table.show_table(rearing_table(rearing, project.settings, project.decimals))

    def _change(self, **fields: Any) -> None:
        self.workspace.edit(tr("change the harvest"), merges=True, harvest=replace(self._harvest, **fields))

    def _use_cheapest(self) -> None:
        if self.rearing:
            self._change(discard_age=self.rearing.cheapest_discard_age)
