"""A table that only adds a sex, a treatment or a fate to each ID; or one whose owner gave all its roles."""

from instar.importing.proposing.proposal import Proposal


def propose(proposal: Proposal) -> bool:
    proposal.layout = "daily log" if proposal.having("day") else "individuals"
    return any(column.role != "ignore" for column in proposal.columns.values())
