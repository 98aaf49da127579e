"""Tell the columns that are stages from the totals, marks and measurements among them."""

from dataclasses import replace

from instar.importing.grids.notation import day_in
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal, contents_of, first_of
from instar.importing.reading.asking import Settled
from instar.vocabulary import words as w
from instar.vocabulary.headings import counted_in, meaning_of, stage_name
from instar.vocabulary.stages import EGG_RANK, PUPA_RANK, STAGE_WORDS, YOUNG_RANK, rank_of, stage_of

_OF_A_SPAN = STAGE_WORDS | w.ADULT | w.EMERGENCE | w.HATCHED | w.TIME | {"total"}
_NO_DURATION = (
    w.NUMBER | w.COMPLETED | w.DERIVED | w.PREOVIPOSITION | w.PREY | w.OFFSPRING | w.DEATH | w.TREATMENT
)


def is_aside(one: Field) -> bool:
    """Under a caption such as 'Prey eaten' or 'Cumulative', a stage's name heads something else."""
    summed = meaning_of(one.caption) in ("total", "measure") and not w.mentions(
        one.caption, w.LIFESPAN | w.COMPLETED | w.DEATH
    )
    return summed or counted_in(one.caption) == "prey"


def give_stages(proposal: Proposal) -> None:
    fields = _with_numbered_instars(
        [one for one in proposal.free() if one.may_hold_numbers and not is_aside(one)]
    )
    longevity = [one for one in fields if one.meaning == "longevity"][:1] * (
        not proposal.having("adult", "lifespan")
    )
    adults = proposal.having("adult") or longevity
    named = list({w.key(one.label): one for one in reversed(fields) if one.meaning == "stage"}.values())[::-1]
    stages = _in_order(
        [*proposal.having("stage"), *(one for one in named if not _is_egg_count(one, named, adults))]
    )
    stages = [one for one in stages if one.index in proposal.columns or not _sums_instars(one, stages)]
    for one in stages:
        if one.index not in proposal.columns:
            _give(proposal, one)
    for one in _among_stages(proposal, fields, stages, adults):
        _weigh(proposal, one, fields, stages, adults)
    _preadult(
        proposal, [one for one in fields if one.meaning == "preadult" and one.index not in proposal.columns]
    )
    for one in longevity:
        _longevity(proposal, one)


def _in_order(fields: list[Field]) -> list[Field]:
    return sorted(fields, key=lambda one: one.index)


def _give(proposal: Proposal, one: Field, name: str = "") -> None:
    name, taken = (
        name or stage_name(one.label),
        [column.stage for column in proposal.columns.values() if column.role == "stage"],
    )
    proposal.give(one, "stage", f"{name} ({len(taken) + 1})" if name in taken else name)


def _with_numbered_instars(fields: list[Field]) -> list[Field]:
    """Bare numbers under 'Instar', or between the egg and the adult, are instars and not days."""
    ends = [one for one in fields if one.meaning in ("stage", "longevity")]
    named = []
    for one in fields:
        between = (
            len(ends) > 1
            and ends[0].index < one.index < ends[-1].index
            and sum(other.is_day for other in fields if other.index < ends[-1].index) < 10
        )
        if not one.is_day:
            named.append(one)
        elif day_in(one.heading) is not None and rank_of(f"{one.caption} {one.label}") == YOUNG_RANK:
            named.append(replace(one, heading=f"{stage_name(one.caption)} {one.label}"))
        elif between and isinstance(one.heading, float) and not counted_in(one.caption):
            named.append(replace(one, heading=f"Instar {one.label}"))
    return named


def _is_egg_count(one: Field, named: list[Field], adults: list[Field]) -> bool:
    """'Eggs' after the other stages is what was laid. 'Egg' is always the stage, unless it comes twice."""
    eggs = [other for other in named if rank_of(other.label) == EGG_RANK]
    if one not in eggs:
        return False
    after_adult = bool(adults) and one.index > adults[0].index and (one is not named[0] or len(named) == 1)
    return one is not eggs[0] or (after_adult and w.tokens(one.label)[0] not in ("egg", "e"))


