"""The dialogs of the paper: the study's own words, and a table or figure of the author's own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import get_args

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from instar.analysis.study_analysis import Analysis
from instar.options.export import SIDES
from instar.options.figure_style import PanelLetters
from instar.options.paper import ALL_SCENARIOS, Paper, PaperItem
from instar.reporting.paper.figures import curves_on_offer
from instar.reporting.paper.tables import rows_on_offer
from instar.reporting.paper.words import proposed_typesetting
from instar.reporting.side_by_side import TITLES
from instar.reporting.wording import name_in_a_list
from instar.storage.project import Project
from instar_app.dialogs.dialog import Dialog, section
from instar_app.language import tr, translated
from instar_app.widgets.fields import Choice, button, label, named, tick
from instar_app.widgets.layout import STRETCH, column, form, row

_KEY = Qt.ItemDataRole.UserRole
_MARKUP = tr("In a title, *r* is italic, R_{{0}} a subscript and d^{{−1}} a superscript.")
# These go into the paper, and so are English in every language.
USUAL_WORDS = {
    "offspring": ("eggs", "nymphs", "larvae", "mummies", "offspring"),
    "word": ("predation", "parasitism", "killing", "consumption"),
    "unit": ("prey", "aphids", "hosts", "eggs", "cm²", "mg"),
}


def _line(name: str, text: str, example: str) -> QLineEdit:
    return named(QLineEdit(text, placeholderText=tr("For example: {example}", example=example)), name)


class WordsDialog(Dialog):
    def __init__(self, parent: QWidget, project: Project, analysis: Analysis) -> None:
        super().__init__(parent, tr("Species and conditions"))
        self._project, words = project, project.paper.words
        self._proposed = proposed_typesetting(analysis.study.cohorts)
        typeset = self._proposed if words.typeset is None else words.typeset
        self.species = _line(tr("Species"), words.species, "Myzus persicae")
        self.food = _line(tr("Reared on"), words.food, "cabbage, *Aphis fabae*")
        self.conditions = _line(tr("Conditions"), words.conditions, "25 ± 1 °C, 65% RH and 16:8 h (L:D)")
        self.typeset = _line(
            tr("Italics and subscripts"), ", ".join(typeset), "*Aphis fabae*, LC_{30}, F_{1}"
        )
        names = {
            "offspring": tr("The offspring are"),
            "word": tr("The word for consumption"),
            "unit": tr("The unit of consumption"),
        }
        self.words = {field: named(QComboBox(editable=True), name) for field, name in names.items()}
        for field, box in self.words.items():
            box.addItems(USUAL_WORDS[field])
            box.setCurrentText(getattr(project.settings, field))
        self.letters = Choice(tr("Letters of panels"), {style: style for style in get_args(PanelLetters)})
        self.letters.put(words.panel_letters)
        formats = {name: name.upper() for name in ("tiff", "pdf", "eps", "png", "svg")}
        self.figure_format = Choice(tr("Figure files"), formats).put(project.paper.figure_format)
        consumes = any(result.has_curve("k_x") for result in analysis.treatments)
        boxes = list(self.words.values())[: None if consumes else 1]
        fields = (
            self.species,
            self.food,
            self.conditions,
            *boxes,
            self.typeset,
            self.letters,
            self.figure_format,
        )
        hint = tr(
            "Under 'Italics and subscripts', type names as they should be printed, with commas between."
        )
        self.lay_out(
            label(
                tr("Tables, figures, captions and Methods all use these words. Type them in English."),
                wraps=True,
            ),
            form(*((field.accessibleName(), field) for field in fields)),
            label(hint, quiet=True, wraps=True),
        )
        self.fit(640, self.sizeHint().height())

    @property
    def paper(self) -> Paper:
        typeset = tuple(filter(None, map(str.strip, self.typeset.text().replace("，", ",").split(","))))
        words = replace(
            self._project.paper.words,
            species=self.species.text().strip(),
            food=self.food.text().strip(),
            conditions=self.conditions.text().strip(),
            typeset=None if typeset == self._proposed else typeset,
            panel_letters=self.letters.key,
        )
        return replace(self._project.paper, words=words, figure_format=self.figure_format.key)

    @property
    def chosen_words(self) -> dict[str, str]:
        return {
            field: box.currentText().strip() or USUAL_WORDS[field][0] for field, box in self.words.items()
        }


class OrderedTicks(QListWidget):
    """A list whose entries are ticked, and are put in order by dragging or with two buttons."""

    def __init__(self, name: str, options: Mapping[str, str], chosen: Sequence[str]) -> None:
        super().__init__()
        named(self, name).setDragDropMode(self.DragDropMode.InternalMove)
        self.entries = {}
        for key in dict.fromkeys((*(key for key in chosen if key in options), *options)):
            self.entries[key] = entry = QListWidgetItem(translated(options[key]), self)
            entry.setData(_KEY, key)
            entry.setCheckState(Qt.CheckState.Checked if key in chosen else Qt.CheckState.Unchecked)

    @property
    def chosen(self) -> tuple[str, ...]:
        entries = map(self.item, range(self.count()))
        return tuple(entry.data(_KEY) for entry in entries if entry.checkState() == Qt.CheckState.Checked)

    def shift(self, places: int) -> None:
        if (position := self.currentRow()) >= 0 and 0 <= position + places < self.count():
            self.insertItem(position + places, self.takeItem(position))
            self.setCurrentRow(position + places)

    def _tick_none(self) -> None:
        for entry in self.entries.values():
            entry.setCheckState(Qt.CheckState.Unchecked)

    def with_buttons(self) -> QLayout:
        up, down = button(tr("Up"), lambda: self.shift(-1)), button(tr("Down"), lambda: self.shift(1))
        return column(self, row(up, down, STRETCH, button(tr("Untick all"), self._tick_none)))


class ItemDialog(Dialog):
    def __init__(
        self, parent: QWidget, item: PaperItem, analysis: Analysis, scenarios: Sequence[str]
    ) -> None:
        super().__init__(
            parent, tr("A figure for the paper") if item.is_figure else tr("A table for the paper")
        )
        self._given, self._all = item, tuple(result.name for result in analysis.treatments)
        self.title = named(
            QLineEdit(item.title, placeholderText=tr("Leave this empty for the usual title")), tr("Title")
        )
        self.title.setToolTip(_MARKUP)
        options: dict[str, str] = {}
        if item.source == "rows":
            options = {
                own.key: name_in_a_list(own, analysis.settings, True) for own in rows_on_offer(analysis)
            }
        elif item.source == "curves":
            options = curves_on_offer(analysis)
        self.keys = OrderedTicks(tr("Curves") if item.is_figure else tr("Rows"), options, item.keys)
        names = {name: name for name in self._all}
        self.treatments = OrderedTicks(tr("Treatments"), names, item.treatments or self._all)
        factors = analysis.factors.varied if analysis.factors.are_crossed else []
        by = {"": tr("A column for each treatment")} | {
            name: tr("A row for each level of {factor}", factor=name) for name in factors
        }
        self.by = Choice(tr("Arrangement"), by).put(item.by)
        self.overlaid = tick(
            tr("Draw the treatments together, with a panel for each curve"), on=item.overlaid
        )
        self.scenario = Choice(
            tr("Scenario"), {name: name for name in scenarios} | {ALL_SCENARIOS: tr("All scenarios")}
        ).put(item.scenario)
        ways = {
            "": tr("As in the settings"),
            "Two-sex": tr("Two-sex table"),
            "Female": tr("Female table"),
            "Jackknife": tr("Jackknife"),
            "Bootstrap": tr("Bootstrap"),
        }
        if any(result.cohort.hatched for result in analysis.treatments):
            ways |= {"All eggs": tr("All eggs"), "Hatched eggs": tr("Hatched eggs")}
        if item.source == "rows":
            ways |= {side: title for side, title in TITLES.items() if SIDES[side].keys() <= ways.keys()}
        self.way = Choice(tr("Analysis"), ways).put(item.way)
        lines: list[tuple[str, QWidget]] = [(tr("Title"), self.title)]
        lines += [] if item.source == "exported" else [(tr("Analysis"), self.way)]
        if item.source == "rows" and factors:
            lines.append((tr("Arrangement"), self.by))
        if item.source == "curves":
            lines += [("", self.overlaid), *([(tr("Scenario"), self.scenario)] if len(scenarios) > 1 else [])]
        lists = [self.keys] if options else []
        lists += [] if item.source == "exported" else [self.treatments]
        body = row(*(section(ticks.accessibleName(), ticks.with_buttons()) for ticks in lists))
        self.lay_out(form(*lines), body, grows=body)
        self.fit(760, 600 if lists else 100)

    @property
    def item(self) -> PaperItem:
        treatments = () if self.treatments.chosen == self._all else self.treatments.chosen
        item = replace(self._given, title=self.title.text().strip(), treatments=treatments, way=self.way.key)
        if item.source == "rows":
            return replace(item, keys=self.keys.chosen, by=self.by.key)
        if item.source == "curves":
            scenario = self.scenario.key if self.scenario.count() > 2 else ""
            return replace(item, keys=self.keys.chosen, overlaid=self.overlaid.isChecked(), scenario=scenario)
        return item

    def accept(self) -> None:
        if not self.item.keys or (self._all and not self.treatments.chosen):
            self.complain(tr("Tick at least one entry in each list."))
        else:
            super().accept()
