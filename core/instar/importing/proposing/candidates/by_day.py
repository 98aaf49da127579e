"""A row for each day: a log of each individual's stage and counts, or mean prey by age."""

from instar.importing.grids.grid import text_of
from instar.importing.proposing import evidence
from instar.importing.proposing.candidates.day_counts import ask_what_is_counted
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal, first_of
from instar.importing.reading.description import COUNTS, ROLES
from instar.vocabulary import words
from instar.vocabulary.headings import attack_in, counted_in, origin_in, unit_in

_OF_LIVES = ("stage", "adult", "female", "male", "longevity", "lifespan", "preadult")


def propose(proposal: Proposal) -> bool:
    times = [
        one for one in proposal.free() if one.filled > 0.9 * len(one.cells) and _may_be_the_day(proposal, one)
    ]
    day = next(iter(proposal.having("day") or sorted(times, key=lambda one: one.kind != "number")), None)
    if day is None or sum(one.is_day for one in proposal.free()) > 1:
        return False
    lives = [
        one
        for one in proposal.free(*_OF_LIVES)
        if one.kind == "number" and one.index > day.index and not counted_in(one.label)
    ]
    if len(lives) > 1:
        return False  # numbers alive by stage, or durations after a date
    if not proposal.having("day"):
        proposal.give(day, "day", unit=unit_in(day.label))
    proposal.origin = next(filter(None, map(origin_in, (day.label, *proposal.frame.names))), "")
    numbers = [one for one in proposal.free() if one.kind == "number" and one not in times]
    numbers = [
        one for one in numbers if one.index > day.index or (counted_in(one.label) and one.meaning != "id")
    ]
    return _log(proposal, numbers) if _has_individuals(proposal, day) else _means(proposal, numbers)


def _may_be_the_day(proposal: Proposal, one: Field) -> bool:
    """'Adult day' is the day of a row among counts, and an adult's days elsewhere."""
    if (
        any(map(counted_in, proposal.frame.names))
        and words.mentions(one.label, words.DAY)
        and not counted_in(one.label)
    ):
        return True
    comes_again = any(evidence.repeats([other]) for other in proposal.free("id")) and not evidence.repeats(
        [*proposal.free("id"), one]
    )
    return len(one.counts) > 1 and (
        one.meaning == "time"
        or (words.mentions(one.label, words.TIME) and (evidence.counts_up(one) or comes_again))
    )


def _has_individuals(proposal: Proposal, day: Field) -> bool:
    """Days come again for each individual, and an individual on each of its days."""
    within = proposal.having("treatment")
    named = proposal.having("id") or proposal.free("id") or proposal.free("mother", "replicate", "holder")
    if named:
        return (
            any(
                evidence.distinct_share([*within, one]) < 0.95 or evidence.is_written_once(one)
                for one in named
            )
            or len(proposal.frame.fields) < 5
        )
    return any(
        one.index < day.index or one.meaning == "female" for one in proposal.free()
    ) and evidence.repeats([*within, day])


def _log(proposal: Proposal, numbers: list[Field]) -> bool:
    proposal.layout = "daily log"
    states = proposal.free("state") or [one for one in proposal.free() if evidence.holds_stage_codes(one)]
    if states and not proposal.having("state"):
        proposal.give(states[0], "state")
    numbers = [one for one in numbers if one.index not in proposal.columns and one.meaning != "female"]
    _give_counts(
        proposal,
        [one for one in numbers if counted_in(one.label) and one.meaning not in ("total", "measure")],
    )
    plain = [
        one
        for one in numbers
        if one.meaning in ("", "number", "total")
        and evidence.is_whole(one)
        and one.index not in proposal.columns
    ]
    kinds = [
        one
        for one in proposal.frame.fields
        if 1 < len(one.counts) < 8 and all(counted_in(text_of(cell)) for cell in one.counts)
    ]
    counts = (plain or proposal.having(*COUNTS))[:1]
    if kinds and counts and kinds[0] not in states:
        proposal.give(kinds[0], "kind")
        proposal.give(counts[0], "count")
    elif plain and not proposal.having(*COUNTS, "count", "state"):
        kind = counted_in(plain[0].label) or next(filter(None, map(counted_in, proposal.frame.context)), "")
        if (kind := kind or ask_what_is_counted(proposal, plain[:1])) != "none":
            proposal.give(plain[0], kind)
    if not proposal.having(*COUNTS, "count", "state") and _is_of_births(proposal):
        proposal.layout, proposal.origin = "births", ""
        for one in (
            *proposal.having("sex"),
            *filter(evidence.holds_sexes, proposal.free()),
        ):  # the offspring's
            proposal.give(one, "ignore")
    return proposal.layout == "births" or bool(proposal.having(*COUNTS, "count", "state"))


def _give_counts(proposal: Proposal, fields: list[Field]) -> None:
    """The plainest header of each kind is sure. Another may be more of the same, or something else."""
    attacks = [one for one in fields if attack_in(one.label)]
    if len({attack_in(one.label) for one in attacks}) == len(attacks) > 1:
        for one in attacks:
            proposal.give(one, "prey", one.label)
        fields = [one for one in fields if one not in attacks]
    for one in sorted(
        fields,
        key=lambda one: (
            words.mentions(one.label, words.BATCH),
            sum(word not in words.KNOWN for word in words.tokens(one.label)),
        ),
    ):
        if not proposal.having(kind := counted_in(one.label)):
            proposal.give(one, kind)
            continue
        first = proposal.having(kind)[0]
        answers = {
            kind: f"More of the same: add them to '{first.header}'",
            "ignore": "Something else: leave it out",
        }
        part_of_it = words.mentions(one.label, words.BATCH) or words.is_just(
            first.label, words.EGG | words.PREY | words.OFFSPRING - {"daughters", "sons"}, words.NUMBER
        )
        proposal.ask(
            one, f"counts {ROLES[kind].lower()} too.", first_of(answers, "ignore" if part_of_it else kind)
        )


def _is_of_births(proposal: Proposal) -> bool:
    labels = " ".join((*proposal.frame.names, *(one.label for one in proposal.frame.fields)))
    return words.mentions(labels, words.MOTHER) and words.mentions(labels, words.OFFSPRING | words.BIRTH)


def _means(proposal: Proposal, numbers: list[Field]) -> bool:
    texts = (*proposal.frame.names, *(one.label for one in numbers))
    alone = any(words.mentions(text, words.ALONE) for text in texts)
    proposal.layout = "males alone" if alone else "prey by age"
    # Beside means, a number is the sample's size.
    numbers.sort(key=lambda one: (counted_in(one.label) != "prey", one.meaning == "number"))
    if proposal.having("prey") or not numbers or len(numbers) > 4:
        return bool(proposal.having("prey"))
    said = counted_in(numbers[0].label) or next(
        filter(None, map(counted_in, proposal.frame.context)), "prey" * alone
    )
    proposal.give(numbers[0], "prey")
    return said == "prey" and all(one.meaning in ("total", "number") for one in numbers[1:])
