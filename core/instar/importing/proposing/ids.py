"""The columns that tell the individuals apart."""

from collections.abc import Iterator
from itertools import combinations

from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.description import COUNTS, LIFE
from instar.vocabulary import words

NAMING = ("id", "number", "mother", "replicate", "holder")


def ids_of(proposal: Proposal) -> tuple[Field, ...]:
    """As few as will do."""
    is_log = proposal.layout != "individuals"
    within = proposal.having("treatment", "day", "kind", *["state"] * (proposal.layout == "stage log"))
    data = min((one.index for one in proposal.having(*LIFE, *COUNTS, "count")), default=0)

    def may_name(one: Field) -> bool:
        """In a log, an individual comes again."""
        return (
            bool(one.levels)
            and (evidence.is_whole(one) or one.meaning == "id")
            and not (
                is_log
                and not evidence.is_written_once(one)
                and evidence.distinct_share([one]) > 0.9
                and len(one.cells) > 20
            )
        )

    if proposal.layout == "births":
        return tuple(proposal.free("mother") or proposal.free("id", "female"))[:1]
    named = [one for meaning in NAMING for one in proposal.free(meaning) if may_name(one)]
    unnamed = [
        one for one in proposal.free("", "female", "treatment", "time") if may_name(one) and one.index < data
    ]
    own = [one for one in named if one.meaning == "id"][:1]
    if own and not evidence.repeats([own[0], *within] if is_log else [*within, own[0]]):
        named = [one for one in named if one.meaning != "id" or one in own]
        return max(
            _choices(own, named, 1),
            key=lambda ids: (
                evidence.distinct_share([*ids, *within] if is_log else [*within, *ids]) > 0.99,
                -len(ids),
            ),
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
    own = [one for one in own if needed or not words.mentions(one.label, words.MOTHER)]
    return tuple((own or restarting or ([*named, *unnamed] if needed else []))[:1])


def _choices(own: list[Field], named: list[Field], most: int) -> Iterator[tuple[Field, ...]]:
    others = [one for one in named if one not in own][:5]
    for size in range(not own, most + 1):
        for more in combinations(others, size):
            yield tuple(sorted([*own, *more], key=lambda one: one.index))
