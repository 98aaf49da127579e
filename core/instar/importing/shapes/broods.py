"""A row for each birth or brood, with its mother and her age or the date."""

from instar.importing.description.slots import RowIs, Slot
from instar.importing.finding import evidence
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.logs import read_log
from instar.importing.shapes.daily_log import give_day
from instar.importing.shapes.shape import OF_ANY_INDIVIDUAL, Shape
from instar.messages import say
from instar.vocabulary import words
from instar.vocabulary.headings import counted_in


def propose(proposal: Proposal) -> bool:
    block = proposal.block
    labels = " ".join((*block.names, *(column.label for column in block.columns)))
    is_of_births = words.mentions(labels, words.MOTHER) and words.mentions(
        labels, words.OFFSPRING | words.BIRTH
    )
    numbers = give_day(proposal) if is_of_births or proposal.is_demanded else None
    if numbers is None:
        return False
    proposal.origin = "emergence" if proposal.origin == "emergence" else ""  # 'Births' names what a row is
    for column in (*proposal.having(Slot.SEX), *filter(evidence.holds_sexes, proposal.free())):
        proposal.give(column, Slot.IGNORE)  # the sex of the offspring
    # A number that counts up is the order of birth. With true counts, the table is a log like any other.
    sizes = [column for column in numbers if column.is_whole and not evidence.counts_up(column)]
    sizes = [
        column
        for column in sizes
        if counted_in(column.label) or column.meaning in ("", "number") or column.mentions(words.BROOD)
    ]
    if sizes and proposal.is_demanded:
        proposal.give(sizes[0], Slot.COUNT)
    return not sizes


SHAPE = Shape(
    RowIs.BROODS,
    say("one birth or brood"),
    shown=(Slot.TREATMENT, Slot.ID, Slot.DAY, Slot.COUNT),
    further=(Slot.CLOCK, Slot.HATCHED, *OF_ANY_INDIVIDUAL),
    needs=((Slot.DAY,), (Slot.ID, Slot.PAIR)),
    read=read_log,
    propose=propose,
)
