"""The views that compare treatments. Their tests can take seconds, so they run in the background."""

from dataclasses import replace

from PySide6.QtCore import QTimer

from instar.messages import in_turn
from instar.options.paper import PaperItem
from instar.problems import InputError
from instar.reporting.compare_views import VIEWS
from instar.reporting.figures.description import Figure
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.views import ViewRequest
from instar_app.language import tr
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace
from instar_app.tabs.compare_controls import CompareControls
from instar_app.tabs.flag_fields import FlagFields
from instar_app.tabs.tab import Tab
from instar_app.widgets.display import Display
from instar_app.widgets.fields import Choice, label, tick
from instar_app.widgets.layout import STRETCH, boxed, column, row
from instar_app.widgets.remedies import Remedies

TESTS = {
    "bootstrap": tr("Paired bootstrap"),
    "permutation": tr("Permutation"),
    "tukey": tr("Tukey–Kramer"),
    "games-howell": tr("Games–Howell"),
    "t": tr("Student's t"),
    "welch": tr("Welch's t"),
}


class CompareTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.job = Job(self)
        self.view_key = "table"
        self.options = FlagFields(
            workspace, [flag for entry in STUDY_ANALYSES if entry.view for flag in entry.flags]
        )
        self.controls = CompareControls(workspace, self.redraw, self.rows_asked.emit)
        self.first = Choice(tr("What to show"), changed=self.redraw).narrow(24)
        self.second = Choice(tr("How to show it"), changed=self.redraw).narrow(20)
        self.test = Choice(
            tr("Test"), TESTS, lambda: workspace.edit_settings(tr("change the test"), test=self.test.key)
        )
        self.holm = tick(
            tr("Holm's adjustment"),
            lambda on: workspace.edit_settings(tr("change the test"), holm=on),
            tip=tr("Corrects for the number of pairs that are tested."),
        )
        self.all_letters = tick(
            tr("Also test values with ‡"),
            lambda on: workspace.edit_settings(tr("change the test"), letters="all" if on else "sound"),
            tip=tr("Print letters also where the standard error is uncertain, as TWOSEX-MSChart does."),
        )
        self.remedies = Remedies(workspace)
        self._tests = boxed(row(tr("Test"), self.test, self.holm, self.all_letters))
        self.display = Display(self._tests, self.options)
        self.display.cautioned.connect(self.remedies.offer)
        self._left_out = label(wraps=True)
        self._patience = QTimer(self, singleShot=True, interval=250)
        self._patience.timeout.connect(
            lambda: self.display.present(tr("Working…")) if self.job.running else None
        )
        choices = row(self.first, self.second, STRETCH, self.controls)
        self.setLayout(
            column(choices, self._left_out, self.display, row(self.remedies, STRETCH), grows=self.display)
        )

    def paper_item(self) -> PaperItem:
        choices = (self.first.key or "", self.second.key or "", self.controls.factor.key or "")
        return PaperItem(
            source="view",
            keys=(self.view_key, *choices),
            is_figure=isinstance(self.display.content, Figure),
            control=self.workspace.project.settings.relative_to
            if "control" in VIEWS[self.view_key].controls
            else "",
            treatments=(self.workspace.selected,) if VIEWS[self.view_key].of_one else (),
        )

    def redraw(self) -> None:
        project, view = self.workspace.project, VIEWS[self.view_key]
        if not view.tests:  # before the options appear, or the two together would widen the window
            self._tests.hide()
        self.options.offer(
            [flag for entry in STUDY_ANALYSES if entry.key == self.view_key for flag in entry.flags]
        )
        self.test.offer(
            {key: name for key, name in TESTS.items() if key != "bootstrap" or project.settings.method == key}
        )
        self.test.put(project.settings.test_used)
        self.holm.setChecked(project.settings.holm)
        self.all_letters.setChecked(project.settings.letters == "all")
        self.test.setEnabled(view.tests)
        self._tests.setVisible(view.tests)
        self.holm.setEnabled(view.tests and replace(project.settings, holm=True).adjusts_by_holm)
        self._left_out.hide()
        self.job.cancel()
        try:
            analysis = self.workspace.alone() if view.of_one else self.workspace.together()
        except InputError as error:
            self.controls.offer(None, ())
            self.display.present(error)
            return
        self._left_out.setText(in_turn(map(str, analysis.left_out)))
        self._left_out.setVisible(bool(analysis.left_out))
        self.first.offer(view.choices(analysis, "")[0])
        self.second.offer(view.choices(analysis, self.first.key)[1])
        for choice in (self.first, self.second):
            choice.setVisible(choice.count() > 0)
        ignores_factor = self.view_key == "curves" and self.second.key != "grid"
        self.controls.offer(analysis, () if ignores_factor else view.controls)
        chosen = (self.first.key, self.second.key, self.controls.factor.key, self.controls.down.isChecked())
        asked = (analysis, *chosen, self.workspace.view, project.decimals)
        self.job.start(
            lambda progress: view.make(ViewRequest(*asked, progress)), self.display.present, self._explain
        )
        self._patience.start()

    def _explain(self, error: InputError) -> None:
        self.display.present(tr("Waiting for the resamples…") if self.workspace.resampling.running else error)
