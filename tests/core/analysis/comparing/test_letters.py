"""Two groups share a letter exactly when they do not differ."""

from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from instar.analysis.comparing.letters import assign_letters


def letters_agree(names, differing):
    letters = assign_letters(names, differing)
    return all(letters.values()) and all(
        bool(set(letters[a]) & set(letters[b])) != (frozenset((a, b)) in differing)
        for a, b in combinations(names, 2)
    )


def test_letters_agree_with_every_pattern_of_five_groups():
    pairs = list(map(frozenset, combinations("vwxyz", 2)))
    for pattern in range(2 ** len(pairs)):
        assert letters_agree("vwxyz", {pair for bit, pair in enumerate(pairs) if pattern >> bit & 1})


@given(st.sets(st.sampled_from(list(map(frozenset, combinations("0123456789", 2))))))
def test_letters_agree_with_patterns_of_ten_groups(differing):
    assert letters_agree("0123456789", differing)
