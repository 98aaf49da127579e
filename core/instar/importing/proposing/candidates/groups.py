"""A row for each count of a group, with the numbers alive in each stage."""

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal
from instar.vocabulary import words as w
from instar.vocabulary.headings import counted_in, meaning_of, origin_in, stage_name, unit_in, without
from instar.vocabulary.stages import EGG_RANK, rank_of

_SILENT = w.ALIVE | w.NUMBER | w.FILLER - {"a"}


def propose(proposal: Proposal) -> bool:
    day = next(
        iter(
            proposal.having("day")
            or sorted(
                (one for one in proposal.free("time") if one.filled), key=lambda one: one.kind != "number"
            )
        ),
        None,
    )
    if day is None or (
        day.kind == "number" and not evidence.rises_down(day) and not proposal.having("alive")
    ):
        return False
    if any(map(evidence.holds_stage_codes, proposal.free())):
        return False  # a log of individuals
    proposal.layout, told = "group counts", bool(proposal.having("alive"))
    if not proposal.having("day"):
        proposal.give(day, "day", unit=unit_in(day.label))
    for one in proposal.free():
        if one.may_hold_numbers and one.index > day.index:
            _give(proposal, one)
    alive = proposal.having("alive")
    for one in alive if len(alive) > 1 else ():
        if not proposal.columns[one.index].stage:
            proposal.give(one, "ignore")  # their total
    proposal.origin = next(filter(None, map(origin_in, (day.label, *proposal.frame.names))), "")
    keys = proposal.having("treatment")
    for one in proposal.free("id", "holder", "replicate", "mother") if evidence.repeats([*keys, day]) else ():
        if not proposal.having("cage") and evidence.repeats([one]):
            proposal.give(one, "cage")
    alive = proposal.having("alive")
    unmistakable = len(alive) > 1 or any(
        w.mentions(one.label, w.ALIVE) or one.meaning == "female" for one in alive
    )
    return told or (unmistakable and evidence.dwindles(day, alive))


def _give(proposal: Proposal, one: Field) -> None:
    name = (
        without(one.label, _SILENT | w.DEATH)
        if w.mentions(one.label, _SILENT | w.DEATH)
        else stage_name(one.label)
    )
    meaning, dead = (
        "adult" if name == "A" else meaning_of(name),
        w.mentions(f"{one.label} {one.caption}", w.DEATH),
    )
    stage = {"female": FEMALE, "male": MALE, "adult": ADULT, "stage": name, "preadult": name}.get(meaning, "")
    # Eggs that follow another stage are those that were laid.
    laid = counted_in(one.label) == "eggs" and (
        rank_of(name) != EGG_RANK
        or any(rank_of(other.label) != EGG_RANK for other in proposal.having("alive"))
    )
    if laid and not dead and one.meaning != "measure":
        if not proposal.having("eggs") and not w.mentions(one.label, w.RUNNING | w.FEMALE | w.DERIVED):
            proposal.give(one, "eggs")
    elif dead and stage:
        proposal.give(one, "dead", stage)
    elif not dead and (stage or w.is_just(one.label, w.ALIVE, _SILENT | {"total"})):
        proposal.give(one, "alive", stage)
