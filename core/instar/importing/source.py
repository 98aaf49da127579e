"""From files to records, by one way: a description is proposed where none is given, and then followed."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from instar import limits
from instar.importing.account import account_of, leftovers
from instar.importing.asking import Asker, Doubt, code_name
from instar.importing.assembling import assemble
from instar.importing.describing import describe
from instar.importing.description.fitting import as_described
from instar.importing.description.flags import choices_in, with_option
from instar.importing.description.slots import OF_A_STAGE, ONE_ROW_EACH, SLOT_NAMES, RowIs, Slot
from instar.importing.description.tables import Correction, Reading, SheetTable
from instar.importing.detecting import Sheet
from instar.importing.files.loading import File
from instar.importing.grids.grid import Grid
from instar.importing.grids.notation import Habits
from instar.importing.joining.drafts import ReadTable
from instar.importing.log_workbook import log_sheets, read_logs
from instar.importing.proposing.codes import settle_codes
from instar.importing.proposing.notation import settle_notation, usual_notation
from instar.importing.proposing.review import reviewed
from instar.importing.proposing.row_totals import check_row_totals
from instar.importing.proposing.rows import settle_rows
from instar.importing.reading.cells import TableCells
from instar.importing.shapes import SHAPES
from instar.importing.sheets import corrected, encoding_of, filled_grids, garbled_words, with_old_text
from instar.importing.weighing import Attempt, Weighing, questions_of, weigh
from instar.messages import in_turn, say
from instar.problems import Answer, InputError, Problem, errors_in, listed, refusal
from instar.process_settings import fewer_sweeps
from instar.records.checking.studies import Effects, gathered
from instar.records.model import Dataset, Treatment, id_key
from instar.study import Study

_ROW_COST = 20  # a row takes about as long to read as so many cells
_Sheets = tuple[list[Sheet], list[Problem]]


@dataclass(frozen=True)
class Imported:
    """What came of a reading. Its questions come first among the dataset's problems."""

    reading: Reading
    grids: list[Grid]
    tables: tuple[ReadTable, ...]
    dataset: Dataset
    make_study: Callable[[], Study]
    doubts: dict[str, Doubt]
    weighing: Weighing

    @cached_property
    def study(self) -> Study:
        """Check the records when first asked to. A script makes a project of them, and checks that."""
        return self.make_study()

    @property
    def codes(self) -> dict[str, str]:
        """Return the meaning of every code, under the name that --code gives it.

        Names and remarks are no codes.
        """
        return {
            code_name(header, text): meaning
            for cells, _ in self.tables
            for column in cells.table.having(*Slot)
            for header in [cells.code_header(column)]
            for text, meaning in cells.codes.get(header, {}).items()
            if text
            and meaning
            and meaning[0] != "#"
            and (column.slot, meaning) not in ((Slot.TREATMENT, text), (Slot.REMARK, "none"))
        }


