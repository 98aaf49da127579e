"""A row for each individual and check, with its stage, its counts, or both."""

from instar.importing.asking import Settled, likeliest_first
from instar.importing.description.slots import COUNTS, SLOT_NAMES, RowIs, Slot
from instar.importing.finding import evidence
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import FEW_CODES, NEARLY_ALL, nearly_all
from instar.importing.grids.grid import text_of
from instar.importing.grids.notation import is_day
from instar.importing.proposing.day_columns import ask_what_is_counted
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.logs import read_log
from instar.importing.shapes.shape import OF_ANY_INDIVIDUAL, Shape
from instar.messages import say
from instar.vocabulary import words
from instar.vocabulary.headings import attack_in, counted_in, origin_in, unit_in

_OF_LIVES = ("stage", "adult", "female", "male", "longevity", "lifespan", "preadult")
_Columns = list[SheetColumn]


def propose(proposal: Proposal) -> bool:
    numbers = give_day(proposal)
    if numbers is None or not has_individuals(proposal):
        return False
    states = proposal.free("state") or list(filter(evidence.holds_stage_codes, proposal.free()))
    if states and not proposal.having(Slot.STATE):
        proposal.give(states[0], Slot.STATE)
    numbers = [
        column
        for column in numbers
        if column.index not in proposal.columns and column.meaning not in ("female", "measure")
    ]
    numbers = [column for column in numbers if not evidence.counts_up(column)] or numbers
    plain = [
        column
        for column in numbers
        if column.meaning in ("", "number", "total") and column.is_whole and not counted_in(column.label)
    ]
    kinds = [
        column for column in proposal.block.columns if _names_what_is_counted(column) and column not in states
    ]
    named = [
        column
        for column in numbers
        if counted_in(column.label) and not column.mentions(words.RUNNING | words.DERIVED)
    ]
    if kinds and (plain or named) and not proposal.having(Slot.COUNT):
        proposal.give(kinds[0], Slot.KIND)
        proposal.give((plain or named)[0], Slot.COUNT)
        return True
    sizes = [
        column for column in proposal.free("measure") if column.mentions(words.BROOD) and column.is_whole
    ]
    if (
        (plain or sizes)
        and all(column.is_flag for column in named)
        and not proposal.having(*COUNTS, Slot.STATE)
    ):
        _give_unnamed_counts(proposal, (plain or sizes)[0], named)
    else:
        _give_named_counts(proposal, named)
    return bool(proposal.having(*COUNTS, Slot.COUNT, Slot.STATE))


def give_day(proposal: Proposal) -> _Columns | None:
    """Find the day of each row. Return the columns that may hold counts, or None if there is no log."""
    times = [column for column in proposal.free() if _may_be_the_day(proposal, column)]
    clocks = [column for column in proposal.free() if column.is_clock]
    times = sorted((column for column in times if column not in clocks), key=_unlikeliness)
    day = next(iter(proposal.having(Slot.DAY)), None) or proposal.choose(Slot.DAY, times, Settled.BY_DATA)
    if day is None or sum(column.is_day for column in proposal.free()) > 1:
        return None
    later = [
        column for column in proposal.free(*_OF_LIVES) if column.kind == "number" and column.index > day.index
    ]
    if sum(not counted_in(column.label) for column in later) > 1:
        return None  # numbers alive by stage, or durations after a date
    if not proposal.having(Slot.DAY):
        proposal.give(day, Slot.DAY, unit=unit_in(day.label))
    names = proposal.having(Slot.TREATMENT) + proposal.free("id")
    if clocks and evidence.repeats([*names, day]) and not proposal.having(Slot.CLOCK):
        proposal.give(clocks[0], Slot.CLOCK)
    proposal.origin = (
        next(filter(None, map(origin_in, (day.label, *proposal.block.context[:-1]))), "")
        if day.kind != "date"
        else ""
    )
    numbers = [
        column for column in proposal.free() if column.kind == "number" and column not in (*times, *clocks)
    ]
    return [
        column
        for column in numbers
        if column.index > day.index or (counted_in(column.label) and column.meaning != "id")
    ]


def _unlikeliness(column: SheetColumn) -> tuple[bool, bool, bool]:
    """Rank a column as the day of a log's rows, the likeliest lowest.

    A number of days is best if it says from when it counts, and a date if it says that eggs were laid.
    """
    is_said = bool(origin_in(column.label)) or column.mentions(words.OFFSPRING)
    return column.kind == "date", not is_said, column.meaning != "time"


