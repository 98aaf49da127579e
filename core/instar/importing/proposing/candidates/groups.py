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
    told = bool(proposal.having("alive", "dead"))
    if day is None or (
        day.kind == "number"
        and not (evidence.rises_down(day) or told or any(map(_counts_many, proposal.free())))
    ):
        return False
    if any(map(evidence.holds_stage_codes, proposal.free())):
        return False  # a log of individuals
    proposal.layout = "group counts"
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
    plainly = len(alive) == 1 and _counts_many(alive[0])  # however its cages are interleaved
    return told or plainly or (unmistakable and evidence.dwindles(day, alive)) or _has_deaths_alone(proposal)


def _counts_many(one: Field) -> bool:
    """So that its row cannot be of one individual."""
    alive = w.is_just(one.label, w.ALIVE) and one.kind == "number" and len(set(one.positive)) > 4
    return alive or _counts_dead_adults(one)


def _counts_dead_adults(one: Field) -> bool:
    """More than one at a time, and often none, so neither a flag nor a day of death."""
    return (
        w.mentions(one.label, w.DEATH)
        and meaning_of(without(one.label, _SILENT | w.DEATH)) in ("female", "male", "adult")
        and one.kind == "number"
        and max(one.positive, default=0) > 1
        and len(one.positive) < len(one.cells)
    )


def _has_deaths_alone(proposal: Proposal) -> bool:
    dead = proposal.having("dead")
    if proposal.having("alive") or not any(map(_counts_dead_adults, dead)):
        return False
    cause = f"{proposal.name_of(dead[0])} counts deaths, and no column gives the numbers alive."
    answers = {"all": "They are of groups that were followed until all had died", "other": "Something else"}
    return proposal.asker.ask("deaths alone", cause, answers, proposal.where(dead)) == "all"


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
        or any(map(_counts_dead_adults, proposal.having("dead")))
    )
    if laid and not dead and one.meaning != "measure":
        if not proposal.having("eggs") and not w.mentions(one.label, w.RUNNING | w.FEMALE | w.DERIVED):
            proposal.give(one, "eggs")
    elif dead and stage:
        proposal.give(one, "dead", stage)
    elif not dead and (stage or w.is_just(one.label, w.ALIVE, _SILENT | {"total"})):
        proposal.give(one, "alive", stage)
