"""The Study menu's work: treatments, stages and individuals. Each change is one step to undo."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from instar.messages import say
from instar.problems import InputError, counted, listed, refusal
from instar.records import editing
from instar.records.model import Treatment
from instar.settings import KILLING, Settings
from instar.storage import arranging
from instar.storage.project import Project
from instar_app.dialogs import asking
from instar_app.dialogs.entry import Entry
from instar_app.dialogs.factors import FactorsDialog
from instar_app.model.workspace import Workspace


class Arranger:
    def __init__(self, window: QWidget, workspace: Workspace, add_insects: Callable[[], object]) -> None:
        self._window, self._workspace, self._add_insects = window, workspace, add_insects

    @property
    def _project(self) -> Project:
        return self._workspace.project

    @property
    def _treatment(self) -> Treatment:
        return arranging.treatment_of(self._project, self._workspace.selected)

    def _at_once(self, name: str, change: Callable[[], Project], tell: str = "") -> None:
        try:
            self._workspace.rearrange(name, change(), tell=tell)
        except InputError as error:
            asking.explain(self._window, error)

    def _name_treatment(self, title: str, prompt: str, given: str, change: Callable[[str], Project]) -> None:
        def take(name: str) -> None:
            if name != self._workspace.selected or given != name:
                self._workspace.rearrange(title.lower(), change(name), select=name)
                if self._treatment.log and not self._treatment.records:
                    QTimer.singleShot(0, self._window, self._add_insects)

        Entry(self._window, title, prompt, take, given)

    def _free(self, wanted: str) -> str:
        return arranging.free_name(wanted, self._workspace.outcomes)

    def add_treatment(self) -> None:
        like, given = self._treatment.name, self._free(f"Treatment {len(self._workspace.outcomes) + 1}")
        prompt = f"Its name. It gets the stages of {like}."
        self._name_treatment(
            "Add a treatment", prompt, given, lambda name: arranging.added(self._project, name, like)
        )

    def rename_treatment(self) -> None:
        old = self._treatment.name
        prompt = "Its new name. Its numbers stay as they are."
        self._name_treatment(
            "Rename the treatment", prompt, old, lambda new: arranging.renamed(self._project, old, new)
        )

    def duplicate_treatment(self) -> None:
        old = self._treatment.name
        self._name_treatment(
            "Duplicate the treatment",
            "The copy's name.",
            self._free(old),
            lambda new: arranging.duplicated(self._project, old, new),
        )

    def delete_treatment(self) -> None:
        name = self._treatment.name
        self._at_once(
            "delete a treatment", lambda: arranging.deleted(self._project, name), f"{name} was deleted."
        )

    def shift_treatment(self, places: int) -> None:
        self._at_once(
            "move a treatment", lambda: arranging.shifted(self._project, self._treatment.name, places)
        )

    def move_records(self, rows: list[int] | None = None) -> None:
        """Move individuals to another treatment. Moving them all merges the two."""
        source = self._treatment
        others = {name: name for name in self._workspace.outcomes if name != source.name}
        if not others or rows == []:
            cause = say("There is no other treatment.") if not others else say("No individual is selected.")
            asking.explain(
                self._window,
                refusal(cause, say("Add one first.") if not others else say("Select their rows.")),
            )
            return
        who = source.name if rows is None else _who(source, rows)
        title = "Merge the treatment" if rows is None else "Move individuals"

        def take(target: str) -> None:
            after = arranging.moved(self._project, source.name, target, rows)
            ids = [record.id for row, record in enumerate(source.records) if rows is None or row in rows]
            now = [record.id for record in arranging.treatment_of(after, target).records[-len(ids) :]]
            changed = [f"{old} → {new}" for old, new in zip(ids, now, strict=False) if old != new]
            more = (
                f" IDs that were taken have changed: {listed(changed, 4)}."
                if changed and source.design != "groups"
                else ""
            )
            self._workspace.rearrange(
                title.lower(), after, target if rows is None else "", f"{who} went into {target}.{more}"
            )

        Entry(self._window, title, f"The treatment that takes in {who}.", take, others)

    def remove_records(self, rows: list[int]) -> None:
        if rows:
            treatment = self._treatment
            self._workspace.edit_records("remove individuals", editing.without_records(treatment, rows))
            self._workspace.told.emit(f"Removed: {_who(treatment, rows)}.")

    def add_kind(self) -> None:
        def take(name: str) -> None:
            if not name:
                raise refusal(say("A kind needs a name."), say("Type one."))
            changed = editing.with_kind(self._treatment, name)
            self._workspace.history.beginMacro("add a kind of consumption")
            self._workspace.edit_records("", changed)
            if len(changed.prey_keys) > 1 and self._project.settings.word == Settings().word:
                self._workspace.edit_settings("", word=KILLING)
            self._workspace.history.endMacro()

        Entry(
            self._window, "Add a kind of consumption", "Its name, such as host feeding or parasitism.", take
        )

    def add_measure(self) -> None:
        def take(name: str) -> None:
            treatments = self._project.data.treatments
            if not name or all(treatment.design == "groups" for treatment in treatments):
                raise refusal(say("A measurement needs a name, and insects that were followed one by one."))
            changed = (editing.with_measure(treatment, name) for treatment in treatments)
            self._workspace.rearrange(
                say("add a measurement"), arranging.with_treatments(self._project, changed)
            )

        prompt = say("Its name and unit, as in Pupal weight (mg). It becomes a column in the Data tab.")
        Entry(self._window, say("Add a measurement"), prompt, take)

    def assign_factors(self) -> None:
        dialog = FactorsDialog(self._window, self._project.data.treatments)
        dialog.ask(
            lambda: self._at_once(
                "assign factors", lambda: arranging.with_levels(self._project, dialog.levels)
            )
        )

    def with_stage(self, stage: str, act: Callable[[str], object]) -> None:
        """Act on the stage of the grid's current cell, or else ask which."""
        stages = {name: name for name in self._treatment.stages}
        if stage:
            act(stage)
        elif stages:
            Entry(
                self._window, "Which stage?", "A right click on a stage's column leads here too.", act, stages
            )
        else:
            asking.explain(
                self._window, refusal(say("This treatment has no immature stages."), say("Add one first."))
            )

    def add_stage(self, after: str) -> None:
        treatment = self._treatment
        before = after or (treatment.stages[-1] if treatment.stages else None)

        def take(name: str) -> None:
            self._workspace.rearrange(
                "add a stage", arranging.stage_added(self._project, name, before, treatment.name)
            )

        Entry(
            self._window,
            "Add a stage",
            f"The name of the stage after {before}." if before else "Its name.",
            take,
        )

    def rename_stage(self, old: str) -> None:
        def take(new: str) -> None:
            if new != old:
                joins = f"The days of {old} were added to {new}." if new in self._treatment.stages else ""
                self._workspace.rearrange(
                    "rename a stage", arranging.stage_renamed(self._project, old, new), tell=joins
                )

        Entry(
            self._window,
            "Rename the stage",
            f"The new name of {old}. Give another stage's, to add its days to that one.",
            take,
            old,
        )

    def shift_stage(self, stage: str, places: int) -> None:
        self._at_once("move a stage", lambda: arranging.stage_shifted(self._project, stage, places))

    def remove_stage(self, stage: str) -> None:
        stages = self._treatment.stages
        position = stages.index(stage)
        neighbours = [*stages[:position][-1:], *stages[position + 1 :][:1]]
        if self._treatment.design == "groups":
            ways = {name: f"Add its counts to {name}" for name in neighbours} | {
                "": "Drop it, if it is empty"
            }
        else:
            ways = {name: f"Add its days to {name}" for name in neighbours}
            ways[""] = "Drop its days, which shortens those lives"

        def take(into: str) -> None:
            project = self._project
            after = (
                arranging.stage_renamed(project, stage, into)
                if into
                else arranging.stage_removed(project, stage)
            )
            self._workspace.rearrange("remove a stage", after, tell=f"The stage {stage} was removed.")

        Entry(
            self._window,
            "Remove the stage",
            f"What becomes of the days in {stage}, in every treatment?",
            take,
            ways,
        )


def _who(treatment: Treatment, rows: list[int]) -> str:
    if treatment.design == "groups":
        return counted(len(rows), "count")
    return f"ID {listed((treatment.records[row].id for row in rows), 6)}"
