"""What the window shows once data are open: the treatments, the tabs, and the two switches."""

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget

from instar.problems import errors_in
from instar_app.model.workspace import Workspace
from instar_app.tabs import TAB_TITLES
from instar_app.tabs.compare import CompareTab
from instar_app.tabs.curves import CurvesTab
from instar_app.tabs.data import DataTab
from instar_app.tabs.log.tab import LogTab
from instar_app.tabs.projection import ProjectionTab
from instar_app.tabs.rearing import RearingTab
from instar_app.tabs.tab import Tab
from instar_app.widgets.fields import Choice, label
from instar_app.widgets.layout import boxed, column, row, split
from instar_app.window.treatments import Treatments


class _RoomyTabs(QTabBar):
    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(16, 8)


class Workbench(QWidget):
    rows_asked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.treatments, self.tabs = Treatments(workspace), QTabWidget()
        self.tabs.setTabBar(_RoomyTabs())
        self.data = DataTab(workspace)
        self.life, self.consumption = CurvesTab(workspace, "life"), CurvesTab(workspace, "consumption")
        self.projection, self.compare = ProjectionTab(workspace), CompareTab(workspace)
        self.rearing, self.log = RearingTab(workspace), LogTab(workspace)
        self.all_tabs: tuple[Tab, ...] = (
            self.data,
            self.life,
            self.consumption,
            self.projection,
            self.rearing,
            self.compare,
            self.log,
        )
        for tab, title in zip(self.all_tabs, TAB_TITLES, strict=True):
            self.tabs.addTab(tab, title)
            tab.rows_asked.connect(self.rows_asked)
        self.tabs.tabBar().setAccessibleName("Tabs")
        self.eggs: Choice = Choice(
            "Eggs",
            {"all": "All", "hatched": "Hatched"},
            lambda: workspace.edit_settings("change the eggs counted", eggs=self.eggs.key),
        )
        self.model: Choice = Choice(
            "Model",
            {"two-sex": "Two-sex", "female": "Female"},
            lambda: workspace.edit_settings("change the model", model=self.model.key),
        )
        self.model.setToolTip("The traditional female table leaves out males, and variation in development.")
        self.hint = label("Hatch was recorded: try Hatched ▸", quiet=True)
        self.hint.setMinimumWidth(1)
        self._eggs_name = label("Eggs")
        self.eggs.setToolTip("Count all eggs laid, or only those that hatched.")
        switches = row(self.hint, self._eggs_name, self.eggs, " Model", self.model)
        self.tabs.setCornerWidget(boxed(switches))
        switches.setContentsMargins(0, 0, 0, 3)
        self._body = body = split(self.treatments, self.tabs, 2000)
        body.setStretchFactor(0, 0)
        body.setStretchFactor(1, 1)
        layout = column(body)
        layout.setContentsMargins(8, 8, 8, 4)
        self.setLayout(layout)
        workspace.changed.connect(self._redraw)

    @property
    def tab(self) -> Tab:
        return self.all_tabs[self.tabs.currentIndex()]

    def show_first_tab(self) -> None:
        """The curves, unless there is something to mend or enter before any can be drawn."""
        outcomes, letter = self._workspace.outcomes, self.fontMetrics().horizontalAdvance("0")
        longest = max(map(self.fontMetrics().horizontalAdvance, outcomes)) + 10 * letter
        self._body.setSizes([min(max(longest, 22 * letter), 32 * letter), 100])
        if faulty := errors_in(self._workspace.problems):
            self.data.go_to(faulty[0])
        to_type = bool(faulty) or not any(outcome.result for outcome in outcomes.values())
        self._redraw()
        if any(outcome.treatment.log and outcome.treatment.log.is_running for outcome in outcomes.values()):
            return self.show_log()
        self.tabs.setCurrentWidget(self.data if to_type else self.life)
        if to_type:
            QTimer.singleShot(0, self.data.cells, self.data.cells.setFocus)

    def show_log(self, page: str = "today") -> None:
        self.tabs.setCurrentWidget(self.log)
        QTimer.singleShot(0, self.log, lambda: self.log.show_page(page))

    def _redraw(self) -> None:
        project = self._workspace.project
        has_log = any(treatment.log for treatment in project.data.treatments)
        self.tabs.setTabVisible(self.tabs.indexOf(self.log), has_log)
        has_hatch = any("hatched" in treatment.counting for treatment in project.data.treatments)
        for part in (self._eggs_name, self.eggs.put(project.settings.eggs)):
            part.setVisible(has_hatch or project.settings.eggs != "all")
        self.model.put(project.settings.model)
        self.hint.setVisible(has_hatch and project.settings.eggs == "all")