def _sums_instars(one: Field, stages: list[Field]) -> bool:
    """'Larva' beside L1 to L4."""
    stage = stage_of(one.label)
    instars = {other: found for other in stages if (found := stage_of(other.label)) and found.number}
    if not stage or not stage.family or stage.number or len(instars) < 2:
        return False
    return stage.family in {found.family for found in instars.values()} or evidence.is_sum(one, list(instars))


def _among_stages(
    proposal: Proposal, fields: list[Field], stages: list[Field], adults: list[Field]
) -> list[Field]:
    """Columns under other words can be stages only after the egg, and before the adult."""
    start = next((one.index for one in stages if rank_of(one.label) == EGG_RANK), -1)
    free = [one for one in fields if one.index not in proposal.columns and one.positive]
    if adults and (stages or proposal.having("sex", "id") or proposal.free("id")):
        end = adults[0].index
    elif stages:
        end = stages[-1].index + 1
        while any(one.index == end and one.meaning in ("", "treatment") and one.label for one in free):
            end += 1
    else:
        return [one for one in free if _names_a_span(one)]
    return [
        one
        for one in free
        if start < one.index < end
        and (
            one.meaning in ("", "total", "counts", "measure")
            or (one.meaning == "treatment" and bool(stages) and one.index > stages[0].index)
        )
        and not (one.index < min((other.index for other in stages), default=end) and evidence.counts_up(one))
    ]


def _names_a_span(one: Field) -> bool:
    """Such as 'Egg-mummy', 'Total larval period' or 'Stage 1'."""
    found = [word for word in w.tokens(one.label) if not word.isdecimal()]
    numbered = bool(found) and w.is_just(" ".join(found), w.STATE) and len(found) < len(w.tokens(one.label))
    return numbered or (
        w.is_just(one.label, STAGE_WORDS - {"eggs", "n"}, _OF_A_SPAN)
        and not w.mentions(one.label, w.OFFSPRING | {"eggs"})
    )


def _is_total(one: Field, others: list[Field]) -> bool:
    if len(set(one.positive)) < 2:
        return False  # a constant can equal a sum by chance
    before, after = (
        [other for other in others if other.index < one.index],
        [other for other in others if other.index > one.index],
    )
    runs = [before[first:] for first in range(len(before) - 1)] + [
        after[:end] for end in range(2, len(after) + 1)
    ]
    return any(evidence.is_sum(one, run) for run in runs)


def _weigh(
    proposal: Proposal, one: Field, fields: list[Field], known: list[Field], adults: list[Field]
) -> None:
    """An unknown word is a stage only on evidence, and is asked about either way."""
    unknown = [
        other
        for other in fields
        if other is not one and not other.meaning and other.positive and not evidence.counts_up(other)
    ]
    lives = _in_order([*proposal.having("stage"), *adults])
    before = next((other for other in reversed(lives) if other.index < one.index), None)
    after = next((other for other in lives if other.index > one.index), None)
    totals = [
        other for other in fields if other.meaning in ("total", "preadult", "lifespan") and other is not one
    ]
    if (
        _is_total(one, lives)
        or _is_total(one, _in_order([*{*lives, *unknown}]))
        or (one.filled > 3 and evidence.is_a_flag(one))
        or (evidence.is_measured(one) and all(map(evidence.is_whole, lives)) and not _names_a_span(one))
    ):
        return
    repeats_known = one.meaning == "total" and any(
        rank_of(other.label) is not None
        and set(w.tokens(one.label))
        & (
            w.LARVA
            if rank_of(other.label) == YOUNG_RANK
            else w.PUPA
            if rank_of(other.label) == PUPA_RANK
            else w.EGG
        )
        for other in known
    )
    if (
        _names_a_span(one)
        and not repeats_known
        and (one.meaning == "total" or not any(_shares_a_stage(one, other) for other in known))
    ):
        _give(proposal, one)
        return
    own_deaths = evidence.has_own_deaths(before, one, after)
    if (
        one.meaning == "total"
        or (w.mentions(one.label, _NO_DURATION) and one.meaning != "treatment")
        or (one.meaning == "measure" and not own_deaths)
    ):
        return
    in_a_total = any(
        _is_total(total, _in_order([*lives, one])) and not _is_total(total, lives) for total in totals
    )
    after_pupa = before is not None and rank_of(before.label) == PUPA_RANK
    fits = (
        evidence.is_like_durations(one, known)
        and evidence.ends_with_life(one, after)
        and one.meaning != "measure"
    )
    says_so = w.mentions(one.label, STAGE_WORDS | w.TIME | w.STATE)
    likely = in_a_total or (
        fits and (own_deaths or says_so or not (after_pupa or evidence.runs_together(one)))
    )
    name = stage_name(one.label) or f"Stage in {proposal.frame.grid.column_name(one.index)}"
    answers = {"ignore": "Not days: leave it out", f"stage:{name}": "Days in a stage"}
    place = (
        f" between {before.label} and {after.label}"
        if before and after
        else f" before {after.label}"
        if after
        else ""
    )
    proposal.ask(
        one,
        f"holds {contents_of(one)}{place}.",
        first_of(answers, f"stage:{name}" if likely else "ignore"),
        Settled.BY_OWNER_OR_DATA,
    )


