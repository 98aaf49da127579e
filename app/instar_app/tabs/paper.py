"""The Paper tab: the list of what goes into the paper, beside the chosen table or figure."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QMenu, QPushButton, QTreeWidget, QTreeWidgetItem

from instar.analysis.uncertainty.resampling import Progress
from instar.options.paper import PaperItem
from instar.problems import InputError
from instar.reporting.figures.description import Figure
from instar.reporting.paper.listing import name_in_the_list
from instar.reporting.paper.making import items_of, make, numbers_of
from instar.reporting.paper.manuscript import as_printed
from instar.reporting.paper.results import draft_of
from instar.reporting.paper.suggesting import usual_tables
from instar.reporting.project_contents import contents_of
from instar.reporting.tables.description import ReportTable
from instar.reporting.text import Rich, as_html, italicised
from instar_app.dialogs.paper import ItemDialog
from instar_app.language import tr, translated
from instar_app.model.jobs import Job
from instar_app.model.workspace import Workspace
from instar_app.tabs.tab import Tab
from instar_app.widgets.chips import tip_html
from instar_app.widgets.display import Display
from instar_app.widgets.fields import button, label, literal, named, tick
from instar_app.widgets.layout import STRETCH, boxed, column, row, scrolling, split


class PaperTab(Tab):
    manual = "manuscript.md"
    words_asked = Signal()
    export_asked = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.job, self.display = Job(self), Display()
        self.items: tuple[PaperItem, ...] = ()
        self.list = named(QTreeWidget(columnCount=2), tr("Tables and figures"))
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setProperty("is_for_the_paper", True)
        self.list.currentItemChanged.connect(lambda: self._preview())
        self.list.itemChanged.connect(self._ticked)
        self.list.itemDoubleClicked.connect(lambda: self.edit())
        self.add_menu, adding = QMenu(self), QPushButton(tr("Add"))
        self.add_menu.aboutToShow.connect(self._offer_additions)
        adding.setMenu(self.add_menu)
        self.up, self.down = (
            button(tr("Up"), partial(self._shift, -1)),
            button(tr("Down"), partial(self._shift, 1)),
        )
        self.editing, self.removing = button(tr("Edit…"), self.edit), button(tr("Remove"), self._remove)
        self.in_supplement = tick(tr("In the supplement"), lambda on: self._change(in_supplement=on))
        self.draft = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.draft.setProperty("is_for_the_paper", True)
        self._draft_area = scrolling(column(self.draft, STRETCH))
        self._draft_area.setFixedHeight(self.fontMetrics().lineSpacing() * 7)
        self._draft_area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        side = column(
            self.list,
            row(self.up, self.down, STRETCH, self.in_supplement),
            row(adding, self.editing, self.removing, STRETCH),
        )
        body = split(boxed(side), boxed(column(self.display, self._draft_area, grows=self.display)), 700)
        body.setSizes([300, 810])
        head = row(
            hint := label(
                tr("Tick and order what goes into the paper. Every view has a button that adds it."),
                wraps=True,
            ),
            button(tr("Species and conditions…"), self.words_asked.emit),
            button(tr("Export for the paper…"), self.export_asked.emit),
            grows=hint,
        )
        self.setLayout(column(head, body, grows=body))

    def has_data(self) -> bool:
        return not self.workspace.project.data.is_empty

    @property
    def _position(self) -> int:
        return self.list.currentIndex().row()

    def redraw(self) -> None:
        position = self._position
        try:
            analysis = self.workspace.together()
        except InputError as error:
            self.job.cancel()
            self.items = ()
            self.list.clear()
            self._preview()
            return self.display.present(error)
        self.items = items_of(self.workspace.project, analysis)
        with QSignalBlocker(self.list):
            self.list.clear()
            for number, item in zip(numbers_of(self.items), self.items, strict=True):
                name = name_in_the_list(item, analysis)
                entry = QTreeWidgetItem(self.list, [number, translated(name)])
                entry.setToolTip(1, tip_html(name))
                entry.setCheckState(0, Qt.CheckState.Checked if item.is_ticked else Qt.CheckState.Unchecked)
            self._choose(min(max(position, 0), len(self.items) - 1))
        self.list.resizeColumnToContents(0)
        self._preview()

    def _choose(self, position: int) -> None:
        if entry := self.list.topLevelItem(position):
            self.list.setCurrentItem(entry)

    def _preview(self) -> None:
        position = self._position
        for control in (self.up, self.down, self.editing, self.removing, self.in_supplement):
            control.setEnabled(bool(self.items) and position >= 0)
        self._draft_area.hide()
        if not self.items or position < 0:
            return self.display.present(tr("The list is empty. Add a table or a figure."))
        item, number = self.items[position], list(numbers_of(self.items))[position]
        self.in_supplement.setChecked(item.in_supplement)
        project, analysis = self.workspace.project, self.workspace.together()

        def work(progress: Progress) -> tuple[ReportTable | Figure, Rich]:
            needed = (
                project if item.source == "exported" else replace(project, harvest=None, pest_control=None)
            )
            contents = contents_of(needed, analysis, (), progress)
            made, italics = make(item, project, contents, progress), contents.styles.default.italics
            draft = draft_of(made, number, contents.decimals) if number and not item.in_supplement else ()
            return as_printed(made.content, contents), italicised(draft, italics)

        self.job.start(work, self._show, self.display.present)

    def _show(self, made: tuple[ReportTable | Figure, Rich]) -> None:
        self.display.note = ""  # it has its note already
        self.display.present(made[0])
        self.draft.setText(f"<b>{as_html(tr('Draft for the Results:'))}</b> {as_html(made[1])}")
        self._draft_area.setVisible(bool(made[1]))

    def _keep(self, name: str, items: Sequence[PaperItem], position: int) -> None:
        self.workspace.edit(name, paper=replace(self.workspace.project.paper, items=tuple(items)))
        self._choose(position)

    def _put(self, position: int, item: PaperItem) -> None:
        items = (*self.items[:position], item, *self.items[position + 1 :])
        self._keep(tr("change the paper"), items, position)

    def _change(self, in_supplement: bool) -> None:
        self._put(self._position, replace(self.items[self._position], in_supplement=in_supplement))

    def _ticked(self, entry: QTreeWidgetItem) -> None:
        position, is_ticked = (
            self.list.indexOfTopLevelItem(entry),
            entry.checkState(0) == Qt.CheckState.Checked,
        )
        item = replace(self.items[position], is_ticked=is_ticked)
        QTimer.singleShot(0, self, partial(self._put, position, item))  # for that replaces the list's entries

    def _shift(self, places: int) -> None:
        items, position = list(self.items), self._position
        if 0 <= position + places < len(items):
            items.insert(position + places, items.pop(position))
            self._keep(tr("reorder the paper"), items, position + places)

    def _remove(self) -> None:
        position = self._position
        self._keep(
            tr("remove from the paper"), (*self.items[:position], *self.items[position + 1 :]), position
        )

    def add(self, item: PaperItem) -> str:
        """Put an item after the last of its kind, and return its number. It may be in the list already."""
        items = list(items_of(self.workspace.project, self.workspace.together()))
        if item not in items:
            before = [
                at
                for at, other in enumerate(items, 1)
                if not other.in_supplement and other.is_figure <= item.is_figure
            ]
            items.insert(max(before, default=0), item)
            self._keep(tr("add to the paper"), items, items.index(item))
        return list(numbers_of(items))[items.index(item)]

    def _offer_additions(self) -> None:
        self.add_menu.clear()
        if not (analysis := self.workspace.analysis):
            return
        for text, item in (
            (tr("A table of my own…"), PaperItem(source="rows", keys=())),
            (tr("A figure of my own…"), PaperItem(source="curves", keys=(), is_figure=True)),
        ):
            self.add_menu.addAction(text, partial(self._compose, item, self.add))
        self.add_menu.addSeparator()
        for item in usual_tables(analysis):
            self.add_menu.addAction(literal(name_in_the_list(item, analysis)), partial(self.add, item))
        self.add_menu.addSeparator()
        paper = replace(self.workspace.project.paper, items=None)
        self.add_menu.addAction(
            tr("Start again from the suggested list"),
            lambda: self.workspace.edit(tr("change the paper"), paper=paper),
        )

    def edit(self) -> None:
        self._compose(self.items[self._position], partial(self._put, self._position))

    def _compose(self, item: PaperItem, keep: Callable[[PaperItem], object]) -> None:
        scenarios = [scenario.name for scenario in self.workspace.scenarios]
        dialog = ItemDialog(self, item, self.workspace.together(), scenarios)
        dialog.ask(lambda: keep(dialog.item))
