"""The Study menu's work: treatments, stages and individuals. Each change is one step to undo."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from instar.messages import in_turn, say_counted
from instar.problems import InputError, listed, refusal
from instar.records import editing
from instar.records.model import Treatment
from instar.settings import with_word_for
from instar.storage import arranging
from instar.storage.project import Project
from instar_app.dialogs import asking
from instar_app.dialogs.entry import Entry
from instar_app.dialogs.factors import FactorsDialog
from instar_app.language import tr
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
        prompt = tr("Type the name of the new treatment. It gets the same stages as {like}.", like=like)
        self._name_treatment(
            tr("Add a treatment"), prompt, given, lambda name: arranging.added(self._project, name, like)
        )

    def rename_treatment(self) -> None:
        old = self._treatment.name
        prompt = tr("Its new name. Its numbers stay as they are.")
        self._name_treatment(
            tr("Rename the treatment"), prompt, old, lambda new: arranging.renamed(self._project, old, new)
        )

    def duplicate_treatment(self) -> None:
        old = self._treatment.name
        self._name_treatment(
            tr("Duplicate the treatment"),
            tr("The copy's name."),
            self._free(old),
            lambda new: arranging.duplicated(self._project, old, new),
        )

    def delete_treatment(self) -> None:
        name = self._treatment.name
        self._at_once(
            tr("delete a treatment"),
            lambda: arranging.deleted(self._project, name),
            tr("{name} was deleted.", name=name),
        )

    def shift_treatment(self, places: int) -> None:
        self._at_once(
            tr("move a treatment"), lambda: arranging.shifted(self._project, self._treatment.name, places)
        )

    def move_records(self, rows: list[int] | None = None) -> None:
        """Move individuals to another treatment. Moving them all merges the two."""
        source = self._treatment
        others = {name: name for name in self._workspace.outcomes if name != source.name}
        if not others or rows == []:
            cause = tr("There is no other treatment.") if not others else tr("No individual is selected.")
            asking.explain(
                self._window,
                refusal(cause, tr("Add one first.") if not others else tr("Select their rows.")),
            )
            return
        who = source.name if rows is None else _who(source, rows)
        title = tr("Merge the treatment") if rows is None else tr("Move individuals")

        def take(target: str) -> None:
            after = arranging.moved(self._project, source.name, target, rows)
            ids = [record.id for row, record in enumerate(source.records) if rows is None or row in rows]
            now = [record.id for record in arranging.treatment_of(after, target).records[-len(ids) :]]
            changed = [f"{old} → {new}" for old, new in zip(ids, now, strict=False) if old != new]
            told = tr("{who}: now part of {target}.", who=who, target=target)
            if changed and source.design != "groups":
                ids_now = tr(
                    "Some IDs were already in use, and were changed: {names}.", names=listed(changed, 4)
                )
                told = in_turn((told, ids_now))
            self._workspace.rearrange(
                title.lower(),
                after,
                target if rows is None else "",
                told,
            )

        Entry(self._window, title, tr("The treatment that will receive {who}.", who=who), take, others)

    def remove_records(self, rows: list[int]) -> None:
        if rows:
            treatment = self._treatment
            self._workspace.edit_records(tr("remove individuals"), editing.without_records(treatment, rows))
            self._workspace.told.emit(tr("Removed: {who}.", who=_who(treatment, rows)))

    def add_kind(self) -> None:
        def take(name: str) -> None:
            if not name:
                raise refusal(tr("A kind needs a name."), tr("Type one."))
            changed = editing.with_kind(self._treatment, name)
            self._workspace.history.beginMacro(tr("add a kind of consumption"))
            self._workspace.edit_records("", changed)
            self._workspace.edit_settings(
                "", word=with_word_for(self._project.settings, [changed.prey_keys]).word
            )
            self._workspace.history.endMacro()

        Entry(
            self._window,
            tr("Add a kind of consumption"),
            tr("Type the name of the new kind, such as host feeding or parasitism."),
            take,
        )

    def add_measure(self) -> None:
        def take(name: str) -> None:
            treatments = self._project.data.treatments
            if not name or all(treatment.design == "groups" for treatment in treatments):
                raise refusal(tr("A measurement needs a name, and insects that were followed one by one."))
            changed = (editing.with_measure(treatment, name) for treatment in treatments)
            self._workspace.rearrange(
                tr("add a measurement"), arranging.with_treatments(self._project, changed)
            )

        prompt = tr("Type its name and unit, such as Pupal weight (mg). It becomes a column in the Data tab.")
        Entry(self._window, tr("Add a measurement"), prompt, take)

    def assign_factors(self) -> None:
        dialog = FactorsDialog(self._window, self._project.data.treatments)
        dialog.ask(
            lambda: self._at_once(
                tr("assign factors"), lambda: arranging.with_levels(self._project, dialog.levels)
            )
        )

    def with_stage(self, stage: str, act: Callable[[str], object]) -> None:
        """Act on the stage of the grid's current cell, or else ask which."""
        stages = {name: name for name in self._treatment.stages}
        if stage:
            act(stage)
        elif stages:
            Entry(
                self._window,
                tr("Which stage?"),
                tr("You can also right-click a stage's column."),
                act,
                stages,
            )
        else:
            asking.explain(
                self._window, refusal(tr("This treatment has no immature stages."), tr("Add one first."))
            )

    def add_stage(self, after: str) -> None:
        treatment = self._treatment
        before = after or (treatment.stages[-1] if treatment.stages else None)

        def take(name: str) -> None:
            self._workspace.rearrange(
                tr("add a stage"), arranging.stage_added(self._project, name, before, treatment.name)
            )

        Entry(
            self._window,
            tr("Add a stage"),
            tr("Type the name of the stage after {before}.", before=before)
            if before
            else tr("Type the name of the new stage."),
            take,
        )

    def rename_stage(self, old: str) -> None:
        def take(new: str) -> None:
            if new != old:
                joins = (
                    tr("The days of {old} were added to {new}.", old=old, new=new)
                    if new in self._treatment.stages
                    else ""
                )
                self._workspace.rearrange(
                    tr("rename a stage"), arranging.stage_renamed(self._project, old, new), tell=joins
                )

        Entry(
            self._window,
            tr("Rename the stage"),
            tr("The new name of {old}. To merge it with another stage, type that stage's name.", old=old),
            take,
            old,
        )

    def shift_stage(self, stage: str, places: int) -> None:
        self._at_once(tr("move a stage"), lambda: arranging.stage_shifted(self._project, stage, places))

    def remove_stage(self, stage: str) -> None:
        stages = self._treatment.stages
        position = stages.index(stage)
        neighbours = [*stages[:position][-1:], *stages[position + 1 :][:1]]
        if self._treatment.design == "groups":
            ways = {name: tr("Add its counts to {name}", name=name) for name in neighbours} | {
                "": tr("Remove it, if it is empty")
            }
        else:
            ways = {name: tr("Add its days to {name}", name=name) for name in neighbours}
            ways[""] = tr("Remove its days, which shortens those lives")

        def take(into: str) -> None:
            project = self._project
            after = (
                arranging.stage_renamed(project, stage, into)
                if into
                else arranging.stage_removed(project, stage)
            )
            self._workspace.rearrange(
                tr("remove a stage"), after, tell=tr("The stage {stage} was removed.", stage=stage)
            )

        Entry(
            self._window,
            tr("Remove the stage"),
            tr("What should happen to the days in {stage}, in every treatment?", stage=stage),
            take,
            ways,
        )


def _who(treatment: Treatment, rows: list[int]) -> str:
    if treatment.design == "groups":
        return say_counted("{count:,} count", "{count:,} counts", len(rows))
    return f"ID {listed((treatment.records[row].id for row in rows), 6)}"
