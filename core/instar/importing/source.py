"""From files to records, by one way: a reading is proposed where none is given, and then followed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from instar import limits
from instar.arrays import fewer_sweeps
from instar.importing.account import DESCRIBE, account_of, leftovers
from instar.importing.files.loading import File
from instar.importing.grids.grid import Grid
from instar.importing.grids.notation import Habits, Notation
from instar.importing.joining.stage_names import with_deaths_in_known_stages
from instar.importing.joining.treatments import Found, assemble
from instar.importing.layouts import READERS
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Part
from instar.importing.proposing.choice import Attempt, settle
from instar.importing.proposing.files import propose_all
from instar.importing.proposing.sheets import Sheet, table_among
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import STAGED, Correction, Reading, Table
from instar.importing.reading.fitting import as_described, fitted_tables
from instar.importing.reading.options import choices_in
from instar.importing.sheets import corrected, encoding_of, filled_grids, garbled_words, with_old_text
from instar.problems import Answer, InputError, Problem, errors_in, listed, refusal
from instar.records.checking.studies import Effects
from instar.records.model import Dataset, Treatment

_ROW_COST = 20  # a row takes about as long to read as so many cells
_Sheets = tuple[list[Sheet], list[Problem]]


class Import:
    """Files that are being read. They are read again after each change of the reading."""

    def __init__(self, files: Sequence[File]) -> None:
        self.files = tuple(files)
        self._grids: dict[str, list[Grid]] = {}
        self._sheets: dict[tuple[str, tuple[Correction, ...]], _Sheets] = {}

    def read(self, reading: Reading, effects: Effects | None = None) -> Attempt:
        """Its open questions come first among the dataset's problems."""
        with fewer_sweeps():
            cells = sum(len(grid.rows) * (grid.width + _ROW_COST) for grid in self.grids(reading))
            return settle(lambda leanings: self._attempt(reading, leanings), cells, effects)

    def grids(self, reading: Reading) -> list[Grid]:
        return [sheet.grid for sheet in self._sheets_for(Asker(reading))[0]]

    def whole(self, reading: Reading, tables: Sequence[Table]) -> Reading:
        """With every table spelt out, which leaves nothing to detect."""
        grids = self.grids(reading)
        plain = self.grids(replace(reading, corrections=()))
        return replace(
            reading,
            tables=tuple(
                one
                for grid in grids
                for one in as_described(grid, [own for own in tables if own.sheet == grid.name])
            ),
            skipped=tuple(grid.name for grid in grids if all(table.sheet != grid.name for table in tables)),
            columns={},
            corrections=tuple(with_old_text(one, plain) for one in reading.corrections),
            closed=True,
        )

    @cached_property
    def _garbled(self) -> tuple[str, dict[str, str]]:
        return garbled_words(self.files)

    def _sheets_for(self, asker: Asker) -> _Sheets:
        key = encoding_of(*self._garbled, asker), asker.reading.corrections
        if key[0] not in self._grids:
            self._grids[key[0]] = list(map(_if_few_enough, filled_grids(self.files, key[0])))
        if key not in self._sheets:
            grids, problems = corrected(self._grids[key[0]], key[1])
            habits = {
                grid.file: Habits(one for one in grids if one.file == grid.file)
                for grid in {one.file: one for one in grids}.values()
            }
            self._sheets = {old: sheets for old, sheets in self._sheets.items() if old[1] == key[1]}
            self._sheets[key] = [Sheet(grid, habits[grid.file]) for grid in grids], problems
        return self._sheets[key]

    def _attempt(self, reading: Reading, leanings: Mapping[str, str]) -> Attempt:
        asker = Asker(reading, leanings)
        sheets, problems = self._sheets_for(asker)
        described, misfits = fitted_tables([sheet.grid for sheet in sheets], asker)
        skipped = {
            *reading.skipped,
            *(one.grid.name for one in sheets if asker.told(f"sheet {one.grid.name}") == "skip"),
        }
        described = [table for table in described if table.sheet not in skipped]
        settled = {*skipped, *(table.sheet for table in described)}
        undescribed = [] if reading.closed else [sheet for sheet in sheets if sheet.grid.name not in settled]
        tables = with_deaths_in_known_stages(described + propose_all(undescribed, described, asker))
        problems = [*problems, *misfits]
        found: list[Found] = []
        for sheet in sheets:
            own = [table for table in tables if table.sheet == sheet.grid.name]
            if sheet.grid.name in skipped | asker.left_out and not own:
                problems.append(Problem("note", "This sheet is left out.", sheet=sheet.grid.name))
            else:
                problems += leftovers(sheet.grid, own)
            for table in own:
                body = Body(sheet.grid.turned(table.transposed), table, Notation(sheet.habits, asker), asker)
                found.append((body, _parts(body)))
                problems += body.problems
        treatments, more = self._treatments(found, problems)
        dataset = Dataset(
            treatments=tuple(treatments),
            problems=(*problems, *more, *_offers_to_skip([*problems, *more], tables), *asker.unused()),
            reading=tuple(account_of(body) for body, _ in found),
            sources=tuple(file.source for file in self.files),
            choices=choices_in(reading),
        )
        return Attempt(dataset, tuple(body.table for body, _ in found), asker.doubts)

    def _treatments(
        self, found: Sequence[Found], problems: Sequence[Problem]
    ) -> tuple[list[Treatment], list[Problem]]:
        try:
            treatments, more = assemble(found)
        except InputError as error:
            return [], [replace(problem, question="layout") for problem in error.problems]
        if treatments or errors_in([*problems, *more]):
            return treatments, more
        cause = (
            "The sheets hold no individual's life history."
            if found
            else "No table of life histories was found."
        )
        remedy = f"One has a header such as ID, Sex, Egg, Larva, Pupa, Adult. Is yours otherwise? {DESCRIBE}"
        return [], [
            *more,
            Problem("error", cause, remedy, listed(file.name for file in self.files), question="layout"),
        ]


