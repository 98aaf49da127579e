"""The release planner."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from instar.analysis.life_table.results import Result
from instar.problems import InputError
from instar.projection.inputs import first_release, occupied_stages, with_stage
from instar.projection.planner import LAST_DAY, MOST_RELEASES, Plan, plan_releases, usual_period
from instar.projection.scenario import Scenario
from instar_app.dialogs.dialog import Dialog
from instar_app.language import tr
from instar_app.widgets.fields import Choice, Number, label
from instar_app.widgets.layout import form, row

_GOALS = {
    "number": tr("Make the lowest p(t) as high as possible"),
    "hold": tr("Maintain p(t) with the fewest individuals"),
}


class Planner(Dialog):
    def __init__(self, parent: QWidget, result: Result, scenario: Scenario) -> None:
        super().__init__(parent, tr("Plan releases"))
        self._result, self._scenario = result, scenario
        self._like = scenario.releases[-1] if scenario.releases else first_release(result)
        self.plan: Plan | None = None
        first, last = usual_period(result, scenario)
        self.goal = Choice(tr("Goal"), _GOALS, self._search)
        self.first = Number(tr("First day"), 0, LAST_DAY, self._search).put(first)
        self.last = Number(tr("Last day"), 1, LAST_DAY, self._search).put(last)
        self.count = Number(tr("Further releases"), 1, MOST_RELEASES, self._search)
        stages = {stage: stage for stage in occupied_stages(result)}
        self.stage = Choice(tr("Stage"), stages, self._change_stage).put(self._like.stage)
        self.age = Number(tr("Age"), 0, 4000, self._search, decimals=3, suffix=" d").put(self._like.age)
        self.number = Number(tr("Number in each release"), 1, 1e9, self._search).put(self._like.number)
        self.hold = Number(tr("p(t) to maintain"), 0.001, 1e12, self._search, decimals=3).put(100)
        self.answer = label(bold=True, wraps=True)
        self.answer.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.answer.setMinimumHeight(self.fontMetrics().height() * 4)
        self._form = form(
            (tr("Goal"), self.goal),
            (tr("From day"), row(self.first, tr("to"), self.last)),
            (tr("Further releases"), self.count),
            (tr("Stage"), row(self.stage, tr("aged"), self.age)),
            (tr("Number in each release"), self.number),
            (tr("p(t) to maintain"), self.hold),
        )
        unit = label(
            tr(
                "p(t) is what the whole population can consume on day t, in {unit}/d.",
                unit=result.settings.unit,
            ),
            quiet=True,
        )
        self.lay_out(self._form, self.answer, unit, accept=tr("Add to the scenario"), grows=self.answer)
        self._search()

    def _change_stage(self) -> None:
        self.age.put(with_stage(self._result, self._like, self.stage.key).age)
        self._search()

    def _search(self) -> None:
        amounts = {"number": self.number, "hold": self.hold}
        for goal, field in amounts.items():
            self._form.setRowVisible(field, goal == self.goal.key)
        result, scenario = self._result, self._scenario
        question: dict[str, Any] = {
            "stage": self.stage.key,
            "age": self.age.value(),
            "period": (self.first.whole, self.last.whole),
            "count": self.count.whole,
            self.goal.key: amounts[self.goal.key].value(),
        }
        self._show(tr("Searching…"))
        self.job.start(
            lambda progress: plan_releases(result, scenario, progress=progress, **question),
            self._show,
            self._show,
            delay_ms=200,
        )

    def _show(self, found: Plan | InputError | str) -> None:
        self.plan = found if isinstance(found, Plan) else None
        self.answer.setText(self.plan.summary if self.plan else str(found))
        self.accept_button.setEnabled(bool(self.plan and self.plan.releases))
