"""The columns that say who an individual is, which group it is in, and what became of it."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from instar.importing.grids.grid import text_of
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal, contents_of, first_of
from instar.importing.reading.description import COUNTS, LIFE, MEANS
from instar.vocabulary import words as w
from instar.vocabulary.codes import says_exclude, says_lost
from instar.vocabulary.headings import treatment_in
from instar.vocabulary.stages import STAGE_WORDS

Precedents = Mapping[str, str]  # the roles of the key columns of life histories, by the key of their header
_NAMING = ("id", "number", "mother", "replicate", "holder")
_GROUP = {"treatment": "It tells treatments apart", "ignore": "It does not: pool the rows"}
_GREW_UP = w.COMPLETED | w.EMERGENCE | w.ECLOSION | w.ADULT
_OF_A_FATE = _GREW_UP | w.DEATH | w.DERIVED | STAGE_WORDS - {"n", "p", "l"} | w.HATCHED
_MOST_ASKED = 3


def give_plain_keys(proposal: Proposal) -> None:
    """Those that their headers and values settle, whatever the rest of the table holds."""
    for one in proposal.free("mate", "remark", "excluded", "included", "lost", "outcome"):
        is_count = one.kind == "number" and len(one.counts) > 4 and one.meaning != "mate"
        if one.filled and not is_count and not (one.meaning == "outcome" and evidence.holds_stage_codes(one)):
            proposal.give(one, one.meaning)
    sexes = proposal.free("sex") or [one for one in proposal.free("") if evidence.holds_sexes(one)]
    if sexes and not proposal.having("sex"):
        proposal.give(max(sexes, key=evidence.holds_sexes), "sex")
    for one in proposal.free("treatment"):
        if one.levels and not _is_doubtful(one):
            proposal.give(one, "treatment")


def give_other_keys(proposal: Proposal, precedents: Precedents) -> None:
    """Once the columns of days and counts are known."""
    if not proposal.having(*LIFE):
        _follow(proposal, precedents)
    _fates(proposal)
    if proposal.layout not in MEANS and not proposal.having("id"):
        for one in _ids(proposal):
            proposal.give(one, "id")
    _groups(proposal)


def _is_doubtful(one: Field) -> bool:
    """'Plant' over 1, 2, 3 may be where they sat, and 'Temperature' may be what was measured."""
    numbered = one.kind == "number" and set(one.positive) == set(range(1, len(set(one.positive)) + 1))
    if numbered and len(one.counts) > 1 and w.mentions(one.label, w.SOMETIMES_HOLDER):
        return True
    return len(one.counts) > max(len(one.cells) / 2, 5) and not w.mentions(
        one.label, frozenset(("treatment",))
    )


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
        and w.mentions(one.label, _GREW_UP)
        and not w.mentions(one.label, w.PUPA | w.LARVA)
    ]
    if marks and _ends_with_stages(proposal):
        proposal.give(marks[-1], "survived")


def _ends_with_stages(proposal: Proposal) -> bool:
    """Then nothing but a mark can say whether the last days are those of a completed stage."""
    return bool(proposal.having("stage")) and not proposal.having(
        "adult", "lifespan", "death", "died", "survived"
    )


def _ids(proposal: Proposal) -> tuple[Field, ...]:
    """The fewest columns that tell the individuals apart."""
    is_log = proposal.layout != "individuals"
    within = proposal.having("treatment", "day", "kind", *["state"] * (proposal.layout == "stage log"))
    data = min((one.index for one in proposal.having(*LIFE, *COUNTS, "count")), default=0)

    def may_name(one: Field) -> bool:
        """In a log, an individual comes again."""
        return (
            bool(one.levels)
            and (evidence.is_whole(one) or one.meaning == "id")
            and not (is_log and evidence.distinct_share([one]) > 0.9 and len(one.cells) > 20)
        )

    named = [one for meaning in _NAMING for one in proposal.free(meaning) if may_name(one)]
    unnamed = [
        one for one in proposal.free("", "female", "treatment", "time") if may_name(one) and one.index < data
    ]
    own = [one for one in named if one.meaning == "id"][:1]
    if own and not evidence.repeats([*within, own[0]]):
        named = [one for one in named if one.meaning != "id" or one in own]
        return max(
            _choices(own, named, 1),
            key=lambda ids: (evidence.distinct_share([*within, *ids]) > 0.99, -len(ids)),
        )
    singles = [(one,) for one in unnamed if not own]
    for ids in (*_choices(own, named, 1), *singles, *_choices(own, named, 3)):
        comes_again = (
            not is_log
            or len(ids) == 1
            or evidence.distinct_share([*proposal.having("treatment"), *ids]) < 0.6
        )
        if (
            ids[-1].levels.total() >= 0.8 * len(ids[-1].cells)
            and evidence.distinct_share([*within, *ids]) > 0.95
            and comes_again
        ):
            return ids
    # They start again in groups that are yet to be found, or for each sex.
    restarting = [one for one in (*named, *unnamed) if evidence.counts_up(one)]
    needed = is_log or not proposal.having(*LIFE)
    return tuple((own or restarting or ([*named, *unnamed] if needed else []))[:1])


def _choices(own: list[Field], named: list[Field], most: int) -> Iterator[tuple[Field, ...]]:
    others = [one for one in named if one not in own][:5]
    for size in range(not own, most + 1):
        for more in combinations(others, size):
            yield tuple(sorted([*own, *more], key=lambda one: one.index))


def _groups(proposal: Proposal) -> None:
    """Any other column that splits the rows may hold the treatments."""
    asked = 0
    others = (
        one for one in proposal.free() if one.levels and one.kind != "date" and one.meaning not in _NAMING
    )
    for one in sorted(others, key=lambda one: not w.mentions(one.label, w.TREATMENT)):
        if asked < _MOST_ASKED and (likeliest := _as_group(proposal, one)):
            answers = _GROUP | (
                {"survived": "It says who completed the last stage"}
                if evidence.is_a_flag(one) and _ends_with_stages(proposal)
                else {}
            )
            proposal.ask(one, f"holds {contents_of(one)}.", first_of(answers, likeliest))
            asked += 1


def _as_group(proposal: Proposal, one: Field) -> str:
    """The likelier answer; nothing if it can hardly be a group."""
    within, grid = proposal.having("treatment"), proposal.frame.grid
    if one.is_day and one.kind == "number" and not w.mentions(one.label, w.TREATMENT):
        return ""
    if not evidence.splits_rows(one, within):
        return "ignore" * (one.meaning == "treatment" and not w.mentions(one.label, w.ID))
    keys = proposal.having("treatment", "day", "kind", "id", *["state"] * (proposal.layout == "stage log"))
    if proposal.having("id") and _tells_ids_apart(one, keys):
        return "treatment"
    leads = one.index < min((other.index for other in proposal.having(*LIFE, *COUNTS, "count")), default=0)
    runs, words = evidence.runs_together(one, within), one.kind != "number" and not evidence.is_a_flag(one)
    if w.mentions(one.label, _OF_A_FATE | w.OBSERVER) and not w.mentions(one.label, w.TREATMENT):
        return ""
    if any(w.is_just(text_of(cell), w.CONTROL) for cell in one.counts):
        return "treatment"
    named_already = within or (not grid.separator and treatment_in(grid.title))
    if (
        runs
        and min(one.levels.values()) >= 8
        and (leads or words)
        and not named_already
        and one.meaning != "measure"
    ):
        return "treatment"
    few = len(one.counts) <= 6 or w.mentions(one.label, w.TREATMENT)
    return "ignore" * bool(
        words or (leads and (few or runs)) or (not one.meaning and (runs or len(one.counts) == 2))
    )


def _tells_ids_apart(one: Field, keys: list[Field]) -> bool:
    before = evidence.distinct_share(keys)
    return before < 0.8 and evidence.distinct_share([one, *keys]) > max(1.3 * before, 0.4)