def _shares_a_stage(span: Field, stage: Field) -> bool:
    """'Egg to pupa' beside 'Egg' may hold its days."""
    first = next((word for word in w.tokens(span.label) if word in STAGE_WORDS), "")
    return rank_of(first) is not None and rank_of(first) == rank_of(stage.label)


def _preadult(proposal: Proposal, spans: list[Field]) -> None:
    stages = proposal.having("stage")
    for one in spans:
        earlier = [other for other in stages if other.index < one.index][-2:]
        among = all(one.index < adult.index for adult in proposal.having("adult", "lifespan"))
        if (
            len(stages) > 1
            and among
            and evidence.is_less_than_sum(one, earlier)
            and not evidence.is_sum(one, earlier[-1:])
        ):
            answers = {
                f"stage:{stage_name(one.label)}": "Days in a stage of that name",
                "ignore": "Leave it out",
            }
            proposal.ask(one, "is too short to be the sum of the stages before it.", answers)
    if not spans or len(stages) > 1 or (stages and rank_of(stages[0].label) != EGG_RANK):
        return
    name = stage_name(spans[0].label) if w.mentions(spans[0].label, w.PREADULT | w.EGG) else "Preadult"
    if stages:
        answers = {f"stage:{name}": "It counts from hatching", f"end:{name}": "It includes the egg's days"}
        if (
            proposal.ask(spans[0], f"may or may not include the days of '{stages[0].label}'.", answers)
            == "end"
        ):
            proposal.give(stages[0], "end", proposal.columns[stages[0].index].stage)
    else:
        _give(proposal, spans[0], name)


def _longevity(proposal: Proposal, one: Field) -> None:
    """The word stands for the adult's days in some labs, and for the whole life in others."""
    stages = proposal.having("stage")
    of_adults = any(w.mentions(name, w.ADULT) for name in proposal.frame.names)
    if not one.positive or (evidence.is_less_than_sum(one, stages, 0.1) if stages else of_adults):
        proposal.give(one, "adult")
        return
    answers = {"adult": "Days as an adult", "lifespan": "The whole life span, from birth"}
    if not stages:
        proposal.ask(
            one,
            "stands without any immature stage.",
            first_of(answers, "lifespan" if w.mentions(one.label, w.LIFESPAN) else "adult"),
        )
        return
    whole = w.mentions(one.label, w.LIFESPAN) or any(
        own and not last for own, last in zip(one.numbers, stages[-1].numbers, strict=True)
    )
    proposal.ask(
        one,
        "is never less than the days before it.",
        first_of(answers, "lifespan" if whole else "adult"),
        Settled.BY_DATA,
    )
