"""The project's settings."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from instar import limits
from instar.analysis.life_table.building_timeline import build_timeline, stage_groups
from instar.analysis.uncertainty.resampling import JACKKNIFE_CAUTION
from instar.cohort import Cohort, StageGroup
from instar.problems import InputError
from instar.settings import Settings
from instar.storage.project import Project
from instar.vocabulary.stages import suggested_groups
from instar_app.dialogs.dialog import Dialog, section
from instar_app.dialogs.language import language_choice
from instar_app.language import tr
from instar_app.model import preferences
from instar_app.widgets.fields import Choice, Number, label, named, tick
from instar_app.widgets.layout import STRETCH, column, form, row, scrolling

_METHODS = {"bootstrap": tr("Bootstrap"), "jackknife": tr("Jackknife")}
_INTERVALS = {"percentile": tr("Standard"), "small-sample": tr("Small-sample")}
_PAIRS = {"split": tr("Split equally"), "subtract": tr("Subtract the prey of males kept alone")}
_STEPS = {None: tr("Automatic"), 1.0: tr("1 day")} | {
    hours / 24: f"{hours} h" for hours in (12, 8, 6, 4, 3, 2, 1)
}


class SettingsDialog(Dialog):
    def __init__(self, parent: QWidget, project: Project, cohorts: Sequence[Cohort]) -> None:
        super().__init__(parent, tr("Settings"))
        self._cohorts = cohorts
        self.settings = old = project.settings
        self.method = Choice(tr("Method"), _METHODS, self._follow_method).put(old.method)
        self.resamples = Number(tr("Resamples"), 0, limits.RESAMPLES, at_least=tr("None: no standard errors"))
        self.resamples.put(old.resamples).setSingleStep(10_000)
        self.seed = Number(tr("Seed"), 0, 1e12).put(old.seed)
        self.confidence = Number(tr("Confidence level"), 50, 99.99, decimals=2, suffix=" %").put(
            old.confidence * 100
        )
        self.interval = Choice(tr("Interval"), _INTERVALS).put(old.interval)
        self.interval.setToolTip(
            tr("The usual interval uses percentiles. It is too narrow if few females laid eggs.")
        )
        self._caution = label(JACKKNIFE_CAUTION, quiet=True, wraps=True)
        steps = _STEPS if old.step in _STEPS else _STEPS | {old.step: f"{old.step:g} d"}
        self.step = Choice(tr("Age step"), steps).put(old.step)
        self.pairs = Choice(tr("A pair's prey"), _PAIRS).put(old.pairs)
        self.replaced = tick(tr("Dead mates were replaced from the colony"), on=old.mates_replaced)
        self.window_days = Number(tr("Days to average"), 1, 1000, suffix=" d").put(old.gap_window)
        self.window_days.setToolTip(
            tr("A gap in mean prey by age is filled with the mean of this many days on each side.")
        )
        self._decimals = Number(tr("Decimals"), -1, 10, at_least=tr("To match the SE"))
        self._decimals.put(-1 if project.decimals is None else project.decimals)
        self.groups = _group_fields(project)
        errors = form(
            (tr("Method"), self.method),
            (tr("Resamples"), self.resamples),
            (tr("Seed"), self.seed),
            (tr("Confidence level"), self.confidence),
            (tr("Interval"), self.interval),
        )
        prey = form(
            (tr("A pair's prey"), self.pairs),
            ("", self.replaced),
            (tr("Gaps in prey by age"), self.window_days),
        )
        consumption = section(tr("Consumption"), prey)
        left = column(
            section(tr("Standard errors"), errors),
            section(
                tr("Ages and tables"), form((tr("Age step"), self.step), (tr("Decimals"), self._decimals))
            ),
            consumption,
            STRETCH,
        )
        hint = label(
            tr("Give neighbouring stages the same name to report them also as one stage."),
            quiet=True,
            wraps=True,
        )
        groups = section(tr("Stage groups"), column(hint, scrolling(form(*self.groups.items()))))
        self.language = language_choice()
        self.accepted.connect(lambda: preferences.remember_language(self.language.key))
        self.lay_out(row(left, groups), self._caution, beside=[tr("Language"), self.language])
        consumption.setVisible(
            any(treatment.prey_keys or treatment.prey_by_age.values for treatment in project.data.treatments)
        )
        groups.setVisible(len(self.groups) > 1)
        self.usual_width = 640
        self._follow_method()

    @property
    def decimals(self) -> int | None:
        return self._decimals.whole if self._decimals.whole >= 0 else None

    def _follow_method(self) -> None:
        self._caution.setVisible(self.method.key == "jackknife")
        self.seed.setEnabled(self.method.key == "bootstrap")
        self.make_room()

    def _typed_groups(self) -> tuple[StageGroup, ...] | None:
        if not any(field.isModified() for field in self.groups.values()):
            return self.settings.groups
        names = {stage: field.text().strip() for stage, field in self.groups.items()}
        return tuple(
            StageGroup(name, tuple(stage for stage in names if names[stage] == name))
            for name in dict.fromkeys(filter(None, names.values()))
        )

    def _typed(self) -> Settings:
        return replace(
            self.settings,
            method=self.method.key,
            resamples=self.resamples.whole,
            seed=self.seed.whole,
            confidence=round(self.confidence.value() / 100, 6),
            interval=self.interval.key,
            step=self.step.key,
            pairs=self.pairs.key,
            mates_replaced=self.replaced.isChecked(),
            gap_window=self.window_days.whole,
            groups=self._typed_groups(),
        )

    def accept(self) -> None:
        try:
            typed = self._typed()
            for cohort in self._cohorts:
                stage_groups(cohort, typed)
                if typed.step != self.settings.step:
                    build_timeline(cohort, replace(typed, eggs="all"))
            self.settings = typed
        except InputError as error:
            self.complain(error)
        else:
            super().accept()


def _group_fields(project: Project) -> dict[str, QLineEdit]:
    treatments, groups = project.data.treatments, project.settings.groups
    if groups is None:
        groups = tuple(
            group
            for treatment in treatments
            for group in treatment.groups or suggested_groups(treatment.stages)
        )
    names = {stage: group.name for group in groups for stage in group.stages}
    stages = dict.fromkeys(stage for treatment in treatments for stage in treatment.stages)
    return {
        stage: named(QLineEdit(names.get(stage, "")), tr("Group of {stage}", stage=stage)) for stage in stages
    }
