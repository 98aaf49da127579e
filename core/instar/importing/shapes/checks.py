"""A row for each individual, with a cell for each check: a code for its stage, a count, or both."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from instar.importing.asking import Settled
from instar.importing.description.slots import COUNTS, RowIs, Slot
from instar.importing.description.tables import Column
from instar.importing.finding.code_grids import corner_of
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import MOST_INSTARS, over_half
from instar.importing.grids.grid import text_of
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.cells import TableCells
from instar.importing.reading.entries import Entry
from instar.importing.reading.observations import CheckCell, code_and_count, lives_seen
from instar.importing.reading.rows import multiplied, rows_of, with_loss
from instar.importing.reading.series import Clock, DayColumns, Placed, stretches
from instar.importing.shapes.shape import OF_ANY_INDIVIDUAL, Shape
from instar.messages import say
from instar.vocabulary.codes import code_of
from instar.vocabulary.headings import UNITS, counted_in, unit_of_day
from instar.vocabulary.numbers import parse_number
from instar.vocabulary.stages import stage_of

NUMBER_MEANINGS = {
    "eggs": say("Eggs or offspring"),
    "prey": say("Prey eaten"),
    "": say("Codes, like the letters"),
}


def read(cells: TableCells) -> Iterator[Entry]:
    rows, columns, beside = rows_of(cells), cells.table.having(Slot.CHECK), DayColumns(cells)
    times = _times(cells, columns)
    checks = [
        [CheckCell(time, row.number, column) for time, column in zip(times, columns, strict=True)]
        for row in rows
    ]
    series, clock = columns[0].series, Clock.of(times)
    clock = replace(clock, start=times[0], dated=True)  # the counts keep the same clock as the stages
    positions = (
        [
            clock.position(time, cells, cells.table.header, column.index)
            for time, column in zip(times, columns, strict=True)
        ]
        if series
        else []
    )
    since = stretches(positions, 1)
    entries = []
    for row, entry in zip(rows, lives_seen(cells, rows, checks), strict=True):
        counts = beside.read(row.number)
        if series:
            counts[series] = clock.counts(
                cells, _counts_among_codes(cells, row.number, positions, columns), since
            )
        entries.append(
            (row.number, replace(entry, record=with_loss(cells, row.number, entry.record), counts=counts))
        )
    return multiplied(cells, entries)


def _times(cells: TableCells, columns: list[Column]) -> list[float]:
    """Read the time of each check. With no days above them, checks are one unit of time apart."""
    header = cells.table.header
    if header < 0 or all(cells.lines[header][column.index] is None for column in columns):
        return [number * UNITS[column.unit] for number, column in enumerate(columns, 1)]
    times = [cells.time(header, column) for column in columns]
    for column, (before, after) in zip(columns[1:], pairwise(times), strict=True):
        if after <= before:
            raise cells.refusal(
                header, column.index, say("This check is not later than the one before."), say("Correct it.")
            )
    return times


def _counts_among_codes(cells: TableCells, row: int, positions: list[int], columns: list[Column]) -> Placed:
    """Read the counts that stand among a row's stage codes.

    A code with no number beside it says that the check found none. An empty cell says nothing.
    """
    placed: Placed = {}
    last = -1
    for position, column in zip(positions, columns, strict=True):
        text, count = code_and_count(cells.text(row, column))
        number = parse_number(count, cells.notation.decimal) if count else None
        meaning = cells.meanings(column).get(text, "blank")
        is_seen = meaning != "blank" and not (code_of(meaning).dead or code_of(meaning).lost)
        last = position if is_seen or number is not None else last
        placed[position] = 0.0 if number is None and is_seen else number, cells.address(row, column.index)
    return {position: count for position, count in placed.items() if position <= last}


def propose(proposal: Proposal) -> bool:
    block = proposal.block
    checks = [column for column in proposal.free() if column.index in block.checks]
    if proposal.having(Slot.CHECK) or not (checks or proposal.is_demanded):
        return bool(proposal.having(Slot.CHECK))
    checks = checks or [column for column in proposal.free() if column.is_day]
    if checks:
        corner = corner_of(block.grid, block.header, checks[0].index)
        unit, series = (
            unit_of_day(checks[0].label) or unit_of_day(corner) or "days",
            _numbers_mean(proposal, checks),
        )
        for column in checks:
            proposal.give(column, Slot.CHECK, series, unit)
    return True


def _numbers_mean(proposal: Proposal, checks: list[SheetColumn]) -> str:
    """Find out what the numbers among stage codes count; return nothing if they are codes too.

    The numbers of instars only rise along a row, but counts rise and fall.
    """
    lines = zip(*(column.cells for column in checks), strict=True)
    texts = ([code_and_count(text_of(cell))[1] for cell in line if cell is not None] for line in lines)
    rows = [own for row in texts if (own := [number for text in row if (number := parse_number(text, "."))])]
    are_codes = all(max(row) <= MOST_INSTARS for row in rows) and over_half(
        row == sorted(row) for row in rows
    )
    parts = {code_and_count(text_of(cell)) for column in checks for cell in column.cells if cell is not None}
    # No instar has a sex before its number, and instars that have names need no bare numbers.
    are_sexed = any(count and code_of(code).sex for code, count in parts if code)
    are_named = any((stage := stage_of(code)) and stage.number for code, _ in parts)
    if not rows or (are_codes and not (are_sexed or are_named)):
        return ""
    said = next(filter(None, map(counted_in, proposal.block.context)), "")
    answers = {name or "codes": label for name, label in NUMBER_MEANINGS.items()}
    answers = {"prey": answers["prey"], **answers} if said == "prey" else answers
    cause, settled = (
        say("What do the numbers among the stage codes count?"),
        Settled.UNLESS_DATA_OBJECT if said else Settled.BY_OWNER_OR_DATA,
    )
    answer = proposal.asker.ask("numbers among codes", cause, answers, proposal.where(checks[:50]), settled)
    return "" if answer == "codes" else answer


SHAPE = Shape(
    RowIs.CHECKS,
    say("one insect, with a cell for each check"),
    shown=(Slot.TREATMENT, Slot.ID, Slot.SEX, Slot.CHECK),
    further=(Slot.NUMBER, *COUNTS, *OF_ANY_INDIVIDUAL),
    needs=((Slot.CHECK,),),
    read=read,
    propose=propose,
)
