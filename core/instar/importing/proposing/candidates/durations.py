"""A row for each individual, with its days in each stage."""

from dataclasses import replace

from instar.cohort import FEMALE, MALE
from instar.importing.proposing import evidence
from instar.importing.proposing.candidates.ages import weigh_ages
from instar.importing.proposing.candidates.day_counts import give_beside_lives
from instar.importing.proposing.candidates.stage_columns import give_stages, is_aside
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.asking import Settled
from instar.importing.reading.description import LIFE
from instar.vocabulary import words as w
from instar.vocabulary.events import event_of
from instar.vocabulary.headings import stage_name, unit_in, without

_UNITS = w.DAY | w.HOUR | w.WEEK


def propose(proposal: Proposal) -> bool:
    told = set(proposal.columns)
    _adults(proposal)
    for one in _numbers(proposal, "died"):
        if not evidence.is_a_flag(one):
            proposal.give(
                one, "died", without(stage_name(one.label), w.DEATH | w.SINCE | w.NUMBER | w.TIME | w.FILLER)
            )
    give_stages(proposal)
    _whole_life(proposal)
    if not _holds_lives(proposal):
        return False
    _ends(proposal)
    _titles(proposal, told)
    for one in proposal.having(*LIFE, "apop"):
        if one.index not in told:
            proposal.columns[one.index] = replace(proposal.columns[one.index], unit=_unit(proposal, one))
    weigh_ages(proposal, told)
    give_beside_lives(proposal)
    return True


def _numbers(proposal: Proposal, *meanings: str) -> list[Field]:
    return [one for one in proposal.free(*meanings) if one.may_hold_numbers and not is_aside(one)]


def _holds_lives(proposal: Proposal) -> bool:
    lives, fields = proposal.having(*LIFE), proposal.frame.fields
    named = proposal.having("id", "sex") or proposal.free("id", "replicate", "holder", "mother")
    if not named and fields[0].meaning == "" and fields[0] not in lives and evidence.counts_up(fields[0]):
        named = [fields[0]]  # numbered under the animal's name
    days_lead = (
        any(
            one.meaning == "time"
            and one.kind == "number"
            and one.index < lives[0].index
            and evidence.rises_down(one)
            for one in fields
        )
        if lives
        else False
    )
    return bool(lives) and (bool(named) or (len(lives) > 1 and not days_lead))  # else numbers alive by day


def _adults(proposal: Proposal) -> None:
    if proposal.having("adult", "lifespan"):
        by_sex = all(proposal.columns[one.index].stage for one in proposal.having("adult", "lifespan"))
        if not by_sex:
            return
    initial = [
        one
        for one in _numbers(proposal, "")
        if one.label == "A" and any(other.index < one.index for other in proposal.free("stage"))
    ]
    adults = [one for one in _numbers(proposal, "adult") or initial if not _is_mark(one)]
    sexes = {
        one.meaning: one
        for one in reversed(_numbers(proposal, "female", "male"))
        if one is not proposal.frame.fields[0]
    }
    if adults:
        proposal.give(adults[0], "adult")
        return
    if all(map(evidence.is_a_flag, sexes.values())):
        return  # they tick the sex, however few there are
    for meaning, one in sexes.items():
        if not _is_mark(one):
            proposal.give(one, "adult", FEMALE if meaning == "female" else MALE)


def _is_mark(one: Field) -> bool:
    """'Adult' over ones and zeros says who became one."""
    return one.filled > 7 and evidence.is_a_flag(one)


def _whole_life(proposal: Proposal) -> None:
    for one in proposal.free("birth"):
        if one.kind in ("date", "number") and not proposal.having("birth"):
            proposal.give(one, "birth")
    for one in _numbers(proposal, "apop")[:1]:
        proposal.give(one, "apop")
    adults = [proposal.columns[one.index].stage for one in proposal.having("adult")]
    if set(adults) <= {MALE} and proposal.having("apop"):  # her adult life is given in its parts
        periods = _numbers(proposal, "period") + [
            one
            for one in _numbers(proposal, "counts")
            if w.is_just(one.label, frozenset(("oviposition",)), w.TIME)
        ]
        for one in periods if len(periods) > 1 else ():
            proposal.give(one, "period")
    if proposal.having("adult", "lifespan", "death", "period"):
        return
    deaths = [one for one in proposal.free("death") if one.kind == "date" and proposal.having("birth")]
    for one in (_numbers(proposal, "lifespan") or deaths)[:1]:
        proposal.give(one, "lifespan" if one.kind != "date" else "death")


def _ends(proposal: Proposal) -> None:
    """Beside a life span, the dates of death and of loss tie it to the calendar."""
    if not proposal.having("lifespan") or proposal.having("death"):
        return
    for one in proposal.free():
        if (
            one.kind == "date"
            and not one.is_day
            and (kind := event_of(one.label).kind) in ("death", "end", "loss")
        ):
            proposal.give(one, "death" if kind == "death" else "lost")


def _titles(proposal: Proposal, told: set[int]) -> None:
    """A title may say that the days are those until death, or those of completed stages."""
    title = next(iter(proposal.frame.titles), "")
    opening = w.without_brackets(title)
    stages = [one for one in proposal.having("stage") if one.index not in told]
    # Each dies in one stage only.
    once = stages and all(
        sum(map(bool, row)) < 2 for row in zip(*(one.numbers for one in stages), strict=True)
    )
    if (
        w.mentions(f"{opening} {proposal.frame.grid.title}", w.DEATH)
        and once
        and not proposal.having("adult")
    ):
        for one in stages:
            proposal.give(one, "died", proposal.columns[one.index].stage)
    elif not proposal.having("adult", "lifespan"):
        proposal.completed = w.mentions(opening, w.COMPLETED)


def _unit(proposal: Proposal, one: Field) -> str:
    """From its own header, or else from the nearest text that names one."""
    texts = (one.label, one.caption, *proposal.frame.titles)
    text = next((text for text in texts if w.mentions(text, _UNITS)), "")
    if unit_in(text) == "days" or text in texts[:2]:
        return unit_in(text)
    answers = {unit_in(text): f"In {unit_in(text)}", "days": "In days"}
    cause, where = f"The title says '{text[:80]}'. In what are the stages given?", proposal.where([one])
    return proposal.asker.ask("unit of time", cause, answers, where, Settled.BY_DATA)
