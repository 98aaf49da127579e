"""Propose the columns that say who an individual is, and what became of it."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from instar.importing.asking import Settled
from instar.importing.description.slots import COUNTS, LIVES, MEANS, ONE_ROW_EACH, RowIs, Slot
from instar.importing.finding import evidence
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.headers import NAMING
from instar.importing.finding.thresholds import FEW_CODES, MOST_GROUPS, most, nearly_all
from instar.importing.grids.grid import text_of
from instar.importing.proposing import grouping
from instar.importing.proposing.before_adults import give_what_came_before
from instar.importing.proposing.proposal import Proposal
from instar.records.model import id_key
from instar.vocabulary import words
from instar.vocabulary.codes import says_exclude, says_lost
from instar.vocabulary.numbers import amount_and_unit


def give_plain_columns(proposal: Proposal) -> None:
    """Give the slots that headers and values settle, whatever the rest of the table holds."""
    for column in proposal.free("remark", "excluded", "included", "lost", "outcome"):
        is_count = column.kind == "number" and len(column.counts) > FEW_CODES
        if (
            column.filled
            and not is_count
            and not (column.meaning == "outcome" and evidence.holds_stage_codes(column))
        ):
            proposal.give(column, Slot(column.meaning))
    for column in proposal.free():
        if words.key(column.header) == "countedas":  # as Instar's own workbook has it
            proposal.give(column, Slot.ENDING)
    sexes = proposal.free("sex") or list(filter(evidence.holds_sexes, proposal.free("")))
    if sexes and not proposal.having(Slot.SEX):
        proposal.give(max(sexes, key=evidence.holds_sexes), Slot.SEX)
    for column in proposal.free("treatment"):
        if column.levels and not grouping.is_doubtful_treatment(proposal, column):
            proposal.give(column, Slot.TREATMENT)


def give_other_columns(proposal: Proposal) -> None:
    """Give the remaining slots, once the columns of days and counts are known."""
    if proposal.has_lives:
        _give_fates(proposal)
    else:
        _follow_life_histories(proposal)
    give_what_came_before(proposal)
    if proposal.shape not in (*MEANS, RowIs.GROUP_COUNTS):
        for column in () if proposal.having(Slot.ID) else _ids(proposal):
            proposal.give(column, Slot.ID)
        _give_mates(proposal)
    grouping.give_cage(proposal)
    grouping.ask_about_groups(proposal)
    if proposal.shape in ONE_ROW_EACH and (proposal.has_lives or proposal.having(Slot.ID)):
        for column in filter(is_measurement, proposal.free()):
            proposal.give(column, Slot.MEASURE)


def is_measurement(column: SheetColumn) -> bool:
    """Tell whether a column holds something like a weight or a length, which differs among individuals."""
    has_amounts = nearly_all(
        isinstance(amount_and_unit(text_of(cell), ".")[0], float) or text_of(cell)[0].isdigit()
        for cell in column.counts
    )
    is_named_so = column.meaning in ("measure", "") and column.mentions(words.MEASURE | words.LENGTH)
    is_of_counts = column.mentions(words.PREY | words.OFFSPRING | words.TIME) or column.is_day
    return is_named_so and not is_of_counts and len(column.counts) > FEW_CODES and has_amounts


def _follow_life_histories(proposal: Proposal) -> None:
    """Give columns the slots that the same headers have in the life histories, so that the tables join."""
    slots = proposal.surroundings.key_slots
    found = {
        column: slots[key]
        for column in proposal.free()
        if column.levels and (key := words.key(column.header)) in slots
    }
    has_all_ids = list(found.values()).count(Slot.ID) == list(slots.values()).count(Slot.ID)
    for column, slot in found.items():
        if slot is not Slot.ID or has_all_ids:
            proposal.give(column, slot)


def _give_fates(proposal: Proposal) -> None:
    """Give slots to the columns that tell fates, such as 'escaped' or 'died', under any header."""
    for column in proposal.free():
        texts = [cell for cell in column.counts if isinstance(cell, str)]
        if column.kind == "date" or column.is_day:
            continue
        if column.kind != "number" and any(says_lost(text) or says_exclude(text) for text in texts):
            proposal.give(column, Slot.REMARK)
        elif column.is_flag and column.meaning == "death":
            proposal.give(column, Slot.OUTCOME)
    grew_up = [column for column in proposal.free() if column.is_flag and column.mentions(grouping.GREW_UP)]
    marks = [column for column in grew_up if not column.mentions(words.PUPA | words.LARVA)]
    if marks and grouping.ends_with_stages(proposal):
        proposal.give(marks[-1], Slot.SURVIVED)


def _give_mates(proposal: Proposal) -> None:
    """Decide whether a column names pairs or mates. Both of a pair have its name; mates name each other."""
    for column in proposal.free("mate")[:1]:
        within = proposal.having(Slot.TREATMENT)
        is_shared = evidence.repeats([*within, column]) and not column.mentions(words.COLONY)
        is_shared = is_shared and not any(
            words.mentions(text_of(cell), words.COLONY) for cell in column.counts
        )
        if column.filled:
            proposal.give(column, Slot.PAIR if is_shared or not proposal.having(Slot.ID) else Slot.MATE)


def _ids(proposal: Proposal) -> Sequence[SheetColumn]:
    """Find as few columns as will tell the individuals apart."""
    is_log = proposal.shape not in ONE_ROW_EACH
    within = proposal.having(Slot.TREATMENT, Slot.DAY, Slot.CLOCK, Slot.KIND)
    within += proposal.having(Slot.STATE) if proposal.shape is RowIs.STAGE_LOG else []
    named, unnamed = _possible_ids(proposal, is_log)
    if joined := _found_among_lives(proposal, [*named, *unnamed]):
        return joined
    if proposal.shape is RowIs.BROODS:
        return (proposal.free("mother") or proposal.free("id", "female") or [*named, *unnamed])[:1]

    def suffice(columns: Sequence[SheetColumn]) -> bool:
        is_filled = most(cell is not None for cell in columns[-1].cells) or evidence.is_written_once(
            columns[-1]
        )
        comes_again = (
            not is_log or evidence.repeats([*proposal.having(Slot.TREATMENT), *columns]) or len(columns) == 1
        )
        return (
            is_filled
            and comes_again
            and evidence.tell_apart([*columns, *within] if is_log else [*within, *columns])
        )

    plain = [
        column
        for column in named
        if column.meaning == "id" and not (proposal.has_lives and column.mentions(words.MOTHER))
    ]
    singles = [column for column in dict.fromkeys((*plain, *named, *unnamed)) if suffice([column])]
    if singles and (singles[0] in plain or not plain):
        rivals = [column for column in singles if column in named] or singles[:1]
        return list(filter(None, [proposal.choose(Slot.ID, rivals, Settled.UNLESS_DATA_OBJECT)]))
    if combined := next(filter(suffice, _combinations(plain[:1], named)), None):
        return combined
    # They start again in groups that are yet to be found, or for each sex.
    restarting = [column for column in (*named, *unnamed) if evidence.counts_up(column)]
    is_needed = (is_log or not proposal.has_lives) and not proposal.free("mate")
    return (plain or restarting or ([*named, *unnamed] if is_needed else []))[:1]


def _possible_ids(proposal: Proposal, is_log: bool) -> tuple[list[SheetColumn], list[SheetColumn]]:
    """List the columns that are headed as IDs, and those under other words that stand before the data."""
    first_data = min((column.index for column in proposal.having(*LIVES, *COUNTS, Slot.COUNT)), default=0)

    def may_name(column: SheetColumn) -> bool:
        numbers_the_rows = is_log and len(column.cells) > MOST_GROUPS / 2 and evidence.tell_apart([column])
        is_a_name = bool(column.levels) and (column.is_whole or column.meaning == "id")
        return is_a_name and (not numbers_the_rows or evidence.is_written_once(column))

    named = [column for meaning in NAMING for column in proposal.free(meaning)]
    unnamed = [
        column
        for column in proposal.free("", "female", "treatment", "time", "stage")
        if column.index < first_data
    ]
    return list(filter(may_name, named)), list(filter(may_name, unnamed))


def _found_among_lives(proposal: Proposal, columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    """Pick the ID column of a table of counts, as the one that holds the IDs of the life histories."""
    known = proposal.surroundings.ids if not proposal.has_lives else set()
    fitting = [
        column for column in columns if nearly_all(id_key(text_of(cell)) in known for cell in column.levels)
    ]
    fitting.sort(key=lambda column: (column.meaning not in ("id", "mother"), -len(column.levels)))
    if not fitting or len(columns) < 2:
        return []
    return list(filter(None, [proposal.choose(Slot.ID, fitting, Settled.UNLESS_DATA_OBJECT)]))


def _combinations(plain: list[SheetColumn], named: list[SheetColumn]) -> Iterator[list[SheetColumn]]:
    others = [column for column in named if column not in plain][: FEW_CODES + 1]
    for size in range(1, FEW_CODES):
        for more in combinations(others, size):
            yield sorted([*plain, *more], key=lambda column: column.index)
