"""A row for each individual and stage, with its days."""

from instar.importing.proposing import evidence
from instar.importing.proposing.proposal import Proposal, contents_of
from instar.vocabulary import words as w
from instar.vocabulary.headings import unit_in


def propose(proposal: Proposal) -> bool:
    states = proposal.having("state") or [one for one in proposal.free() if evidence.holds_stage_codes(one)]
    if not states or not evidence.repeats(states[:1]):
        return False
    proposal.layout = "stage log"
    proposal.give(states[0], "state")
    spans = [
        one
        for one in proposal.free()
        if one.kind == "number"
        and not evidence.counts_up(one)
        and not w.mentions(one.label, w.AGE | w.DATE | w.MEASURE)
        if w.mentions(one.label, w.TIME) or w.is_just(one.label, w.FILLER)
    ]
    if spans and not proposal.having("spent"):
        if len(spans) == 1:
            proposal.give(spans[0], "spent", unit=unit_in(spans[0].label))
        else:
            answers = {"spent": "They are the days in that stage", "ignore": "Another column holds those"}
            if proposal.ask(spans[0], f"holds {contents_of(spans[0])}.", answers) == "ignore":
                return propose(proposal)
    return bool(proposal.having("spent"))