class Import:
    """Files that are being read. They are read again after each change of the reading."""

    def __init__(self, files: Sequence[File]) -> None:
        self.files = tuple(files)
        self._grids: dict[str, list[Grid]] = {}
        self._sheets: dict[tuple[str, tuple[Correction, ...]], _Sheets] = {}

    def read(
        self,
        reading: Reading,
        effects: Effects | None = None,
        weighing: Weighing | None = None,
        progress: Callable[[float], object] | None = None,
    ) -> Imported:
        """Read the files under these import settings, and weigh the answers to any doubts.

        With an earlier weighing and no `effects`, no answer is tried. `progress` may raise to stop.
        """

        def attempt_with(leanings: Mapping[str, str]) -> Attempt:
            if progress:
                progress(0.0)
            return self._attempt(reading, leanings)

        with fewer_sweeps():
            grids = self.grids(reading)
            if weighing is None or effects:
                size = sum(len(grid.rows) * (grid.width + _ROW_COST) for grid in grids)
                attempt, weighing = weigh(attempt_with, size, effects, weighing or Weighing())
            else:
                attempt = attempt_with(weighing.leanings)
            questions = questions_of(attempt, weighing)
            is_confirmed = not (
                attempt.has_proposals or any(question.is_open_question for question in questions)
            )
            dataset = replace(
                attempt.dataset, problems=(*questions, *attempt.dataset.problems), confirmed=is_confirmed
            )
            return Imported(
                reading,
                grids,
                attempt.tables,
                dataset,
                lambda: gathered(dataset, attempt.checked),
                attempt.doubts,
                weighing,
            )

    def grids(self, reading: Reading) -> list[Grid]:
        return [sheet.grid for sheet in self._sheets_for(Asker(reading))[0]]

    def whole(self, imported: Imported) -> Reading:
        """Spell out every table, which leaves nothing to detect."""
        reading, plain = imported.reading, self.grids(replace(imported.reading, corrections=()))
        by_sheet = {
            grid: [read.table for read in imported.tables if read.table.sheet == grid.name]
            for grid in imported.grids
        }
        return Reading(
            tables=tuple(table for grid, tables in by_sheet.items() for table in as_described(grid, tables)),
            skipped=tuple(grid.name for grid, tables in by_sheet.items() if not tables),
            codes=reading.codes,
            answers=reading.answers,
            corrections=tuple(with_old_text(correction, plain) for correction in reading.corrections),
            closed=True,
        )

    def confirmed(self, imported: Imported) -> Imported:
        """Take the assumed answers as given, and spell the reading out so that it can be followed again."""
        reading = imported.reading
        for answer in (
            answer for problem in imported.study.problems for answer in problem.answers if answer.taken
        ):
            reading = with_option(reading, answer.option, answer.value)
        whole = self.whole(replace(imported, reading=reading))
        problems = tuple(problem for problem in imported.dataset.problems if not problem.is_question)
        dataset = replace(imported.dataset, problems=problems, choices=choices_in(reading), confirmed=True)
        return replace(imported, reading=replace(whole, codes=imported.codes | whole.codes), dataset=dataset)

    @cached_property
    def _garbled(self) -> tuple[str, dict[str, str]]:
        return garbled_words(self.files)

    def _sheets_for(self, asker: Asker) -> _Sheets:
        encoding, corrections = key = encoding_of(*self._garbled, asker), asker.reading.corrections
        if encoding not in self._grids:
            self._grids[encoding] = filled_grids(self.files, encoding)
        if key not in self._sheets:
            grids, problems = corrected(self._grids[encoding], corrections)
            habits = {
                file: Habits(grid for grid in grids if grid.file == file)
                for file in {grid.file for grid in grids}
            }
            self._sheets = {old: sheets for old, sheets in self._sheets.items() if old[1] == corrections}
            self._sheets[key] = [Sheet(grid, habits[grid.file]) for grid in grids], problems
        return self._sheets[key]

    def _attempt(self, reading: Reading, leanings: Mapping[str, str]) -> Attempt:
        asker = Asker(reading, leanings)
        sheets, corrections = self._sheets_for(asker)
        if logs := log_sheets([sheet.grid for sheet in sheets]):
            return self._of_logs(logs, [sheet.grid for sheet in sheets if sheet.grid not in logs], reading)
        described = describe(sheets, asker)
        problems, tables = [*corrections, *described.problems], list[ReadTable]()
        for sheet in sheets:
            own = [table for table in described.tables if table.sheet == sheet.grid.name]
            if sheet.grid.name in described.skipped and not own:
                problems.append(Problem("note", say("This sheet is left out."), sheet=sheet.grid.name))
            else:
                problems += leftovers(sheet.grid, own)
            for table in own:
                tables.append(_read_table(sheet, table, asker))
                problems += tables[-1].cells.problems
        doses = tuple(entry.dose for read in tables for entry in read.entries if entry.dose)
        of_lives = [read for read in tables if read.table.shape is not RowIs.BIOASSAY]
        treatments = self._treatments(of_lives, asker, problems) if of_lives or not doses else []
        dataset = Dataset(
            treatments=tuple(treatments),
            problems=(
                *problems,
                *_offers_to_skip(problems, described.tables),
                *_offers_to_number(treatments, described.tables),
                *asker.unused(),
            ),
            reading=tuple(account_of(read.cells) for read in tables),
            sources=tuple(file.source for file in self.files),
            choices=choices_in(reading),
            doses=doses,
        )
        return Attempt(dataset, tuple(tables), asker.doubts, bool(described.proposed))

    def _of_logs(self, logs: Sequence[Grid], others: Sequence[Grid], reading: Reading) -> Attempt:
        """The workbook of a daily log has a fixed layout, so nothing about it is proposed or asked."""
        treatments, problems = read_logs(logs)
        cause = say("This sheet is not part of the daily log, and is left out.")
        remedy = say("If it contains other treatments, open it by itself, or add it as another file.")
        dataset = Dataset(
            treatments=tuple(treatments),
            problems=(*problems, *(Problem("warning", cause, remedy, grid.name) for grid in others)),
            reading=(say("The records were calculated from the checks of a daily log."),),
            sources=tuple(file.source for file in self.files),
            choices=choices_in(reading),
        )
        return Attempt(dataset, (), {}, False)

    def _treatments(
        self, tables: Sequence[ReadTable], asker: Asker, problems: list[Problem]
    ) -> list[Treatment]:
        try:
            treatments, more = assemble([read for read in tables if read.entries], asker)
        except InputError as error:
            treatments, more = [], [replace(problem, question="layout") for problem in error.problems]
        problems += more
        if not treatments and not errors_in(problems):
            cause = (
                say("The sheets contain no life histories of individuals.")
                if tables
                else say("No table of life histories was found.")
            )
            remedy = say("Choose what each row of the table is, and what each column contains.")
            problems.append(
                Problem("error", cause, remedy, listed(file.name for file in self.files), question="layout")
            )
        return treatments


