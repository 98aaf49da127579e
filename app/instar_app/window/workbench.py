"""What the window shows once data are open: the treatments, the tabs, and the two switches."""

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget

from instar.problems import errors_in
from instar_app.language import tr
from instar_app.model.workspace import Workspace
from instar_app.tabs import TAB_TITLES
from instar_app.tabs.analyses import PAGES, AnalysesTab
from instar_app.tabs.curves import CurvesTab
from instar_app.tabs.data import DataTab
from instar_app.tabs.log.tab import LogTab
from instar_app.tabs.paper import PaperTab
from instar_app.tabs.projection import ProjectionTab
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
        self.projection, self.analyses, self.log = (
            ProjectionTab(workspace),
            AnalysesTab(workspace),
            LogTab(workspace),
        )
        self.paper = PaperTab(workspace)
        main_tabs = (self.data, self.life, self.consumption, self.projection)
        for widget, title in zip((*main_tabs, self.analyses, self.paper, self.log), TAB_TITLES, strict=True):
            self.tabs.addTab(widget, title)
        self.all_tabs: tuple[Tab, ...] = (*main_tabs, *self.analyses.pages, self.paper, self.log)
        for tab in self.all_tabs:
            tab.rows_asked.connect(self.rows_asked)
        for tab in (*main_tabs[1:], *self.analyses.pages):
            tab.display.paper_button.show()
        self.tabs.tabBar().setAccessibleName(tr("Tabs"))
        self.eggs: Choice = Choice(
            tr("Eggs"),
            {"all": tr("All"), "hatched": tr("Hatched")},
            lambda: workspace.edit_settings(tr("change the eggs counted"), eggs=self.eggs.key),
        )
        self.model: Choice = Choice(
            tr("Model"),
            {"two-sex": tr("Two-sex"), "female": tr("Female")},
            lambda: workspace.edit_settings(tr("change the model"), model=self.model.key),
        )
        self.model.setToolTip(
            tr("The traditional female table leaves out males, and variation in development.")
        )
        self.hint = label(tr("You can count hatched eggs only ▸"), quiet=True)
        self.hint.setMinimumWidth(1)
        self._eggs_name = label(tr("Eggs"))
        self.eggs.setToolTip(tr("Count all eggs laid, or only those that hatched."))
        switches = row(self.hint, self._eggs_name, self.eggs, tr("Model"), self.model)
        self._switches = boxed(switches)
        self.tabs.setCornerWidget(self._switches)
        switches.setContentsMargins(0, 0, 0, 3)
        self._beside = beside = split(self.treatments, self.analyses.list, 220, across=False)
        beside.setStretchFactor(0, 0)
        beside.setStretchFactor(1, 1)
        self.analyses.list.hide()
        self._body = body = split(beside, self.tabs, 2000)
        body.setStretchFactor(0, 0)
        body.setStretchFactor(1, 1)
        self.treatments.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 20)
        layout = column(body)
        layout.setContentsMargins(8, 8, 8, 4)
        self.setLayout(layout)
        workspace.changed.connect(self._redraw)

    @property
    def tab(self) -> Tab:
        current = self.tabs.currentWidget()
        return current if isinstance(current, Tab) else self.analyses.page

    @property
    def manual_page(self) -> str:
        return (
            PAGES[self.analyses.key].manual if self.tabs.currentWidget() is self.analyses else self.tab.manual
        )

    def show_first_tab(self) -> None:
        """The curves, unless there is something to correct or enter before any can be drawn."""
        outcomes, letter = self._workspace.outcomes, self.fontMetrics().horizontalAdvance("0")
        self.analyses.start_again()
        if not outcomes:
            self._redraw()
            return self.show_analysis("bioassay")
        longest = max(map(self.fontMetrics().horizontalAdvance, outcomes)) + 10 * letter
        self._body.setSizes([min(max(longest, 27 * letter), 32 * letter), 100])
        # Names in Chinese have taller letters than the window's own font.
        row_height = max(self.fontMetrics().size(0, name).height() for name in outcomes) + 4
        rows = min(len(outcomes) + 2, 12) * row_height
        self._beside.setSizes([rows, max(self.height(), 600) - rows])
        if faulty := errors_in(self._workspace.problems):
            self.data.go_to(faulty[0])
        to_type = bool(faulty) or not any(outcome.result for outcome in outcomes.values())
        self._redraw()
        if any(outcome.treatment.log and outcome.treatment.log.is_running for outcome in outcomes.values()):
            return self.show_log()
        self.tabs.setCurrentWidget(self.data if to_type else self.life)
        if to_type:
            QTimer.singleShot(0, self.data.cells, self.data.cells.setFocus)

    def show_analysis(self, key: str) -> None:
        self.tabs.setCurrentWidget(self.analyses)
        self.analyses.choose(key)

    def show_log(self, page: str = "today") -> None:
        self.tabs.setCurrentWidget(self.log)
        QTimer.singleShot(0, self.log, lambda: self.log.show_page(page))

    def _redraw(self) -> None:
        project = self._workspace.project
        has_log = any(treatment.log for treatment in project.data.treatments)
        self.tabs.setTabVisible(self.tabs.indexOf(self.log), has_log)
        has_lives = bool(project.data.treatments)  # or else it is a bioassay alone
        for index in range(self.tabs.indexOf(self.analyses)):
            self.tabs.setTabVisible(index, has_lives)
        for part in (self.treatments, self._switches):
            part.setVisible(has_lives)
        has_hatch = any("hatched" in treatment.counting for treatment in project.data.treatments)
        for widget in (self._eggs_name, self.eggs.put(project.settings.eggs)):
            widget.setVisible(has_hatch or project.settings.eggs != "all")
        self.model.put(project.settings.model)
        self.hint.setVisible(has_hatch and project.settings.eggs == "all" and not has_log)
