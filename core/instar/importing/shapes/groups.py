"""A row for each count of a group: the numbers alive, dead, lost or newly emerged, and the eggs of all."""

from itertools import pairwise

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.description.slots import TALLIES, RowIs, Slot
from instar.importing.finding import evidence
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import FEW_CODES, nearly_all
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.tallies import read_groups
from instar.importing.shapes.shape import OF_ANY_COHORT, Shape
from instar.messages import say
from instar.vocabulary import words
from instar.vocabulary.headings import counted_in, meaning_of, origin_in, stage_name, unit_in, without
from instar.vocabulary.stages import EGG_RANK, rank_of

_SILENT = words.ALIVE | words.NUMBER | words.RUNNING | words.FILLER - {"a"} | {"that"}
_FLOWS = {
    Slot.DEAD: words.DEATH,
    Slot.CENSORED: words.LOST - words.ALIVE,
    Slot.EMERGED: words.EMERGENCE | words.ECLOSION,
}


def propose(proposal: Proposal) -> bool:
    times = sorted(
        (column for column in proposal.free("time") if column.filled and not column.is_clock),
        key=lambda column: column.kind != "number",
    )
    day = next(iter(proposal.having(Slot.DAY) or times), None)
    is_told = bool(proposal.having(*TALLIES)) or proposal.is_demanded
    if day is None or any(map(evidence.holds_stage_codes, proposal.free())):
        return False
    if not proposal.having(Slot.DAY):
        proposal.give(day, Slot.DAY, unit=unit_in(day.label))
    for column in (*proposal.free(), *proposal.having(Slot.LOST)):
        if column.may_hold_numbers and column.index > day.index and column not in times:
            _give(proposal, column)
    alive = proposal.having(Slot.ALIVE)
    for column in alive if len(alive) > 1 else ():
        if not proposal.columns[column.index].name:
            proposal.give(column, Slot.IGNORE)  # their total
    proposal.origin = next(filter(None, map(origin_in, (day.label, *proposal.block.names))), "")
    _give_cage(proposal, day)
    if not proposal.having(Slot.ALIVE):
        return _give_flows_alone(proposal, day) or is_told
    alive = proposal.having(Slot.ALIVE)
    says_so = len(alive) > 1 or any(
        column.mentions(words.ALIVE) or column.meaning == "female" for column in alive
    )
    counts_many = len(alive) == 1 and alive[0].mentions(words.ALIVE) and len(alive[0].counts) > FEW_CODES
    is_by_day = day.kind != "number" or evidence.rises_down(day)
    proposal.running_totals = _are_running_totals(proposal)
    return is_told or counts_many or (says_so and is_by_day and evidence.dwindles(day, alive))


def _give(proposal: Proposal, column: SheetColumn) -> None:
    slot = next(
        (slot for slot, said in _FLOWS.items() if words.mentions(f"{column.label} {column.caption}", said)),
        Slot.ALIVE,
    )
    silent = _SILENT | _FLOWS.get(slot, frozenset())
    name = without(column.label, silent) if column.mentions(silent) else stage_name(column.label)
    meaning = "adult" if name == "A" else meaning_of(name)
    stage = {"female": FEMALE, "male": MALE, "adult": ADULT, "stage": name, "preadult": name}.get(meaning, "")
    # Eggs that follow another stage are those that were laid.
    follows_a_stage = any(rank_of(other.label) != EGG_RANK for other in proposal.having(*TALLIES))
    is_last_stage = rank_of(name) == EGG_RANK and any(
        counted_in(later.label) == "eggs"
        for later in proposal.free()
        if later.index > column.index and not later.mentions(words.DEATH)
    )
    is_laid = (
        counted_in(column.label) == "eggs"
        and (rank_of(name) != EGG_RANK or follows_a_stage)
        and not is_last_stage
    )
    if is_laid and slot is Slot.ALIVE and column.meaning != "measure":
        if not proposal.having(Slot.EGGS) and not column.mentions(
            words.RUNNING | words.FEMALE | words.DERIVED
        ):
            proposal.give(column, Slot.EGGS)
    elif (
        stage
        or (not name and column.mentions(_FLOWS.get(slot, words.ALIVE)))
        or words.is_just(column.label, words.ALIVE, _SILENT | {"total"})
    ):
        proposal.give(column, slot, stage)


def _give_cage(proposal: Proposal, day: SheetColumn) -> None:
    if not proposal.having(Slot.CAGE) and evidence.repeats([*proposal.having(Slot.TREATMENT, Slot.SEX), day]):
        cages = (
            column
            for column in proposal.free("id", "holder", "replicate", "mother")
            if evidence.repeats([column])
        )
        if cage := next(cages, None):
            proposal.give(cage, Slot.CAGE)


def _give_flows_alone(proposal: Proposal, day: SheetColumn) -> bool:
    """Tell whether the table counts deaths or emergences: several at a time, on days that do not repeat."""
    flows = proposal.having(Slot.DEAD, Slot.EMERGED)
    keys = proposal.having(Slot.TREATMENT, Slot.CAGE, Slot.SEX)
    are_counts = any(
        max(column.positive, default=0) > 1
        and (len(column.positive) < len(column.cells) or evidence.rises_down(day))
        for column in flows
    )
    has_ids = any(evidence.tell_apart([*keys, column]) for column in proposal.free("id"))
    if not are_counts or has_ids or any(column.kind != "number" for column in flows):
        return False
    for column in proposal.free("total", "number", "birth")[:1]:
        if column.kind == "number" and evidence.is_constant(column, keys):
            proposal.give(column, Slot.INITIAL)
    proposal.running_totals = _are_running_totals(proposal)
    answers = {"all": say("Yes, each row counts a group"), "other": say("No, they are something else")}
    cause = say(
        "Does {column} count the insects of a group? No column gives the numbers alive.",
        column=proposal.name_of(flows[0]),
    )
    return proposal.asker.ask("deaths alone", cause, answers, proposal.where(flows)) == "all"


def _are_running_totals(proposal: Proposal) -> bool:
    flows, days = proposal.having(*TALLIES[1:]), proposal.having(Slot.DAY)[0].numbers
    steps = [
        (after or 0) - (before or 0)
        for column in flows
        for (before, after), (earlier, later) in zip(pairwise(column.numbers), pairwise(days), strict=True)
        if not (earlier and later is not None and later <= earlier) and (before or after)
    ]
    return any(column.mentions(words.RUNNING) for column in flows) or (
        len(steps) > 2 * FEW_CODES and nearly_all(step >= 0 for step in steps)
    )


SHAPE = Shape(
    RowIs.GROUP_COUNTS,
    say("one count of a group"),
    shown=(
        Slot.TREATMENT,
        Slot.CAGE,
        Slot.DAY,
        Slot.ALIVE,
        Slot.DEAD,
        Slot.CENSORED,
        Slot.EMERGED,
        Slot.EGGS,
    ),
    further=(Slot.INITIAL, Slot.CLOCK, Slot.SEX, Slot.EXCLUDED, Slot.INCLUDED, Slot.REMARK, *OF_ANY_COHORT),
    needs=((Slot.DAY,), (Slot.ALIVE, Slot.DEAD, Slot.EMERGED)),
    read=read_groups,
    propose=propose,
)