def _read_table(sheet: Sheet, table: SheetTable, asker: Asker) -> ReadTable:
    """Settle the rows, the notation and the codes of a table. Then its reader has nothing left to decide."""
    cells = TableCells(sheet.grid.turned(table.transposed), table, usual_notation(sheet.habits, asker))
    settle_rows(cells, asker)
    settle_notation(cells, sheet.habits, asker)
    settle_codes(cells, asker)
    try:
        _require_readable(cells)
        entries = list(SHAPES[table.shape].read(cells))
    except InputError as error:
        cells.problems += [replace(problem, question="layout") for problem in error.problems]
        return ReadTable(cells, [])
    check_row_totals(cells)
    return ReadTable(cells, reviewed(cells, entries, asker))


def _require_readable(cells: TableCells) -> None:
    table = cells.table
    if slots := SHAPES[table.shape].lacking(table):
        names = in_turn((SLOT_NAMES[slot] for slot in slots[:3]), " / ")
        cause = say("This table needs a column for: {slots}.", slots=names)
        raise cells.refusal(
            table.header, table.span.start, cause, say("Choose one, or change what each row is.")
        )
    if (stages := len({column.stage for column in table.having(*OF_A_STAGE)})) > limits.STAGES + 1:
        cause = say("There are {count} stages, and the limit is {most}.", count=stages, most=limits.STAGES)
        raise cells.refusal(table.header, table.span.start, cause, say("Merge some of them."))
    if (
        table.shape in ONE_ROW_EACH
        and len(cells.rows) > limits.INDIVIDUALS * 10
        and not (table.having(Slot.TREATMENT) or cells.labels)
    ):
        raise refusal(
            say("There are more than {most:,} individuals in one treatment.", most=limits.INDIVIDUALS),
            say("Split them."),
            sheet=table.sheet,
        )


def _offers_to_number(treatments: Sequence[Treatment], tables: Sequence[SheetTable]) -> Iterator[Problem]:
    """Offer to number the rows of a table whose IDs repeat, if no other table refers to those IDs."""
    if not all(table.has_lives and table.shape in ONE_ROW_EACH for table in tables):
        return
    counts = Counter(
        (record.sheet, treatment.name, id_key(record.id))
        for treatment in treatments
        for record in treatment.records
    )
    repeating = {sheet for (sheet, *_), count in counts.items() if count > 1}
    for table in tables:
        if table.sheet in repeating and len(ids := table.having(Slot.ID)) == 1 and ids[0].header:
            label = say("Each row is a different insect: number the rows")
            answer = Answer(label, "column", f"{table.sheet}!{ids[0].header}=ignore")
            cause = say("The same ID appears in several rows.")
            yield Problem("note", cause, "", table.sheet, question=f"IDs of {table.sheet}", answers=(answer,))


def _offers_to_skip(problems: Sequence[Problem], tables: Sequence[SheetTable]) -> Iterator[Problem]:
    """Offer to go on without a sheet that has errors, if another sheet holds life histories."""
    with_lives = {table.sheet for table in tables if table.has_lives}
    for sheet in dict.fromkeys(problem.sheet for problem in errors_in(problems)):
        if with_lives - {sheet} and any(table.sheet == sheet for table in tables):
            answer = Answer(say("Go on without it"), "answer", f"sheet {sheet}=skip")
            yield Problem(
                "note",
                say("This sheet cannot be read in its present form."),
                "",
                sheet,
                question=f"sheet {sheet}",
                answers=(answer,),
            )
