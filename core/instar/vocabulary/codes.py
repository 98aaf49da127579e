"""What a cell's word stands for: a sex, a fate, or a stage such as E, L2, AF and L2_D."""

import re
from functools import lru_cache
from typing import NamedTuple

from instar.cohort import ADULT
from instar.vocabulary import words as w
from instar.vocabulary.stages import STAGE_WORDS, stage_of

_SUBJECTS = w.SUBJECT | w.FILLER | w.ID | w.ADULT | w.FEMALE | w.TIME | STAGE_WORDS
DITTO = {'"', "''", "〃", "”", "„", "″", ",,", "idem", "ditto", "same", "同上", "↓", "-//-"}
_BY_MISHAP = re.compile(r"(killed|died|injured|damaged)( by| during| when)? (accident\w*|handling)")
_THINGS = w.THING | w.PREY - {"killed", "feeding"}


@lru_cache(maxsize=10_000)
def sex_of(text: str, header: str = "") -> str | None:
    """Read a sex as F, M or N, or return None. Initials go by the language of the header."""
    for word in w.tokens(header):
        if initial := w.INITIALS.get(word, {}).get(w.key(text)):
            return initial
    unsexed = w.UNSEXED | w.DEATH | w.NOTHING | w.PREADULT | (w.LARVA | w.NYMPH) - {"l"} | {"0", "x"}
    for code, vocabulary in (("F", w.FEMALE), ("M", w.MALE), ("N", unsexed)):
        if w.is_just(text, vocabulary, w.ADULT | {"a"}):
            return code
    return None if w.tokens(text) else "N"


@lru_cache(maxsize=10_000)
def says_lost(text: str) -> bool:
    """Tell whether a remark says that the individual was lost.

    'Larva escaped on day 3' does; 'lost a leg' and 'old skin removed' do not.
    """
    for clause in re.split(r"[,;:.(]", text):
        found = w.tokens(clause)
        said = [word for word in found if word not in _SUBJECTS and not word[0].isdigit()]
        if found[:2] == ("not", "found") or _BY_MISHAP.fullmatch(" ".join(said)):
            return True
        if said and said[0] in w.LOST and _THINGS.isdisjoint(said[1:3]):
            following = found[found.index(said[0]) + 1 :][:1]
            if (
                said[0] not in w.DONE_TO_THINGS
                or not following
                or following[0] in w.KNOWN
                or following[0].isdigit()
            ):
                return True
    return False


@lru_cache(maxsize=10_000)
def may_say_lost(text: str) -> bool:
    return w.mentions(text, w.LOST) and not w.mentions(text, _THINGS)


@lru_cache(maxsize=10_000)
def says_exclude(text: str) -> bool:
    negated = w.mentions(text, frozenset(("not", "don", "dont", "no")))
    return w.mentions(text, w.INCLUDED if negated else w.EXCLUDED)


def says_alive(text: str) -> bool:
    """Tell whether a fate is that of one that lived through its last check, such as 'alive at the end'."""
    return w.mentions(text, w.ALIVE | w.CENSORED | w.END) and not w.mentions(text, w.DEATH)


def ending_in(text: str) -> str:
    """Return 'censor', 'exclude' or 'dead' for any form of that word, and other text as it is."""
    starts = (
        name
        for name in ("censor", "exclude", "dead")
        if text and (name.startswith(text.lower()) or text.lower().startswith(name))
    )
    return next(starts, text)


class Code(NamedTuple):
    stage: str  # empty for a bare mark of death or loss
    sex: str = ""
    dead: bool = False
    lost: bool = False
    known: bool = True


@lru_cache(maxsize=10_000)
def code_of(text: str) -> Code:
    if says_lost(text):
        return Code("", lost=True)
    parts = [part for part in re.split(r"[\s_\-/(),]+|(?=[†✝死])", text) if part]
    alive = [part for part in parts if not w.is_just(part, w.DEATH | {"d", "x"}) and part != "+"]
    dead, name = len(alive) < len(parts), " ".join(alive) if len(alive) < len(parts) else text
    if not alive:
        return Code("", dead=True)
    sex = {"af": "F", "am": "M", "fa": "F", "ma": "M"}.get(w.key(name)) or sex_of(name)
    if sex in ("F", "M"):
        return Code(ADULT, sex, dead)
    if w.is_just(name, w.ADULT | {"a"}):
        return Code(ADULT, "", dead)
    return Code(name, "", dead, known=stage_of(name) is not None)


def nearly_equal(a: str, b: str) -> bool:
    """Tell whether two words differ by one letter, or by two that are swapped."""
    a, b = sorted((w.key(a), w.key(b)), key=len)
    at = next((index for index, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))
    swapped = a[:at] + a[at : at + 2][::-1] + a[at + 2 :]
    return a != b and (b[at + 1 :] in (a[at:], a[at + 1 :]) or swapped == b)
