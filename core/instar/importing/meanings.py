"""What a header, a sheet's name or a typed word stands for."""

import re
from functools import lru_cache
from typing import NamedTuple

from instar.cohort import StageGroup
from instar.importing import words as w

EGG_RANK, YOUNG_RANK, PREPUPA_RANK, PUPA_RANK = range(4)
_UNITS = w.DAY | w.HOUR | w.WEEK | w.DATE | frozenset(("time", "tiempo", "tempo", "时间"))


class Stage(NamedTuple):
    rank: int
    family: str = ""  # Larva or Nymph
    number: int = 0


@lru_cache(maxsize=10_000)
def stage_of(label: str) -> Stage | None:
    """None for a name that is not a well-known immature stage."""
    found = [
        word for word in w.tokens(w.without_brackets(label)) if word not in w.FILLER and word not in _UNITS
    ]
    numbers = [
        w.ORDINALS.get(word) or int(word[:9]) for word in found if word.isdecimal() or word in w.ORDINALS
    ]
    names = {word for word in found if not word.isdecimal() and word not in w.ORDINALS}
    if not names or len(numbers) > 1:
        return None
    for rank, vocabulary in (
        (EGG_RANK, w.EGG | {"e", "incubation"}),
        (PREPUPA_RANK, w.PREPUPA),
        (PUPA_RANK, w.PUPA),
    ):
        if names <= vocabulary:
            return Stage(rank)
    if names <= w.OTHER_IMMATURE:
        return Stage(YOUNG_RANK)
    family = "Larva" if names & w.LARVA else "Nymph" if names & w.NYMPH else ""
    if names <= w.LARVA | w.NYMPH | w.INSTAR and (numbers or (family and names != {"n"})):
        return Stage(YOUNG_RANK, family, numbers[0] if numbers else 0)
    return None


def in_life_order(names: list[str]) -> list[str]:
    """Well-known stages in the order of life. Any other name leaves the user's order alone."""
    stages = {name: stage for name in names if (stage := stage_of(name))}
    if len(stages) < len(names):
        return names
    young = [stage for stage in stages.values() if stage.rank == YOUNG_RANK]
    numbered = all(stage.number for stage in young) and len({stage.family for stage in young}) == 1
    return sorted(names, key=lambda name: (stages[name].rank, stages[name].number * numbered))


def suggested_groups(names: tuple[str, ...]) -> tuple[StageGroup, ...]:
    """L1 to L4 as Larva, or N1 to N5 as Nymph."""
    instars = {name: stage for name in names if (stage := stage_of(name)) and stage.number}
    families = {stage.family for stage in instars.values()} - {""}
    first = names.index(next(iter(instars))) if instars else 0
    if len(instars) < 2 or len(families) > 1 or names[first : first + len(instars)] != tuple(instars):
        return ()
    pupates = any((stage := stage_of(name)) and stage.rank == PUPA_RANK for name in names)
    name = next(iter(families), "Larva" if pupates else "All instars")
    return () if name in names else (StageGroup(name, tuple(instars)),)


def sex_of(text: str) -> str | None:
    """F, M or N, and None for anything else."""
    for code, vocabulary in (
        ("F", w.FEMALE),
        ("M", w.MALE),
        ("N", w.UNSEXED | w.DEATH | w.NOTHING | {"0", "x"}),
    ):
        if w.is_just(text, vocabulary, w.ADULT | {"a"}):
            return code
    return None if w.tokens(text) else "N"


def counted_in(text: str) -> str:
    """'eggs', 'hatched' or 'prey', if the text speaks of one."""
    kinds = (("prey", w.PREY), ("hatched", w.HATCHED), ("eggs", w.EGG | w.OFFSPRING))
    return next((kind for kind, vocabulary in kinds if w.mentions(text, vocabulary)), "")


def origin_in(text: str) -> str:
    if w.mentions(text, w.EMERGENCE | w.ADULT):
        return "emergence"
    return (
        "birth" if w.mentions(text, frozenset(("birth", "nacimiento", "nascimento", "تولد", "出生"))) else ""
    )


def days_per_unit(label: str) -> float:
    """From a unit such as '(h)'. '(12 h checks)' and '16:8 h' name no unit."""
    if re.search(r"\d\s*-?\s*(h|hr|hrs|hours?)\b", label) or w.mentions(label, w.DAY):
        return 1.0
    return 1 / 24 if w.mentions(label, w.HOUR) else 7.0 if w.mentions(label, w.WEEK) else 1.0


def treatment_in(title: str) -> str:
    """A sheet's name less the words for what it holds: '25 °C' from 'Eggs 25 °C', nothing from 'Sheet1'."""
    generic = (
        w.GENERIC
        | w.ID
        | w.EGG
        | w.OFFSPRING
        | w.HATCHED
        | w.PREY
        | w.DAILY
        | w.FILLER
        | w.BIRTH
        | w.EMERGENCE
    )
    generic |= w.DATE | w.AGE | w.ALONE | w.ADULT | {"males", "females", "counts", "long", "grid"}
    title = re.sub(r" \(\d+\)$", "", title) if w.is_just(re.sub(r" \(\d+\)$", "", title), generic) else title
    if re.fullmatch(r"[^\W\d_]+ ?\d+", title) and w.tokens(title)[0] in w.GENERIC - {"cohort"}:
        return ""
    kept = [
        part
        for part in re.split(r"([\s_()]+)", title)
        if (len(part) < 2 and part.isascii()) or not w.is_just(part, generic)
    ]
    return re.sub(r"\(\s*\)", "", "".join(kept)).strip(" _-–:,")
