"""Beside adults alone, columns that are the same for a whole treatment may say what came before."""

from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal, names_of
from instar.vocabulary import words as w


def give_starts(proposal: Proposal) -> None:
    within, stages = proposal.having("treatment"), proposal.having("stage", "start", "end", "check", "state")
    constant = [
        one for one in (*proposal.free(), *stages[:1]) if one.positive and evidence.is_constant(one, within)
    ]
    shares = {role: one for one in constant if (role := _share_in(one)) and not proposal.having(role)}
    if len(stages) > 1 or (stages and not shares):
        return
    if stages and stages[0] not in constant:
        if stages[0].meaning != "preadult" or not _takes_the_mean(proposal, stages[0], list(shares.values())):
            return
        constant.append(stages[0])
    for role, one in shares.items():
        proposal.give(one, role)
    for one in constant:
        if one.meaning == "preadult" and one not in shares.values() and not proposal.having("preadult"):
            proposal.give(one, "preadult")


def _takes_the_mean(proposal: Proposal, preadult: Field, shares: list[Field]) -> bool:
    answers = {
        "adults": "Adults alone: use those, and the mean preadult time",
        "lives": "This is the whole cohort: leave those out",
    }
    cause = (
        f"Each has a preadult time of its own, but {names_of(shares)} speak of a cohort that is not listed."
    )
    return (
        proposal.asker.ask("adults or lives", cause, answers, proposal.where([preadult, *shares])) == "adults"
    )


def _share_in(one: Field) -> str:
    if max(one.positive) > 100 or (max(one.positive) > 1 and not w.mentions(one.label, w.DERIVED)):
        return ""
    if w.mentions(one.label, w.SEX | w.FEMALE) and w.mentions(one.label, w.DERIVED):
        return "female_share"
    return "preadult_survival" * (
        w.mentions(one.label, w.COMPLETED | {"survival"})
        and (one.filled == len(one.cells) or set(one.positive) != {1})
    )
