"""The columns that say who an individual is, which group it is in, and what became of it."""

from collections.abc import Mapping

from instar.importing.proposing import evidence
from instar.importing.proposing.grouping import GREW_UP, ask_about_groups, give_cage, is_doubtful_treatment
from instar.importing.proposing.ids import ids_of
from instar.importing.proposing.proposal import Proposal
from instar.importing.proposing.starts import give_starts
from instar.importing.reading.description import LIFE, MEANS
from instar.vocabulary import words as w
from instar.vocabulary.codes import says_exclude, says_lost

Precedents = Mapping[str, str]  # the roles of the key columns of life histories, by the key of their header


def give_plain_keys(proposal: Proposal) -> None:
    """Those that their headers and values settle, whatever the rest of the table holds."""
    for one in proposal.free("mate", "remark", "excluded", "included", "lost", "outcome"):
        is_count = one.kind == "number" and len(one.counts) > 4 and one.meaning != "mate"
        if one.filled and not is_count and not (one.meaning == "outcome" and evidence.holds_stage_codes(one)):
            proposal.give(one, one.meaning)
    for one in proposal.free():
        if w.key(one.header) == "countedas":  # as the data workbook has it
            proposal.give(one, "ending")
    sexes = proposal.free("sex") or [one for one in proposal.free("") if evidence.holds_sexes(one)]
    if sexes and not proposal.having("sex"):
        proposal.give(max(sexes, key=evidence.holds_sexes), "sex")
    for one in proposal.free("treatment"):
        if one.levels and not is_doubtful_treatment(proposal, one):
            proposal.give(one, "treatment")


def give_other_keys(proposal: Proposal, precedents: Precedents) -> None:
    """Once the columns of days and counts are known."""
    if not proposal.having(*LIFE):
        _follow(proposal, precedents)
    _fates(proposal)
    give_starts(proposal)
    if proposal.layout not in (*MEANS, "group counts") and not proposal.having("id"):
        for one in ids_of(proposal):
            proposal.give(one, "id")
    give_cage(proposal)
    ask_about_groups(proposal)


def _follow(proposal: Proposal, precedents: Precedents) -> None:
    """A table that is joined to life histories names its individuals as they do."""
    found = {
        one: precedents[key]
        for one in proposal.free()
        if one.levels and (key := w.key(one.header)) in precedents
    }
    all_ids = list(found.values()).count("id") == list(precedents.values()).count("id")
    for one, role in found.items():
        if role != "id" or (all_ids and not proposal.free("id")[1:]):
            proposal.give(one, role)


def _fates(proposal: Proposal) -> None:
    """Words such as 'escaped' or 'died' count under any header."""
    if not proposal.having(*LIFE):
        return
    for one in proposal.free():
        texts = [cell for cell in one.counts if isinstance(cell, str)][:200]
        if one.kind == "date" or one.is_day:
            continue
        if one.kind != "number" and any(says_lost(text) or says_exclude(text) for text in texts):
            proposal.give(one, "remark")
        elif one.meaning == "death" and evidence.is_a_flag(one):
            proposal.give(one, "outcome")
    marks = [
        one
        for one in proposal.free()
        if evidence.is_a_flag(one)
        and w.mentions(one.label, GREW_UP)
        and not w.mentions(one.label, w.PUPA | w.LARVA)
    ]
    if marks and proposal.ends_with_stages:
        proposal.give(marks[-1], "survived")
