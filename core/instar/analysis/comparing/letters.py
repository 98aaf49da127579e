"""The letters that papers print after means: two groups share one exactly when they do not differ."""

from collections.abc import Collection, Sequence
from itertools import combinations_with_replacement
from string import ascii_letters


def assign_letters(ranked: Sequence[str], differing: Collection[frozenset[str]]) -> dict[str, str]:
    """Give the groups letters, so that two share a letter only if they do not differ.

    `ranked` runs from the highest mean, which gets 'a'. After z come A to Z, and then a2, b2 and so on.
    """
    alike = {a: {b for b in ranked if frozenset((a, b)) not in differing} for a in ranked}
    sets: list[set[str]] = []
    covered: dict[str, set[str]] = {name: set() for name in ranked}
    for a, b in combinations_with_replacement(ranked, 2):
        if b in alike[a] and b not in covered[a]:
            members = {a, b}
            for other in ranked:
                if members <= alike[other]:
                    members.add(other)
            sets.append(members)
            for member in members:
                covered[member] |= members
    sets.sort(key=lambda members: [index for index, name in enumerate(ranked) if name in members])
    return {name: "".join(_letter(i) for i, members in enumerate(sets) if name in members) for name in ranked}


def _letter(index: int) -> str:
    lap, position = divmod(index, len(ascii_letters))
    return ascii_letters[position] + (str(lap + 1) if lap else "")