def _may_be_the_day(proposal: Proposal, column: SheetColumn) -> bool:
    """Tell whether a column could give the day of each row of a log.

    'Adult day' is the day of a row among counts, and an adult's days elsewhere.
    """
    if not column.filled or column.filled / len(column.cells) < NEARLY_ALL:
        return False
    if not nearly_all(column.kind == "number" or is_day(cell) for cell in column.counts):
        return False
    if (
        column.mentions(words.DAY)
        and not counted_in(column.label)
        and any(map(counted_in, proposal.block.names))
    ):
        return True
    if len(column.counts) < 2:
        return False
    if column.meaning == "time":
        return True
    if not (column.mentions(words.TIME) or (column.kind == "date" and not column.label)):
        return False
    ids = proposal.free("id") if proposal.block.header >= 0 else list(proposal.block.columns[:1])
    comes_again = any(evidence.repeats([other]) for other in ids) and not evidence.repeats([*ids, column])
    return comes_again or evidence.counts_up(column)


def has_individuals(proposal: Proposal) -> bool:
    """Tell whether a table by day follows individuals, each of which comes again on each of its days."""
    within, day = proposal.having(Slot.TREATMENT), proposal.having(Slot.DAY)[0]
    if (
        named := proposal.having(Slot.ID)
        or proposal.free("id")
        or proposal.free("mother", "replicate", "holder", "mate")
    ):
        comes_again = any(
            not evidence.tell_apart([*within, column]) or evidence.is_written_once(column) for column in named
        )
        return comes_again or (
            len(proposal.block.columns) <= FEW_CODES and not proposal.having(Slot.OUTCOME, Slot.LOST)
        )
    may_name = any(column.index < day.index or column.meaning == "female" for column in proposal.free())
    return may_name and evidence.repeats([*within, day])


def _names_what_is_counted(column: SheetColumn) -> bool:
    return 1 < len(column.counts) < 2 * FEW_CODES and all(counted_in(text_of(cell)) for cell in column.counts)


def _give_unnamed_counts(proposal: Proposal, column: SheetColumn, flags: _Columns) -> None:
    """Give a slot to counts whose header does not say what they count.

    'Laid' over yes and no counts nothing, but it does say what the numbers beside it count.
    """
    hints = (*(flag.label for flag in flags), *proposal.block.context)
    kind = next(filter(None, map(counted_in, hints)), "") or ask_what_is_counted(proposal, [column])
    if kind != "none":
        proposal.give(column, Slot(kind))
        for flag in flags:
            _ask_if_more_of_the_same(proposal, flag, Slot(kind), is_likely=False)


def _give_named_counts(proposal: Proposal, columns: _Columns) -> None:
    """Give a slot to one column of each kind of count, and ask whether others are more of the same."""
    attacks = [column for column in columns if attack_in(column.label)]
    if len({attack_in(column.label) for column in attacks}) == len(attacks) > 1:
        for column in attacks:
            proposal.give(column, Slot.PREY, column.label)
        columns = [column for column in columns if column not in attacks]
    for slot in dict.fromkeys(Slot(counted_in(column.label)) for column in columns):
        alike = [column for column in columns if counted_in(column.label) == slot]
        sums = [
            column
            for column in alike
            if len(alike) > 2 and evidence.is_sum(column, [other for other in alike if other is not column])
        ]
        told = [
            column
            for column in proposal.block.columns
            if column.index in proposal.told and proposal.told[column.index].slot is slot
        ]
        first = (proposal.having(slot) or told or sums or sorted(alike, key=_oddness))[0]
        proposal.give(first, slot)
        is_whole = first in sums or first.mentions(words.SUMMARY) or not counted_in(first.label)
        is_whole = is_whole or words.is_just(
            first.label, words.EGG | words.PREY | words.OFFSPRING - {"daughters", "sons"}, words.NUMBER
        )
        for column in alike:
            if column is not first and not sums and (column.meaning != "total" or first.meaning == "total"):
                _ask_if_more_of_the_same(
                    proposal, column, slot, not (is_whole or column.is_flag or column.mentions(words.BATCH))
                )


def _oddness(column: SheetColumn) -> tuple[bool, bool, bool, int]:
    unknown = sum(word not in words.KNOWN for word in words.tokens(column.label))
    return column.is_flag, column.mentions(words.BATCH), column.meaning == "total", unknown


def _ask_if_more_of_the_same(proposal: Proposal, column: SheetColumn, slot: Slot, is_likely: bool) -> None:
    answers: dict[str, str] = {slot: say("Yes, add them up"), Slot.IGNORE: say("No: leave it out")}
    cause = say(
        "Does {column} contain more of the '{slot}'?", column=proposal.name_of(column), slot=SLOT_NAMES[slot]
    )
    proposal.ask(column, cause, likeliest_first(answers, slot if is_likely else Slot.IGNORE))


SHAPE = Shape(
    RowIs.DAILY_LOG,
    say("one insect at one check"),
    shown=(Slot.TREATMENT, Slot.ID, Slot.SEX, Slot.DAY, Slot.STATE, Slot.EGGS, Slot.BIRTH),
    further=(Slot.CLOCK, *COUNTS, Slot.KIND, Slot.COUNT, *OF_ANY_INDIVIDUAL),
    needs=((Slot.DAY,), (Slot.ID, Slot.PAIR), (Slot.STATE, *COUNTS, Slot.COUNT)),
    read=read_log,
    propose=propose,
)
