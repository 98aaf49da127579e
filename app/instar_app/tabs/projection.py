"""The Projection tab: named scenarios, and the population that follows from them."""

from dataclasses import replace
from itertools import count

from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton

from instar.analysis.study_analysis import Analysis
from instar.messages import in_turn
from instar.options.paper import ALL_SCENARIOS, PaperItem
from instar.problems import InputError, listed
from instar.projection.forecast import ASSUMPTION, Projection, project_scenario, with_band
from instar.projection.inputs import can_project, first_scenario, require_reproduction
from instar.projection.scenario import Scenario, moved
from instar.reporting.contents import named_projections
from instar.reporting.figures.description import Mark
from instar.reporting.figures.projections import PROJECTION_CHARTS, projection_figure
from instar.reporting.tables.listings import outcome_text
from instar.reporting.text import rich
from instar.reporting.wording import worded
from instar_app.language import looked_up, tr
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace
from instar_app.tabs.scenario_editor import ScenarioEditor
from instar_app.tabs.tab import Tab
from instar_app.widgets.chips import Chips
from instar_app.widgets.display import Display
from instar_app.widgets.fields import Choice, label, tick
from instar_app.widgets.layout import STRETCH, boxed, column, row, scrolling, split

_TOGETHER = {
    "one": tr("This scenario"),
    "scenarios": tr("All scenarios"),
    "treatments": tr("Ticked treatments"),
}


