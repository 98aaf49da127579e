"""The Log menu's work: adding insects, ending the experiment, paper and Excel."""

from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from instar import limits
from instar.problems import InputError, listed, refusal
from instar.records.checks import DAY, date_of, time_of
from instar.records.log import starting
from instar.records.log.lives import log_of
from instar.records.log.merging import merged
from instar.records.log.sheet_names import design_of
from instar.records.log.status import still_alive
from instar.records.log.subjects import has_cages, latest_time
from instar.records.model import Treatment
from instar.storage.log_workbook import log_workbook_bytes
from instar.writing.files import write_file
from instar_app.dialogs import asking
from instar_app.dialogs.log import DateField, FormDialog, LogFields
from instar_app.language import tr, tr_counted
from instar_app.model import clock
from instar_app.model.workspace import Workspace
from instar_app.widgets.fields import Choice, Number
from instar_app.window.notice import Notice
from instar_app.window.saving import Saver

_SURVIVORS = {
    "censor": tr("Count each one for as long as it was seen (censoring)"),
    "exclude": tr("Leave them out, which makes lives look too short"),
    "dead": tr("Count them as dead, which makes lives look too short"),
}
_SHEET_DAYS = {1: tr("One day"), 7: tr("One week")}


class LogCommands:
    def __init__(self, window: QWidget, workspace: Workspace, notice: Notice, saver: Saver) -> None:
        self._window, self._workspace, self._notice, self._saver = window, workspace, notice, saver

    @property
    def logged(self) -> list[Treatment]:
        return [treatment for treatment in self._workspace.project.data.treatments if treatment.log]

    @property
    def running(self) -> list[Treatment]:
        return [treatment for treatment in self.logged if log_of(treatment).is_running]

    @property
    def follows_hatch(self) -> bool:
        return any("hatched" in log_of(treatment).series for treatment in self.logged)

    @property
    def continuable(self) -> list[Treatment]:
        return list(filter(starting.can_be_continued, self._workspace.project.data.treatments))

    def add_insects(self) -> None:
        running = {treatment.name: treatment for treatment in self.running}
        if not running:
            return asking.explain(
                self._window, refusal(tr("The experiment has ended."), tr("Resume it first."))
            )
        which = (
            Choice(tr("Treatment"), {name: name for name in running}).narrow(30).put(self._workspace.selected)
        )
        like = running[which.key]
        number = Number(tr("How many"), 1, limits.INDIVIDUALS).put(1 if has_cages(like) else 10)
        in_each = Number(tr("Insects in each cage"), 1, limits.INDIVIDUALS).put(50)
        start = DateField(tr("Start date"), clock.date_today())
        checks = range(log_of(like).checks_a_day)
        at_check = Choice(tr("At which check"), {index: str(index + 1) for index in checks})
        dialog = FormDialog(
            self._window,
            tr("Add cages") if has_cages(like) else tr("Add insects"),
            tr("The new insects start in the first stage, and their ages count from their own start."),
            *((field.accessibleName(), field) for field in (which, number, in_each, start, at_check)),
        )
        dialog.lines.setRowVisible(in_each, any(map(has_cages, running.values())))
        dialog.lines.setRowVisible(at_check, len(checks) > 1)

        def take() -> None:
            treatment = running[which.key]
            time = time_of(start.day) + at_check.key * log_of(treatment).step % DAY
            added = starting.with_newcomers(treatment, number.whole, time, in_each.whole)
            self._workspace.select(treatment.name)
            self._workspace.enter(tr("add insects"), [added])
            self._workspace.catch_up()

        dialog.ask_for(take)

    def edit_settings(self) -> None:
        like = next(
            (other for other in self.logged if other.name == self._workspace.selected), self.logged[0]
        )
        dialog = FormDialog(
            self._window, tr("How the log is kept"), tr("This applies to all treatments of this design.")
        )
        fields = LogFields(log_of(like), dialog.lines)
        fields.suit("groups" if has_cages(like) else design_of(like))
        fields.checks_a_day.setEnabled(False)

        def take() -> None:
            log = fields.log
            changed = [
                starting.with_log(other, series=log.series, all_female=log.all_female, gap_rule=log.gap_rule)
                for other in self.logged
                if design_of(other) == design_of(like)
            ]
            self._enter(tr("change how the log is kept"), changed)

        dialog.ask_for(take)

    def _enter(self, name: str, treatments: list[Treatment]) -> None:
        self._workspace.enter(name, treatments)
        self._workspace.catch_up()

    def end(self) -> None:
        running = self.running
        survivors = Choice(tr("Those still alive"), _SURVIVORS)
        hint = tr_counted(
            "1 insect is still alive. After the end, the log is locked and the results are final.",
            "{count:,} insects are still alive. After the end, the log is locked and the results are final.",
            alive := sum(map(still_alive, running)),
        )
        dialog = FormDialog(
            self._window, tr("End the experiment"), hint, (survivors.accessibleName(), survivors)
        )
        dialog.lines.setRowVisible(survivors, alive > 0)
        dialog.ask_for(
            lambda: self._enter(
                tr("end the experiment"),
                [starting.with_log(other, survivors=survivors.key) for other in running],
            )
        )

    def take_up_again(self) -> None:
        self._enter(
            tr("resume the experiment"),
            [starting.with_log(other, survivors="") for other in self.logged],
        )

    def continue_here(self) -> None:
        """Make a log of the checks that were read from a sheet."""
        treatments = self.continuable
        last = DateField(tr("Date of the last check"), clock.date_today() - timedelta(days=1))
        hint = tr("The sheet's checks become a daily log. From now on, enter them here and not in the sheet.")
        dialog = FormDialog(
            self._window, tr("Continue in the daily log"), hint, (last.accessibleName(), last)
        )
        has_dates = starting.has_dates(treatments)
        dialog.lines.setRowVisible(last, not has_dates)
        dialog.accepted.connect(self._give_it_a_file)
        dialog.ask_for(
            lambda: self._enter(
                tr("continue in the daily log"),
                starting.continued(treatments, None if has_dates else last.day),
            )
        )

    def _give_it_a_file(self) -> None:
        if self._workspace.path or self._saver.save():
            self._notice.hide()
        self._workspace.replaced.emit()  # which shows the log

    def print_sheet(self) -> None:
        latest = max((latest_time(treatment) or 0 for treatment in self.running), default=0)
        first = DateField(tr("First day"), max(clock.date_today(), date_of(latest + DAY)))
        days = Choice(tr("Period"), _SHEET_DAYS).put(7)
        hint = tr("A PDF to print, with the living insects, their last state and empty boxes.")
        lines = ((field.accessibleName(), field) for field in (first, days))
        dialog = FormDialog(self._window, tr("Print a check sheet"), hint, *lines)

        def take() -> None:
            from instar.reporting.printing.check_sheet import check_sheet_bytes  # matplotlib is slow to load

            title = self._workspace.title
            content = check_sheet_bytes(title, self.running, time_of(first.day), days.key)
            if path := asking.file_to_write(
                dialog, tr("Save the check sheet"), f"{title} {first.day}", ".pdf"
            ):
                write_file(path, content)
                opened = QUrl.fromLocalFile(path)
                text = tr("Saved in {path}", path=path)
                self._notice.say(text, tr("Open it to print"), lambda: QDesktopServices.openUrl(opened))

        dialog.ask_for(take)

    def save_workbook(self) -> None:
        name = f"{self._workspace.title} log"
        self._saver.write_workbook(tr("Save the log"), name, lambda: log_workbook_bytes(self.logged))

    def take_checks(self) -> None:
        if paths := asking.files_to_open(self._window):
            try:
                self._take_checks(paths)
            except InputError as error:
                asking.explain(self._window, error)

    def _take_checks(self, paths: list[Path]) -> None:
        from instar.storage.opening import open_files  # the empty window need not wait for the importer

        data, mine = open_files(paths).data, {treatment.name: treatment for treatment in self.logged}
        theirs = [treatment for treatment in data.treatments if treatment.log]
        if not theirs:
            raise refusal(
                tr("This file contains no daily log."), tr("Choose a workbook that the Log menu saved.")
            )
        if unknown := [treatment.name for treatment in theirs if treatment.name not in mine]:
            raise refusal(
                tr("'{name}' is not a treatment of this log.", name=unknown[0]),
                tr("Give the treatment the same name here as in the workbook."),
            )
        merges = [merged(mine[other.name], other, clock.today(), theirs_count=False) for other in theirs]
        if newcomers := [
            f"{merge.treatment.name}: {listed(merge.newcomers, 20)}" for merge in merges if merge.newcomers
        ]:
            question = tr("The workbook has IDs that are not in the log. Add them as new insects?")
            detail = "\n".join(
                (*newcomers, tr("If you only changed an ID, cancel, and make it the same in both."))
            )
            if not asking.choose(self._window, question, detail, tr("Add them")):
                return
        if differing := [f"{merge.treatment.name}, {entry}" for merge in merges for entry in merge.differing]:
            take, keep = tr("Use the workbook's entries"), tr("Keep the log's entries")
            question = tr("The workbook and the log differ in some entries. Which are right?")
            if not (answer := asking.choose(self._window, question, "\n".join(differing[:12]), take, keep)):
                return
            takes_theirs = answer is asking.Reply.FIRST
            merges = [merged(mine[other.name], other, clock.today(), takes_theirs) for other in theirs]
        self._enter(tr("take checks from a workbook"), [merge.treatment for merge in merges])
        added = sum(merge.added for merge in merges)
        told = tr_counted("1 new entry was added.", "{count:,} new entries were added.", added)
        self._workspace.told.emit(" ".join((told, *(str(problem) for problem in data.problems))))
