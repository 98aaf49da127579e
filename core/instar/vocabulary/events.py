"""The events of a life, as headers name them, and the stages that they begin."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from instar.cohort import ADULT
from instar.vocabulary import words as w
from instar.vocabulary.headings import stage_name, without
from instar.vocabulary.stages import EGG_RANK, PUPA_RANK, STAGE_WORDS, YOUNG_RANK, rank_of, stage_of

_SILENT = w.TIME | w.FILLER | w.SINCE | w.REACHING
_HAPPENINGS = w.HATCHED | w.EMERGENCE | w.ECLOSION | w.MOULT | w.PUPATION


class Event(NamedTuple):
    kind: str  # birth, hatch, moult, stage, eclosion, adult, death, loss, end or unknown
    name: str = ""  # of the stage that it begins, where the header gives it


@lru_cache(maxsize=10_000)
def event_of(label: str) -> Event:
    label = re.sub(r"(?i)^.*\bto (?=\w)", "", label) if w.mentions(label, w.REACHING) else label
    said = [word for word in w.tokens(w.without_brackets(label)) if word not in _SILENT]
    rest, name = " ".join(said), without(stage_name(label), _SILENT) or stage_name(label)
    numbers = [
        w.ORDINALS.get(word) or int(word[:4]) for word in said if word.isdecimal() or word in w.ORDINALS
    ]
    for kind, vocabulary in (
        ("death", w.DEATH),
        ("loss", w.LOST),
        ("adult", w.ADULT),
        ("hatch", w.HATCHED - w.ECLOSION),
    ):
        if w.mentions(rest, vocabulary):
            return Event(kind)
    if (stage := stage_of(without(name, w.BIRTH | w.MOULT))) and stage.rank != EGG_RANK:
        pupates = stage.rank == PUPA_RANK and w.mentions(name, w.PUPATION)
        return Event("stage", "Pupa" if pupates else without(name, w.BIRTH | w.MOULT))
    if w.mentions(rest, w.EMERGENCE) or w.is_just(rest, w.FEMALE | w.MALE):
        return Event("adult")
    if w.mentions(rest, w.ECLOSION):
        return Event("eclosion")
    if len(numbers) == 1 and (len(said) == 1 or w.mentions(rest, w.MOULT)):
        return Event("moult", f"Instar {numbers[0] + w.mentions(rest, w.MOULT)}")
    if not said or w.mentions(rest, w.BIRTH | w.EGG | w.OFFSPRING):
        return Event(
            "birth", name if stage else "Egg" if w.mentions(rest, w.EGG | w.OFFSPRING - w.BIRTH) else ""
        )
    return Event("end" if w.is_just(rest, w.END) else "unknown", name)


@lru_cache(maxsize=10_000)
def is_timed(label: str) -> bool:
    """Tell whether a header names the time of an event: 'Age at pupation', but not 'Pupa (days)'."""
    if event_of(label).kind == "unknown" or w.mentions(label, w.DERIVED | w.SUMMARY | w.NUMBER):
        return False
    found = w.tokens(label)
    if not w.mentions(label, w.TIME):
        return w.is_just(label, _HAPPENINGS | w.DEATH, w.ADULT) and len(found) < 3
    leads_up = w.mentions(label, w.REACHING | w.DATE) or w.mentions(label, w.AGE)
    spans = len([word for word in found if word in STAGE_WORDS | _HAPPENINGS]) > 1 and w.mentions(
        label, w.REACHING
    )
    return (
        not spans
        and len(found) > 1
        and (
            w.mentions(label, _HAPPENINGS | w.DEATH | w.BIRTH)
            or (leads_up and (event_of(label).kind != "birth" or w.mentions(label, w.DATE)))
            or (found[0] in w.DAY and event_of(label).kind == "moult" and "." in label)
        )
    )


def stage_names(events: Sequence[Event], from_age_zero: bool = False) -> list[str]:
    """Name the stage that each event begins. Where no header does, the next event tells."""
    return [
        _name(event, after, from_age_zero)
        for event, after in zip(events, [*events[1:], Event("death")], strict=True)
    ]


def _name(event: Event, after: Event, from_age_zero: bool) -> str:
    following = stage_of(after.name)
    young = after.kind == "moult" or rank_of(after.name) == YOUNG_RANK
    if event.kind == "adult":
        return ADULT
    if event.kind == "hatch":
        if following and following.number == 1:
            return f"Before {after.name}"
        if following and following.number > 2:
            return f"Instars 1–{following.number - 1}"
        second = following and following.number == 2 and "2nd" not in after.name and "2" in after.name
        return after.name.replace("2", "1") if second else "First instar" if young else "Larva"
    if event.kind != "birth":
        return event.name
    if after.kind == "hatch" or (young and not (following and following.number > 1)):
        return event.name or "Egg"
    if after.kind == "adult":
        return "Preadult"
    return (
        f"{event.name} to {after.name.lower()}"
        if event.name and not from_age_zero
        else f"Before {after.name.lower()}"
    )