class ProjectionTab(Tab):
    manual = "tutorial.md#5-project"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.job = Job(self)
        self.charts = Chips(tr("Curve"), self.redraw)
        self.together = Choice(tr("Show"), _TOGETHER, self.redraw).narrow(13)
        self.log = tick(tr("Log scale"), lambda on: workspace.edit_shows(log=on), tip="log₁₀(n + 1)")
        self.grouped = tick(tr("Group stages"), lambda on: workspace.edit_shows(grouped=on))
        self.band = tick(
            tr("Confidence band"),
            lambda on: workspace.edit(tr("change the band"), band=on),
            tip=tr("From 2,000 resampled cohorts."),
        )
        self.display = Display(self.log, self.grouped, self.band)
        self.display.plot.mark_dragged.connect(self._move)
        self.scenarios = Choice(tr("Scenario"), changed=self.redraw).narrow(10)
        self.editor = ScenarioEditor(self._change)
        self.outcome = label(bold=True, wraps=True)
        head = row(self.scenarios, self._scenario_menu(), grows=self.scenarios)
        fields = scrolling(column(self.editor))
        self._side = boxed(
            column(head, fields, self.outcome, label(ASSUMPTION, quiet=True, wraps=True), grows=fields)
        )
        body = split(self.display, self._side, self.fontMetrics().horizontalAdvance("0") * 44)
        self.setLayout(column(row(self.charts, STRETCH, self.together), body, grows=body))

    def _scenario_menu(self) -> QPushButton:
        opener = QPushButton(tr("Scenario"))
        menu = QMenu(opener)
        self.new = menu.addAction(tr("New"), lambda: self._add(first_scenario(self.workspace.result())))
        self.duplicate = menu.addAction(tr("Duplicate"), lambda: self._add(self._scenario))
        self.rename = menu.addAction(tr("Rename…"), self._rename)
        self.delete = menu.addAction(tr("Delete"), self._delete)
        opener.setMenu(menu)
        return opener

    @property
    def _scenario(self) -> Scenario:
        scenario: Scenario = self.workspace.scenarios[self.scenarios.key]
        return scenario

    def paper_item(self) -> PaperItem:
        of_one = self.together.key != "treatments" and len(self.workspace.outcomes) > 1
        return PaperItem(
            source="curves",
            keys=(self.charts.key,),
            is_figure=True,
            treatments=(self.workspace.selected,) if of_one else (),
            scenario=ALL_SCENARIOS if self.together.key == "scenarios" else self._scenario.name,
        )

    def redraw(self) -> None:
        workspace, project = self.workspace, self.workspace.project
        self.job.cancel()
        self.outcome.hide()
        self.log.setChecked(project.shows.log)
        self.grouped.setChecked(project.shows.grouped)
        self.band.setChecked(project.band)
        self.scenarios.offer(dict(enumerate(scenario.name for scenario in workspace.scenarios)))
        self.delete.setEnabled(len(workspace.scenarios) > 1)
        editable = has_groups = False
        try:
            result = workspace.result()
            require_reproduction(result)
            editable, has_groups = True, bool(result.model.table.groups)
            self._offer_charts(result.has_curve("c_xj"))
            self.editor.put(result, self._scenario)
            self._project()
        except InputError as error:
            self.display.present(error)
        for part in (self._side, self.charts, self.together, self.log, self.band):
            part.setVisible(editable)
        self.grouped.setVisible(has_groups)

    def _offer_charts(self, feeds: bool) -> None:
        settings = self.workspace.project.settings
        self.charts.offer(
            {
                key: (rich(looked_up(name)), worded(looked_up(caption), settings))
                for key, (name, caption) in PROJECTION_CHARTS.items()
                if feeds or key not in ("p", "consumed")
            }
        )
        for option in (self.log, self.band):
            option.setEnabled(self.charts.key not in ("shares", "growth"))

    def _project(self) -> None:
        workspace, together = self.workspace, self.together.key
        analysis = workspace.together() if together == "treatments" else workspace.alone()
        scenarios = workspace.scenarios if together == "scenarios" else (self._scenario,)
        able = [result for result in analysis.treatments if can_project(result)] or analysis.treatments
        made = tuple(project_scenario(result, scenario) for result in able for scenario in scenarios)
        self._present(analysis, made)
        if workspace.project.band:
            self.job.start(
                lambda progress: tuple(
                    with_band(analysis[projection.treatment], projection, progress=progress)
                    for projection in made
                ),
                lambda banded: self._present(analysis, banded),
                self.display.present,
                delay_ms=150,
            )

    def _present(self, analysis: Analysis, projections: tuple[Projection, ...]) -> None:
        shown = named_projections(analysis, projections)
        self.display.present(projection_figure(self.charts.key, shown, self.workspace.view))
        outcomes = {
            name: text for name, (_, projection) in shown.items() if (text := outcome_text(projection))
        }
        lines = [f"{name}: {text}" if len(shown) > 1 else text for name, text in list(outcomes.items())[:6]]
        if unable := [result.name for result in analysis.treatments if not can_project(result)]:
            lines.append(
                tr(
                    "Left out, because their designs do not allow a projection: {names}.",
                    names=listed(unable),
                )
            )
        self.outcome.setText(in_turn(lines, "\n"))
        self.outcome.setVisible(bool(lines))

    def _change(self, name: str, scenario: Scenario, index: int | None = None) -> None:
        scenarios = list(self.workspace.scenarios)
        index = self.scenarios.key if index is None else index
        old, scenarios[index] = scenarios[index], scenario
        # A drag or a held key is one step to undo. Adding, removing and renaming are each a step.
        merges = all(
            len(getattr(old, part)) == len(getattr(scenario, part)) for part in ("releases", "controls")
        )
        merges = merges and old.name == scenario.name
        paper = self.workspace.project.paper.renamed("scenario", old.name, scenario.name)
        self.workspace.edit(name, merges=merges, scenarios=tuple(scenarios), paper=paper)

    def _move(self, mark: Mark, day: int) -> None:
        index = [scenario.name for scenario in self.workspace.scenarios].index(mark.scenario)
        self._change(
            tr("move a release") if mark.kind == "release" else tr("move a spray"),
            moved(self.workspace.scenarios[index], mark.kind, mark.number, day),
            index,
        )

    def _free_name(self, wanted: str = "") -> str:
        taken = {scenario.name for scenario in self.workspace.scenarios}
        if wanted and wanted not in taken:
            return wanted
        return next(name for number in count(2) if (name := f"{wanted or 'Scenario'} {number}") not in taken)

    def _add(self, scenario: Scenario) -> None:
        scenarios = (*self.workspace.scenarios, replace(scenario, name=self._free_name()))
        self.workspace.edit(tr("add a scenario"), scenarios=scenarios)
        self.scenarios.setCurrentIndex(len(scenarios) - 1)

    def _rename(self) -> None:
        name, accepted = QInputDialog.getText(
            self, tr("Rename scenario"), tr("Name"), text=self._scenario.name
        )
        if accepted and name.strip() not in ("", self._scenario.name):
            self._change(tr("rename a scenario"), replace(self._scenario, name=self._free_name(name.strip())))

    def _delete(self) -> None:
        doomed = self._scenario
        self.workspace.edit(
            tr("delete a scenario"),
            scenarios=tuple(scenario for scenario in self.workspace.scenarios if scenario is not doomed),
        )
