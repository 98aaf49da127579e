"""The names of immature stages, and their order in life."""

import re
from functools import lru_cache
from typing import NamedTuple

from instar.cohort import StageGroup
from instar.vocabulary import words as w

STAGE_WORDS = w.EGG | w.LARVA | w.NYMPH | w.INSTAR | w.OTHER_IMMATURE | w.PREPUPA | w.PUPA
EGG_RANK, YOUNG_RANK, PREPUPA_RANK, PUPA_RANK = range(4)
_SILENT = w.FILLER | w.DAY | w.HOUR | w.WEEK | w.DATE | w.CLOCK


class Stage(NamedTuple):
    rank: int
    family: str = ""  # Larva or Nymph
    number: int = 0


@lru_cache(maxsize=10_000)
def stage_of(label: str) -> Stage | None:
    """Return the well-known immature stage that a name stands for, or None."""
    found = [word for word in w.tokens(w.without_brackets(label)) if word not in _SILENT]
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


def is_a_nymph(label: str) -> bool:
    """An instar that is only numbered may be one too."""
    stage = stage_of(label)
    return bool(stage and (stage.family == "Nymph" or (stage.number and not stage.family)))


def rank_of(label: str) -> int | None:
    return stage.rank if (stage := stage_of(label)) else None


def in_life_order(names: list[str]) -> list[str]:
    """Sort well-known stages into the order of life. Any other name leaves the user's order alone."""
    stages = {name: stage for name in names if (stage := stage_of(name))}
    if len(stages) < len(names):
        return names
    young = [stage for stage in stages.values() if stage.rank == YOUNG_RANK]
    numbered = all(stage.number for stage in young) and len({stage.family for stage in young}) == 1
    return sorted(names, key=lambda name: (stages[name].rank, stages[name].number * numbered))


def suggested_groups(names: tuple[str, ...]) -> tuple[StageGroup, ...]:
    """Suggest a group of the instars, such as Larva for L1 to L4, unless it might miss one of them."""
    instars = {name: stage for name in names if (stage := _instar(name))}
    families = {stage.family for stage in instars.values()} - {""}
    first = names.index(next(iter(instars))) if instars else 0
    if len(instars) < 2 or len(families) > 1 or names[first : first + len(instars)] != tuple(instars):
        return ()
    if first and instars[names[first]].number > 1 and rank_of(names[first - 1]) != EGG_RANK:
        return ()
    pupates = any((stage := stage_of(name)) and stage.rank == PUPA_RANK for name in names)
    name = next(iter(families), "Larva" if pupates else "All instars")
    return () if name in names else (StageGroup(name, tuple(instars)),)


def _instar(name: str) -> Stage | None:
    """Return the instar that a name stands for, or the first of several as in 'L1–L3', or else None."""
    stage = stage_of(name) or stage_of(re.sub(r"(?<=\d)\s*[-–+&/]\s*\w?\d", "", name))
    return stage if stage and stage.number else None


def is_resting(stage: str) -> bool:
    """Tell whether a stage's name says that it does not feed, as an egg or a pupa."""
    return rank_of(stage) in (EGG_RANK, PUPA_RANK)