def _if_few_enough(grid: Grid) -> Grid:
    """Told from the first rows alone, for reading so many would take long."""
    if len(grid.rows) > 10 * limits.INDIVIDUALS and not grid.hidden:
        table = table_among(replace(grid, rows=grid.rows[:100]), range(100), range(grid.width))
        if table.layout == "individuals" and table.has_lives and not table.having("treatment"):
            raise refusal(
                f"There are more than {limits.INDIVIDUALS:,} individuals in one treatment.",
                "Split them.",
                sheet=grid.name,
            )
    return grid


def _offers_to_skip(problems: Sequence[Problem], tables: Sequence[Table]) -> list[Problem]:
    """A sheet that is not needed blocks nothing."""
    lives = {table.sheet for table in tables if table.has_lives}
    faulty = dict.fromkeys(one.sheet for one in errors_in(problems) if lives - {one.sheet})
    return [
        Problem(
            "note",
            "This sheet cannot be read as it stands.",
            "",
            sheet,
            question=f"sheet {sheet}",
            answers=(Answer("Go on without it", "answer", f"sheet {sheet}=skip"),),
        )
        for sheet in faulty
        if any(table.sheet == sheet for table in tables)
    ]


def _parts(body: Body) -> list[Part]:
    table: Table = body.table
    stages = len({one.stage for one in table.having(*STAGED)})
    if table.lacking:
        body.report(
            "error", max(table.header, 0), table.span.start, f"This table needs {table.lacking}.", DESCRIBE
        )
    elif stages > limits.STAGES + 1:
        body.report(
            "error",
            table.header,
            table.span.start,
            f"There are {stages} stages, and the limit is {limits.STAGES}.",
            "Add some of them together.",
        )
    else:
        try:
            return list(READERS[table.layout](body))
        except InputError as error:
            body.problems += [replace(problem, question="layout") for problem in error.problems]
    return []
