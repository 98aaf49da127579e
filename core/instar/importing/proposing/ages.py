"""Numbers under the names of stages may be the ages at which the stages began or ended."""

from dataclasses import replace

from instar.cohort import ADULT
from instar.importing.asking import Settled, likeliest_first
from instar.importing.description.slots import RowIs, Slot
from instar.importing.finding import evidence
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import over_half
from instar.importing.proposing.proposal import Proposal, headers_of
from instar.messages import say
from instar.vocabulary import words
from instar.vocabulary.stages import EGG_RANK, rank_of

SURE = 3  # standard errors


def weigh_ages(proposal: Proposal) -> None:
    stages = [column for column in proposal.having(Slot.STAGE, Slot.ADULT) if column.filled]
    ends = proposal.free("death") + proposal.having(Slot.LIFESPAN)
    deaths = [column for column in ends if column.kind == "number"][:1]
    is_told = any(column.index in proposal.told for column in stages)
    if len(stages) < 2 or is_told or not evidence.rises_along([*stages, *deaths]):
        return
    ends_in_death = bool(deaths) and over_half(evidence.falls_short(deaths[0], stages))
    starts_with_egg = rank_of(stages[0].label) == EGG_RANK
    from_zero = not stages[0].positive or (ends_in_death and len(stages[0].counts) == 1 and starts_with_egg)
    if deaths and not (ends_in_death or from_zero):
        return
    meaning = "start" if from_zero else _ask(proposal, stages, ends_in_death)
    if meaning == "days":
        return
    proposal.shape = RowIs.EVENTS
    for column in stages:
        given = proposal.columns[column.index]
        proposal.columns[column.index] = replace(given, slot=Slot(meaning), name=given.name or ADULT)
    for column in deaths:
        proposal.give(column, Slot.DEATH, unit=proposal.columns[stages[0].index].unit)
    if meaning == "start" and not (from_zero or starts_with_egg):
        proposal.first_stage = "Egg"


def _ask(proposal: Proposal, stages: list[SheetColumn], ends_in_death: bool) -> str:
    carried, error = evidence.carried_over(stages)
    is_said = any(words.mentions(title, words.AGE | words.RUNNING) for title in proposal.block.titles)
    is_likely = ends_in_death or is_said or carried > max(1 / 2, SURE * error)
    are_starts = ends_in_death and (proposal.having(Slot.ADULT) or rank_of(stages[0].label) != EGG_RANK)
    answers = {"days": say("Days in each stage"), "end": say("Ages when each stage ended")}
    if ends_in_death:
        answers["start"] = say("Ages when each stage began")
    cause = say(
        "The numbers under {columns} rise along nearly every row. What are they?", columns=headers_of(stages)
    )
    answers = likeliest_first(answers, "start" if are_starts else "end" if is_likely else "days")
    settled = Settled.BY_DATA if is_likely else Settled.UNLESS_DATA_OBJECT
    return proposal.asker.ask("stage numbers", cause, answers, proposal.where(stages), settled)
