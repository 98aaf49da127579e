"""What a code can be said to mean, by the slot of its column."""

from instar.cohort import ADULT
from instar.importing.description.slots import COUNTS, FATES, SLOT_NAMES, Slot
from instar.messages import say

SEXES = {"F": say("Female"), "M": say("Male"), "N": say("Not sexed")}
OUTCOMES = {
    "none": say("Nothing special"),
    "dead": say("Died"),
    "lost": say("Lost or censored"),
    "alive": say("Alive at the end"),
    "failed": say("Died before it became an adult"),
    "exclude": say("Leave it out"),
}
STATES = {
    "F": say("Adult female"),
    "M": say("Adult male"),
    ADULT: say("Adult"),
    "alive": say("Alive, as before"),
    "dead": say("Found dead"),
    "lost": say("Lost"),
    "blank": say("Not checked"),
}
KINDS: dict[str, str] = {**{slot: SLOT_NAMES[slot] for slot in COUNTS}, "none": SLOT_NAMES[Slot.IGNORE]}
MARKS = {  # among numbers
    "blank": say("No value"),
    "lost": say("It was lost"),
    "dead": say("It died"),
    "number": say("Only a number"),
}


def meanings_for(slot: Slot) -> dict[str, str]:
    """List the labels by meaning. Besides these, a code of a check may mean any stage."""
    by_slot: dict[Slot, dict[str, str]] = {
        Slot.SEX: SEXES,
        Slot.CHECK: STATES,
        Slot.STATE: STATES,
        Slot.KIND: KINDS,
        **dict.fromkeys(FATES, OUTCOMES),
    }
    return dict(by_slot.get(slot, MARKS))
