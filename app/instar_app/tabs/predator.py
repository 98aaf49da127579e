"""The page that projects a pest with and without a predator."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QTabWidget

from instar.analysis.life_table.results import Result
from instar.messages import in_turn
from instar.options.paper import PaperItem
from instar.problems import InputError
from instar.projection.inputs import can_project, first_scenario, occupied_stages
from instar.projection.predation import project_pest
from instar.projection.scenario import Attack, PestControl
from instar.reporting.predation import ASSUMPTIONS, cautions_about, pest_figure, pest_table
from instar_app.language import tr
from instar_app.model.workspace import Workspace
from instar_app.tabs.scenario_editor import ScenarioEditor
from instar_app.tabs.tab import Tab
from instar_app.widgets.chips import Chips
from instar_app.widgets.display import Display
from instar_app.widgets.fields import Choice, Number, label, literal, named, tick
from instar_app.widgets.layout import STRETCH, boxed, column, form, row, scrolling, split


def predators_and_pests(workspace: Workspace) -> tuple[dict[str, Result], dict[str, Result]]:
    """A predator has counts of prey. Its pest is any other treatment, at best one that has none."""
    able = {
        name: outcome.plain
        for name, outcome in workspace.outcomes.items()
        if outcome.plain and can_project(outcome.plain)
    }
    predators = {name: result for name, result in able.items() if result.has_curve("c_xj")}
    pests = {name: result for name, result in able.items() if name not in predators}
    are_other_species = len({result.stages for result in able.values()}) > 1
    return predators, pests | (predators if are_other_species or workspace.project.pest_control else {})


class PredatorTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.shown = Chips(tr("What to show"), self.redraw)
        self.shown.offer({"figure": (tr("Figure"), ""), "table": (tr("Table"), "")})
        self.log = tick(tr("Log scale"), lambda on: workspace.edit_shows(log=on))
        self.exported = tick(
            tr("Include in the full report"), lambda on: self._keep(self._control if on else None)
        )
        self.display = Display(self.log, self.exported, captioned=False)  # the cautions stand beside it
        self.predator = Choice(tr("Predator"), changed=self._choose).narrow(14)
        self.pest = Choice(tr("Pest"), changed=self._choose).narrow(14)
        self.editors = {
            "scenario": ScenarioEditor(lambda _, scenario: self._change(scenario=scenario)),
            "pest_scenario": ScenarioEditor(
                lambda _, scenario: self._change(pest_scenario=scenario), is_of_pest=True
            ),
        }
        self.stages: dict[str, QCheckBox] = {}
        self._grid = QGridLayout()
        self.rate = Number(
            tr("Attack rate"), 0, 1e9, self._change_attack, decimals=6, at_least=tr("Not known")
        )
        self.area = Number(tr("Area"), 1e-6, 1e12, self._change_attack, decimals=6)
        self.handling = Number(
            tr("Handling time"),
            0,
            100,
            self._change_attack,
            decimals=6,
            suffix=" d",
            at_least=tr("From the prey eaten"),
        )
        numbers = form(*((field.accessibleName(), field) for field in (self.rate, self.area, self.handling)))
        hint = tr(
            "The attack rate is the area that one predator searches in a day. "
            "Use the same unit for both areas."
        )
        attack = column(
            label(tr("Stages attacked"), bold=True),
            self._grid,
            numbers,
            label(hint, quiet=True, wraps=True),
            label(ASSUMPTIONS, quiet=True, wraps=True),
            STRETCH,
        )
        self.parts = named(QTabWidget(), tr("The scenario"))
        self.parts.addTab(scrolling(column(self.editors["scenario"]), 4), tr("Predator"))
        self.parts.addTab(scrolling(column(self.editors["pest_scenario"]), 4), tr("Pest"))
        self.parts.addTab(scrolling(attack, 4), tr("Attack"))
        self._cautions = label(wraps=True)
        side = column(
            form((tr("Predator"), self.predator), (tr("Pest"), self.pest)),
            self.parts,
            self._cautions,
            grows=self.parts,
        )
        results = boxed(column(row(self.shown, STRETCH), self.display, grows=self.display))
        self.setLayout(column(split(results, boxed(side), self.fontMetrics().horizontalAdvance("0") * 44)))

    def _usual(self, predator: str, pest: str) -> PestControl:
        predators, pests = predators_and_pests(self.workspace)
        return PestControl(
            predator=predator,
            pest=pest,
            scenario=first_scenario(predators[predator]),
            pest_scenario=first_scenario(pests[pest]),
            attack=Attack(tuple(occupied_stages(pests[pest]))),
        )

    @property
    def _control(self) -> PestControl:
        kept, (predators, pests) = self.workspace.project.pest_control, predators_and_pests(self.workspace)
        if kept and kept.predator in predators and kept.pest in pests:
            return kept
        predator = next(iter(predators))
        return self._usual(predator, next((name for name in pests if name != predator), predator))

    def _keep(self, control: PestControl | None) -> None:
        self.workspace.edit(tr("change the predator and pest"), merges=True, pest_control=control)

    def _change(self, **fields: Any) -> None:
        self._keep(replace(self._control, **fields))

    def _choose(self) -> None:
        """A scenario stays while the stages that it names do."""
        control, outcomes = self._control, self.workspace.outcomes
        usual = self._usual(self.predator.key, self.pest.key)
        if outcomes[usual.predator].treatment.stages == outcomes[control.predator].treatment.stages:
            usual = replace(usual, scenario=control.scenario)
        if outcomes[usual.pest].treatment.stages == outcomes[control.pest].treatment.stages:
            usual = replace(usual, pest_scenario=control.pest_scenario, attack=control.attack)
        self._keep(usual)

    def _change_attack(self) -> None:
        stages, rate = (
            tuple(stage for stage, box in self.stages.items() if box.isChecked()),
            self.rate.value() or None,
        )
        self._change(attack=Attack(stages, rate, self.area.value(), (rate and self.handling.value()) or None))

    def has_data(self) -> bool:
        return all(predators_and_pests(self.workspace))

    def paper_item(self) -> PaperItem:
        if not self.exported.isChecked():
            self.exported.click()
        return PaperItem(source="exported", keys=("predator and pest",), is_figure=self.shown.key != "table")

    def redraw(self) -> None:
        control, project = self._control, self.workspace.project
        predators, pests = predators_and_pests(self.workspace)
        predator, pest = predators[control.predator], pests[control.pest]
        for choice, results, chosen in (
            (self.predator, predators, control.predator),
            (self.pest, pests, control.pest),
        ):
            choice.offer({name: name for name in results})
            choice.put(chosen)
        self.editors["scenario"].put(predator, control.scenario)
        self.editors["pest_scenario"].put(pest, replace(control.pest_scenario, days=control.scenario.days))
        self._put_attack(occupied_stages(pest), control.attack)
        self.log.setChecked(project.shows.log)
        self.exported.setChecked(project.pest_control is not None)
        self._cautions.setText("")
        try:
            projection = project_pest(predator, control.scenario, pest, control.pest_scenario, control.attack)
        except InputError as error:
            return self.display.present(error)
        if self.shown.key == "table":
            return self.display.present(pest_table(projection))
        self.display.present(pest_figure(projection, project.shows.log))
        self._cautions.setText(in_turn(cautions_about(projection)))

    def _put_attack(self, stages: list[str], attack: Attack) -> None:
        if stages != list(self.stages):
            for box in self.stages.values():
                box.hide()
                box.deleteLater()
            self.stages = {stage: tick(literal(stage), lambda _: self._change_attack()) for stage in stages}
            for index, box in enumerate(self.stages.values()):
                self._grid.addWidget(box, *divmod(index, 3))
        for stage, box in self.stages.items():
            box.setChecked(stage in attack.stages)
        self.rate.put(attack.rate or 0)
        self.area.put(attack.area).setEnabled(attack.rate is not None)
        self.handling.put(attack.handling_time or 0).setEnabled(attack.rate is not None)
