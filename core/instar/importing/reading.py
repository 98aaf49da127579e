"""From grids to a dataset, with an account of how each sheet was read and what was left."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from instar import limits
from instar.importing import words
from instar.importing.assembly import assemble
from instar.importing.blocks import LAYOUTS, LIFE_HISTORIES, Block
from instar.importing.detection.sheets import detect, without
from instar.importing.files.loading import File, grids_of
from instar.importing.grid import Cell, Grid
from instar.importing.layouts import READERS
from instar.importing.layouts.parts import Part
from instar.importing.plans import lacking, span_of, still_planned, view_of
from instar.importing.records import Choices, Dataset, Treatment
from instar.importing.rows import Table, is_summary
from instar.importing.values import Reader, is_date, is_number
from instar.problems import InputError, Problem, counted, errors_in, listed, refusal

_CORRECT = "Correct the reading in the window's import preview."


class Import:
    """Files that are being read. The preview asks for a dataset again after each change of the choices."""

    def __init__(self, files: Sequence[File], encoding: str = "") -> None:
        self.files = tuple(files)
        self.grids = [grid for grid in grids_of(files, encoding) if grid.rows]
        if not self.grids:
            raise refusal(
                "The file is empty.",
                "Choose the one that holds the data.",
                sheet=listed(file.name for file in files),
            )

        for grid in self.grids:
            _require_few_enough(grid)

    @cached_property
    def _detected(self) -> dict[str, list[Block]]:
        found = {
            grid.name: []
            if grid.hidden or (words.is_just(grid.title, words.SUMMARY) and len(self.grids) > 1)
            else detect(grid)
            for grid in self.grids
        }
        # Beside tables of individuals, one with neither IDs nor sexes holds their means.
        if any(
            block.having("id", "sex") or block.layout == "stage grid"
            for blocks in found.values()
            for block in blocks
            if block.layout in LIFE_HISTORIES
        ):
            for name, blocks in found.items():
                found[name] = [
                    block
                    for block in blocks
                    if block.layout != "durations"
                    or block.having("id", "sex")
                    or block.last - block.first > 9
                ]
        return found

    def blocks(self, grid: Grid, choices: Choices) -> list[Block]:
        planned = next((still_planned(grid, plan) for plan in choices.plans if plan.sheet == grid.name), None)
        return self._detected[grid.name] if planned is None else planned

    def dataset(self, choices: Choices) -> Dataset:
        readers = {
            file: Reader([grid for grid in self.grids if grid.file == file], choices)
            for file in dict.fromkeys(grid.file for grid in self.grids)
        }
        found: list[tuple[Table, list[Part]]] = []
        problems: list[Problem] = []
        for grid in self.grids:
            blocks = self.blocks(grid, choices)
            problems += _leftovers(grid, blocks, choices)
            for block in blocks:
                table = Table(view_of(grid, block), block, readers[grid.file])
                found.append((table, _read(table)))
                problems += table.problems
        problems += [question for reader in readers.values() for question in reader.questions.values()]
        treatments: list[Treatment] = []
        if any(parts for table, parts in found if table.block.layout in LIFE_HISTORIES):
            treatments, more = assemble(found)
            problems += more
        elif not any(problem.level == "error" for problem in problems):
            problems.append(self._nothing_found(bool(found)))
        return Dataset(
            treatments=tuple(treatments),
            problems=tuple(problems),
            reading=tuple(_account(table) for table, _ in found),
            sources=tuple(file.source for file in self.files),
            choices=choices,
        )

    def _nothing_found(self, any_header: bool) -> Problem:
        cause = (
            "The sheets hold no individual's life history."
            if any_header
            else "No table of life histories was found."
        )
        remedy = "It needs a header such as ID, Sex, Egg, Larva, Pupa, Adult, and a row for each individual."
        return Problem("error", cause, remedy, listed(file.name for file in self.files), question="layout")


def open_questions(dataset: Dataset) -> list[Problem]:
    """What must be settled about the reading itself. Editing the records cannot mend these."""
    return errors_in(dataset.problems)


def _read(table: Table) -> list[Part]:
    block = table.block
    corner = block.columns[0].index if block.columns else 0
    if need := lacking(block):
        table.report("error", block.header, corner, f"This table needs {need}.", _CORRECT)
        return []
    if block.doubt:
        table.report(
            "error",
            block.header,
            corner,
            block.doubt,
            "Say so in the header or the sheet's name, or confirm the reading in the window.",
        )
    if len(block.having("stage")) > limits.STAGES:
        raise refusal(
            f"There are {len(block.having('stage'))} stages, and the limit is {limits.STAGES}.",
            "Add some of them together.",
            sheet=block.sheet,
        )
    try:
        return list(READERS[block.layout](table))
    except InputError as error:
        table.problems += [replace(problem, question="layout") for problem in error.problems]
        return []


def _require_few_enough(grid: Grid) -> None:
    """Told from the first rows and the IDs alone, for reading so many would take long."""
    if len(grid.rows) <= limits.INDIVIDUALS or grid.hidden:
        return
    for block in detect(replace(grid, rows=grid.rows[:100])):
        if block.layout not in LIFE_HISTORIES or block.transposed or not block.having("id"):
            continue
        keys = [column.index for column in (block.having("id")[-1], *block.having("treatment"))]
        sizes, seen = Counter[tuple[Cell, ...]](), set()
        for row in grid.rows[block.first :]:
            key = tuple(row[index] for index in keys)
            if not isinstance(key[0], float) or None in key:
                break  # another treatment's rows may begin here
            sizes[key[1:]] += key not in seen
            seen.add(key)
            if sizes[key[1:]] > limits.INDIVIDUALS:
                cause = f"There are more than {limits.INDIVIDUALS:,} individuals in one treatment."
                raise refusal(cause, "Split them.", sheet=grid.name)


def _leftovers(grid: Grid, blocks: list[Block], choices: Choices) -> list[Problem]:
    """Numbers that no block covers are never passed over in silence."""
    plan = next((plan for plan in choices.plans if plan.sheet == grid.name), None)
    if plan and still_planned(grid, plan) is not None:
        return [] if blocks else [Problem("note", "This sheet is skipped, as you chose.", sheet=grid.name)]
    problems = (
        [
            Problem(
                "warning",
                "The headers changed, so your corrections to this sheet's reading were dropped.",
                "Check the reading.",
                grid.name,
            )
        ]
        if plan
        else []
    )
    rest = without(grid, blocks)
    rows = (
        row for row, line in enumerate(rest.rows) if line.count(None) < len(line) and not is_summary(line[:4])
    )
    places = [
        (row, column)
        for row in rows
        for column, cell in enumerate(rest.rows[row])
        if cell is not None and (is_number(cell) or is_date(cell))
    ]
    # Prose, or a header with nothing under it, as the template has.
    holds_nothing = (grid.width == 1 and not places) or len(grid.rows) == 1
    if not blocks and holds_nothing:
        return problems
    if not blocks:
        cause = "This sheet is hidden, and was not read." if grid.hidden else "This sheet was not read."
        problems.append(
            Problem(
                "warning" if len(places) > 9 else "note",
                cause,
                _CORRECT.replace("Correct", "If it holds data, correct") * (len(places) > 9),
                grid.name,
            )
        )
    elif len(places) > 3:
        columns = [column for _, column in places]
        span = f"{grid.address(places[0][0], min(columns))}:{grid.address(places[-1][0], max(columns))}"
        beside_grid = any(block.layout == "stage grid" for block in blocks)
        problems.append(
            Problem(
                "note" if beside_grid else "warning",
                f"{counted(len(places), 'number')} outside the tables, within {span}, were not read.",
                sheet=grid.name,
            )
        )
    return problems


def _account(table: Table) -> str:
    block, grid = table.block, table.grid
    if not block.columns:
        return f"{grid.name}: nothing read."
    span = span_of(grid, block)
    parts = [
        f"{grid.name}{'' if grid.lines else ' ' + span}: {LAYOUTS[block.layout].lower()}"
        + (", individuals as columns" if block.transposed else "")
    ]
    if ignored := block.having("ignore"):
        parts.append(
            "ignored "
            + listed(
                (
                    grid.column_name(one.index) + (f", '{' '.join(one.name.split())}'" if one.name else "")
                    for one in ignored
                ),
                12,
            )
        )
    if table.skipped:
        parts.append(f"skipped {counted(len(table.skipped), 'line')} of totals or means")
    return "; ".join(parts) + "."
