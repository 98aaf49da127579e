"""Numbers under the stages' names may be the ages at which the stages began or ended."""

from dataclasses import replace

from instar.cohort import ADULT
from instar.importing.proposing import evidence
from instar.importing.proposing.proposal import Proposal, first_of, names_of
from instar.importing.reading.asking import Settled
from instar.vocabulary import words as w
from instar.vocabulary.stages import EGG_RANK, rank_of

_ANSWERS = {
    "days": "Days in each stage",
    "end": "Ages when each stage ended",
    "start": "Ages when each stage began",
}


def weigh_ages(proposal: Proposal, told: set[int]) -> None:
    stages = [one for one in proposal.having("stage", "adult") if one.positive or one.filled]
    deaths = [one for one in proposal.free("death") + proposal.having("lifespan") if one.kind == "number"][:1]
    if len(stages) < 2 or told & {one.index for one in stages} or not evidence.rises([*stages, *deaths]):
        return
    ends_in_death = bool(deaths) and evidence.is_less_than_sum(deaths[0], stages)
    from_zero = not stages[0].positive or (
        ends_in_death and len(stages[0].counts) == 1 and rank_of(stages[0].label) == EGG_RANK
    )
    if from_zero:
        meaning = "start"
    elif deaths and not ends_in_death:
        return
    else:
        begins = ends_in_death and (proposal.having("adult") or rank_of(stages[0].label) != EGG_RANK)
        share, error = evidence.carried_over(stages)
        said = any(w.mentions(title, w.AGE | w.RUNNING) for title in proposal.frame.titles)
        likely = ends_in_death or said or share > max(0.5, 3 * error)
        answers = first_of(_ANSWERS, "start" if begins else "end" if likely else "days")
        if not ends_in_death:
            del answers["start"]
        cause = f"Along nearly every row, the numbers under {names_of(stages)} rise."
        settled = Settled.BY_DATA if likely else Settled.UNLESS_DATA_OBJECT
        meaning = proposal.asker.ask("stage numbers", cause, answers, proposal.where(stages), settled)
    if meaning == "days":
        return
    for one in stages:
        column = proposal.columns[one.index]
        proposal.columns[one.index] = replace(
            column, role=meaning, stage=ADULT if column.role == "adult" else column.stage
        )
    for one in deaths:
        proposal.give(one, "death", unit=proposal.columns[stages[0].index].unit)
    if meaning == "start" and not from_zero and rank_of(stages[0].label) != EGG_RANK:
        proposal.first_stage = "Egg"
