"""Columns that split the rows: into treatments, sexes or cages, or into nothing that matters."""

from instar.importing.grids.grid import text_of
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.ids import NAMING
from instar.importing.proposing.proposal import Proposal, contents_of, first_of
from instar.importing.reading.asking import Settled
from instar.importing.reading.description import COUNTS, LIFE
from instar.vocabulary import words as w
from instar.vocabulary.headings import treatment_in
from instar.vocabulary.stages import STAGE_WORDS

GREW_UP = w.COMPLETED | w.EMERGENCE | w.ECLOSION | w.ADULT
_OF_A_FATE = GREW_UP | w.DEATH | w.ALIVE | w.DERIVED | STAGE_WORDS - {"n", "p", "l"} | w.HATCHED
_MOST_ASKED = 3


def is_doubtful_treatment(proposal: Proposal, one: Field) -> bool:
    """'Plant' over 1, 2, 3 may be where they sat, and 'Temperature' may be what was measured."""
    if w.mentions(one.label, frozenset(("treatment",))) or len(one.counts) < 2:
        return False
    if one.kind != "number":
        return len(one.counts) > max(len(one.cells) / 2, 5)
    numbered = set(one.positive) == set(range(1, len(set(one.positive)) + 1))
    stages = [other.index for other in proposal.free("stage", "adult")]
    among_stages = min(stages, default=one.index) < one.index <= max(stages, default=-1) + 1
    varies = not evidence.runs_together(one) and (
        among_stages or len(one.counts) > 12 or _is_of_the_day(proposal, one)
    )
    return (
        varies
        or len(one.counts) > max(len(one.cells) / 2, 5)
        or (numbered and w.mentions(one.label, w.SOMETIMES_HOLDER))
    )


def _is_of_the_day(proposal: Proposal, one: Field) -> bool:
    """Such as the temperature in a log, which changes from row to row of one individual."""
    days = proposal.having("day") or [day for day in proposal.free("time") if evidence.repeats([day])]
    return bool(days) and one.kind == "number" and evidence.is_constant(one, days[:1])


def give_cage(proposal: Proposal) -> None:
    if proposal.has_lives and not proposal.having("cage") and len(proposal.having("id")) < 2:
        within = proposal.having("treatment")
        shared = (
            one
            for one in proposal.free("holder", "replicate")
            if len(one.levels) > 1 and evidence.repeats([*within, one])
        )
        if cage := next(shared, None):
            proposal.give(cage, "cage")


def ask_about_groups(proposal: Proposal) -> None:
    asked = 0
    others = (
        one for one in proposal.free() if one.levels and one.kind != "date" and one.meaning not in NAMING
    )
    for one in sorted(others, key=lambda one: not w.mentions(one.label, w.TREATMENT)):
        may_be_sex = _may_be_the_sex(proposal, one)
        as_group = _as_group(proposal, one)
        if asked == _MOST_ASKED or not (as_group or may_be_sex):
            continue
        is_sex = may_be_sex and (
            one.meaning in ("female", "male") or evidence.lays_in_one_group(one, proposal.having("eggs"))
        )
        likeliest = "sex" if is_sex else as_group or "ignore"
        answers = {"ignore": "Nothing that matters: pool the rows"}
        answers |= {"treatment": "Treatments: keep them apart"} if as_group or len(one.levels) > 1 else {}
        answers |= {"sex": "The sexes"} if may_be_sex else {}
        if evidence.is_a_flag(one) and proposal.ends_with_stages:
            answers["survived"] = "Who completed the last stage"
        cause = f"holds {contents_of(one)}. What does it tell apart?"
        proposal.ask(one, cause, first_of(answers, likeliest), Settled.BY_OWNER_OR_DATA)
        asked += 1


def _may_be_the_sex(proposal: Proposal, one: Field) -> bool:
    unsexed = (
        (
            proposal.having("adult", "lifespan")
            or (one.meaning and proposal.having("eggs") and proposal.layout != "group counts")
        )
        and not proposal.having("sex")
        and not any(column.stage for column in proposal.columns.values() if column.role == "adult")
    )
    return (
        bool(unsexed)
        and one.meaning in ("", "female", "male")
        and not one.is_day
        and (1 < len(one.counts) <= 3 < one.filled / 2 or (bool(one.meaning) and evidence.is_a_flag(one)))
        and not w.mentions(one.label, _OF_A_FATE)
    )


def _as_group(proposal: Proposal, one: Field) -> str:
    """The likelier answer; nothing if it can hardly be a group."""
    within, grid = proposal.having("treatment"), proposal.frame.grid
    if one.is_day and one.kind == "number" and not w.mentions(one.label, w.TREATMENT):
        return ""
    if _is_of_the_day(proposal, one) or (
        w.mentions(one.label, w.NUMBER) and not w.mentions(one.label, w.TREATMENT)
    ):
        return ""
    if not evidence.splits_rows(one, within):
        return "ignore" * (one.meaning == "treatment" and not w.mentions(one.label, w.ID))
    keys = proposal.having("treatment", "id") + proposal.having(
        "day", "kind", *["state"] * (proposal.layout == "stage log")
    )
    if (proposal.having("id") or proposal.layout == "group counts") and _tells_ids_apart(
        one, [*proposal.having("cage"), *keys]
    ):
        return "treatment"
    leads = one.index < min((other.index for other in proposal.having(*LIFE, *COUNTS, "count")), default=0)
    runs, words = evidence.runs_together(one, within), one.kind != "number" and not evidence.is_a_flag(one)
    if w.mentions(one.label, _OF_A_FATE | w.OBSERVER) and not w.mentions(one.label, w.TREATMENT):
        return ""
    if any(w.is_just(text_of(cell), w.CONTROL) for cell in one.counts):
        return "treatment"
    named_already = within or (not grid.separator and treatment_in(grid.title))
    if (
        (runs or (one.meaning != "treatment" and w.mentions(one.label, w.TREATMENT) and len(one.counts) <= 6))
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
