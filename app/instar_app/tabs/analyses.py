"""The Analyses tab: a list of questions, and the page that answers the chosen one."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QBrush, QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTreeWidget, QTreeWidgetItem, QWidget

from instar.projection.inputs import can_project
from instar.reporting.compare_views import VIEWS
from instar.reporting.views import CompareView, Question
from instar_app.language import tr, translated
from instar_app.model.workspace import Workspace
from instar_app.tabs.bioassay import BioassayTab
from instar_app.tabs.compare import CompareTab
from instar_app.tabs.predator import PredatorTab, predators_and_pests
from instar_app.tabs.rearing import RearingTab
from instar_app.tabs.tab import Tab
from instar_app.widgets import theme
from instar_app.widgets.chips import tip_html
from instar_app.widgets.fields import button, label, named
from instar_app.widgets.layout import STRETCH, boxed, column, row

_KEY = Qt.ItemDataRole.UserRole
_OUT_OF_REACH = tr("Not for this study")


class Page(NamedTuple):
    question: Question
    label: str
    shows: str
    needs: str  # what a study must have for it
    applies: Callable[[Workspace], object]
    manual: str = "further.md"


def _page_of(view: CompareView) -> Page:
    def applies(workspace: Workspace) -> object:
        return (
            view.fits(workspace.analysis)
            if workspace.analysis
            else workspace.outcomes and view is VIEWS["table"]
        )

    return Page(view.question, view.label, view.tip, view.needs, applies, view.manual)


PAGES = {
    **{key: _page_of(view) for key, view in VIEWS.items()},
    "bioassay": Page(
        Question.POISON,
        tr("Bioassay"),
        tr("The dose–mortality line, lethal concentrations, and ratios between populations."),
        tr(
            "This needs doses, with the numbers treated and dead. Type them here, "
            "or choose File ▸ Add another file."
        ),
        lambda workspace: workspace.project.data.doses,
        "bioassay.md",
    ),
    "rearing": Page(
        Question.PLANNING,
        tr("Mass rearing"),
        tr("The colony that yields a daily harvest."),
        tr("This needs immatures, adult days and daily eggs."),
        lambda workspace: any(
            can_project(outcome.plain) for outcome in workspace.outcomes.values() if outcome.plain
        ),
        "further.md#mass-rearing",
    ),
    "predator": Page(
        Question.PLANNING,
        tr("Predator against pest"),
        tr("A pest's population with and without releases of a predator."),
        tr(
            "This needs the life table of a predator with its prey counts, and that of a pest. "
            "Choose File ▸ Add another file."
        ),
        lambda workspace: all(predators_and_pests(workspace)),
        "predator.md",
    ),
}


class AnalysesTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self.key = workspace, "table"
        self.compare, self.rearing = CompareTab(workspace), RearingTab(workspace)
        self.bioassay, self.predator = BioassayTab(workspace), PredatorTab(workspace)
        self._own: dict[str, Tab] = {
            "rearing": self.rearing,
            "bioassay": self.bioassay,
            "predator": self.predator,
        }
        self.pages = (self.compare, *self._own.values())
        self.items: dict[str, QTreeWidgetItem] = {}
        self.applying: list[str] = []
        self.list = named(QTreeWidget(), tr("Analyses"))
        self.list.setHeaderHidden(True)
        self.list.setIndentation(10)
        self.list.setRootIsDecorated(False)
        self.list.setExpandsOnDoubleClick(False)
        self.list.currentItemChanged.connect(lambda item: self._chosen(item.data(0, _KEY) if item else None))
        self.list.itemClicked.connect(self._fold)
        self._shows, self._needs = label(wraps=True), label(wraps=True)
        self._needs.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._start_bioassay = button(tr("Type a bioassay"), self.bioassay.start)
        self._lacking = boxed(
            column(STRETCH, self._needs, row(STRETCH, self._start_bioassay, STRETCH), STRETCH), 40
        )
        self._stack = QStackedWidget()
        for page in (*self.pages, self._lacking):
            self._stack.addWidget(page)
        for page in self.pages:
            if layout := page.layout():
                layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(column(self._shows, self._stack, grows=self._stack))
        workspace.changed.connect(lambda: self._redraw() if self.isVisible() else None)

    @property
    def page(self) -> Tab:
        return self._own.get(self.key, self.compare)

    def hideEvent(self, event: QHideEvent) -> None:
        self.list.hide()

    def showEvent(self, event: QShowEvent) -> None:
        """The list stands under the treatments, so that the page keeps the tab's whole width."""
        self.list.show()
        self._redraw()

    def _fold(self, heading: QTreeWidgetItem) -> None:
        """Only the views that do not apply are folded away."""
        if heading.childCount() and (first := heading.child(0)) and first.data(0, _KEY) not in self.applying:
            heading.setExpanded(not heading.isExpanded())

    def _chosen(self, key: str | None) -> None:
        if key and key != self.key:
            self.choose(key)

    def choose(self, key: str) -> None:
        self.key = key
        if key in VIEWS:
            self.compare.view_key = key
        self._redraw()
        self.page.refresh()

    def start_again(self) -> None:
        """Another study begins at its first view, since the last one may not apply to it."""
        self.key = self.compare.view_key = "table"
        self.items.clear()

    def _redraw(self) -> None:
        applying = [key for key, page in PAGES.items() if page.applies(self._workspace)]
        if applying != self.applying or not self.items:
            if self.key not in applying and applying and (self.key in self.applying or not self.items):
                self.key = applying[0]
                self.compare.view_key = self.key if self.key in VIEWS else "table"
            self.applying = applying
            self._fill_list()
        with QSignalBlocker(self.list):
            self.list.setCurrentItem(self.items[self.key])
        if self.key == "table":
            self.list.scrollToTop()
        self._shows.setText(PAGES[self.key].shows)
        self._needs.setText(PAGES[self.key].needs)
        self._start_bioassay.setVisible(self.key == "bioassay")
        self._stack.setCurrentWidget(self.page if self.key in applying else self._lacking)

    def _fill_list(self) -> None:
        groups = {
            question.value: [key for key in self.applying if PAGES[key].question is question]
            for question in Question
        } | {_OUT_OF_REACH: [key for key in PAGES if key not in self.applying]}
        with QSignalBlocker(self.list):
            self.list.clear()
            for title, keys in ((title, keys) for title, keys in groups.items() if keys):
                is_out_of_reach = title == _OUT_OF_REACH
                heading = QTreeWidgetItem(
                    self.list, [f"{title} ({len(keys)}) …" if is_out_of_reach else translated(title)]
                )
                font = heading.font(0)
                font.setBold(not is_out_of_reach)
                heading.setFont(0, font)
                heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
                for key in keys:
                    self.items[key] = item = QTreeWidgetItem(heading, [translated(PAGES[key].label)])
                    item.setData(0, _KEY, key)
                    item.setToolTip(0, tip_html(PAGES[key].needs if is_out_of_reach else PAGES[key].shows))
                for quiet in (heading, *map(self.items.__getitem__, keys)) if is_out_of_reach else ():
                    quiet.setForeground(0, QBrush(theme.colour(theme.Role.PlaceholderText)))
                heading.setExpanded(not is_out_of_reach)
