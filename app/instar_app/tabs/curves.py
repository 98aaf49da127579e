"""The Life table and Consumption tabs: one treatment's curves, with its parameters beside them."""

from PySide6.QtWidgets import QComboBox

from instar.analysis.life_table.needed_records import to_record
from instar.analysis.study_analysis import Analysis
from instar.messages import in_turn
from instar.options.paper import PaperItem
from instar.problems import InputError, capitalised
from instar.records.model import kind_in
from instar.reporting.figures.curves import CHARTS, can_draw, curve_figure
from instar.reporting.interim import with_note
from instar.reporting.report.designs import why_this_size
from instar.reporting.tables.parameters import across_treatments, headline, parameters_in
from instar.reporting.text import rich
from instar.reporting.wording import worded
from instar_app.dialogs.paper import USUAL_WORDS
from instar_app.language import looked_up, tr
from instar_app.model.workspace import Workspace
from instar_app.tabs.start import StartFields
from instar_app.tabs.tab import Tab
from instar_app.widgets.chips import Chips
from instar_app.widgets.display import Display
from instar_app.widgets.fields import Choice, button, label, tick
from instar_app.widgets.layout import STRETCH, boxed, column, row, split
from instar_app.widgets.remedies import Remedies
from instar_app.widgets.table import TableView

_SECTIONS = {
    "life": ("population", "development", "survival", "longevity", "reproduction", "measurements"),
    "consumption": ("consumption", "prey", "daily_prey"),
}


class CurvesTab(Tab):
    manual = "tutorial.md#3-read-the-results"

    def __init__(self, workspace: Workspace, kind: str) -> None:
        super().__init__(workspace)
        self._kind = kind
        self.charts = Chips(tr("Curve"), self.redraw)
        self.grouped = tick(
            tr("Group stages"),
            lambda on: workspace.edit_shows(grouped=on),
            tip=tr("As set under Analysis ▸ Settings."),
        )
        self.sd = tick(tr("SD bars"), lambda on: workspace.edit_shows(sd=on))
        self.display = Display(self.grouped, self.sd)
        self.table = TableView(tr("Parameters"), titled=False)
        self.by_sex = tick(tr("By sex too"), lambda _: self.redraw())
        self.series: Choice = Choice(
            tr("Kind of consumption"),
            changed=lambda: workspace.edit_settings(tr("change the kind"), series=self.series.key),
        ).narrow(14)
        self.words = (
            {field: self._word_box(field) for field in ("word", "unit")} if kind == "consumption" else {}
        )
        self._name = label(bold=True)
        self._name.setMinimumWidth(40)
        head = row(self._name, *self.words.values(), grows=self._name)
        self.start, self.to_record = StartFields(workspace), label(quiet=True, wraps=True)
        self.remedies = Remedies(workspace)
        self._side = boxed(
            column(
                head,
                self.table,
                self.remedies,
                self.to_record,
                self.start,
                row(
                    self.by_sex,
                    STRETCH,
                    button(tr("Rows…"), self.rows_asked.emit, tr("Choose the rows of the tables.")),
                    button(tr("Copy table"), self.table.copy_table),
                ),
            )
        )
        self._name.setFixedHeight(self.fontMetrics().height() + 10)
        body = split(self.display, self._side, self.fontMetrics().horizontalAdvance("0") * 54)
        self.setLayout(column(row(self.charts, STRETCH, self.series), body, grows=body))

    def _word_box(self, field: str) -> QComboBox:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.addItems(USUAL_WORDS[field])
        box.setAccessibleName(
            tr("The word for consumption") if field == "word" else tr("The unit of consumption")
        )
        box.setToolTip(tr("This is used in titles and tables. Choose one, or type your own."))

        def follow() -> None:
            text = box.currentText().strip() or USUAL_WORDS[field][0]
            self.workspace.edit_settings(tr("change a word"), **{field: text})

        box.activated.connect(follow)
        if editor := box.lineEdit():
            editor.editingFinished.connect(follow)
        return box

    def paper_item(self) -> PaperItem:
        treatments = (self.workspace.selected,) if len(self.workspace.outcomes) > 1 else ()
        return PaperItem(source="curves", keys=(self.charts.key,), is_figure=True, treatments=treatments)

    def redraw(self) -> None:
        workspace, project = self.workspace, self.workspace.project
        result = workspace.outcome.result if workspace.outcome else None
        charts = [key for key, chart in CHARTS.items() if chart.tab == self._kind]
        if result:  # only what its data can give
            charts = [key for key in charts if can_draw(key, result)] or charts[:1]
        self.charts.offer(
            {
                key: (
                    rich(looked_up(CHARTS[key].label)),
                    worded(looked_up(CHARTS[key].caption), project.settings),
                )
                for key in charts
            }
        )
        lacking = (
            to_record(result.cohort, result.model.records.lacks) if result and self._kind == "life" else ()
        )
        rest = in_turn((why_this_size(result) if result else "", *lacking))
        self._offer_kinds()
        self.to_record.setText(rest)
        self.to_record.setVisible(bool(rest))
        self.start.show_result(result if self._kind == "life" else None)
        for field, box in self.words.items():
            word = getattr(project.settings, field)
            if word != box.property("shown"):  # or typing would be wiped
                box.setProperty("shown", word)
                box.setCurrentText(word)
        self.grouped.setChecked(project.shows.grouped)
        self.sd.setChecked(project.shows.sd)
        self.sd.setVisible(self.charts.key in ("k_x", "l_x_k_x"))
        has_table = has_groups = False
        try:
            result = workspace.result()
            has_table, has_groups = self._tabulate(workspace.alone()), bool(result.model.table.groups)
            self.display.present(curve_figure(self.charts.key, {result.name: result}, workspace.view))
        except InputError as error:
            self.display.present(error)
        self._side.setVisible(has_table)
        # With no curve to draw, the table takes the room, and the note under it says what is lacking.
        has_curve = self.display.content is not None
        self.display.setVisible(has_curve or not (has_table and rest))
        self.charts.setVisible(has_curve or (has_table and not rest))
        self.grouped.setVisible(has_curve and has_groups and self.charts.key.endswith("_xj"))

    def _offer_kinds(self) -> None:
        project = self.workspace.project
        kinds = [
            kind_in(key) or key
            for treatment in project.data.treatments
            if len(treatment.prey_keys) > 1
            for key in treatment.prey_keys
        ]
        names = {name: capitalised(name) or tr("All kinds") for name in ("", *kinds, project.settings.series)}
        self.series.offer(names)
        self.series.put(project.settings.series).setVisible(self._kind == "consumption" and len(names) > 1)
        if self.words:
            self.words["word"].setVisible(not project.settings.series)

    def _tabulate(self, analysis: Analysis) -> bool:
        parameters = [
            parameter
            for parameter in parameters_in(analysis, _SECTIONS[self._kind])
            if headline(parameter, analysis)
            or (self.by_sex.isChecked() and not parameter.optional and (parameter.sex or parameter.by_sex))
        ]
        if parameters:
            name, decimals = analysis[0].name, self.workspace.project.decimals
            self._name.setText(f"{name} (N = {analysis[0].n})")
            table = across_treatments(analysis, self._kind, name, parameters, decimals)
            self.table.show_table(with_note(table, self.display.note))
            self.remedies.offer(table.cautions)
        return bool(parameters)
