"""What a single header cell says: a role, or a day."""

import re
from functools import lru_cache

from instar.importing import words as w
from instar.importing.grid import Cell
from instar.importing.meanings import counted_in, stage_of
from instar.importing.values import is_date, parse_number

_DAY_HEADER = (
    w.TIME | w.EGG | w.OFFSPRING | w.HATCHED | w.PREY | w.FILLER | w.ADULT | {"st", "nd", "rd", "th", "e"}
)


@lru_cache(maxsize=50_000)
def day_in(cell: Cell) -> float | None:
    """The number in a header such as 3, 'Day 3', 'D3' or '第3天'."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    if (plain := parse_number(cell, ".")) is not None or is_date(cell):
        return plain
    numbers = [word for word in w.tokens(cell) if word[0].isdecimal()]
    others = {word for word in w.tokens(cell) if not word[0].isdecimal()}
    if len(numbers) == 1 and others <= _DAY_HEADER and others - w.FILLER - w.ADULT - {"سن"}:
        return float(numbers[0].replace(",", "."))
    return None


def is_day(cell: Cell) -> bool:
    return day_in(cell) is not None or is_date(cell)


@lru_cache(maxsize=50_000)
def meaning_of(label: str) -> str:
    """A role, or one of: replicate, holder, number, female, male, longevity, preadult, total, measure,
    counts.

    Empty for a word that is not known.
    """
    name = w.without_brackets(label)
    units = w.TIME | w.NUMBER
    if not w.tokens(name):
        return ""
    if w.is_just(name, w.SEX, w.FEMALE | w.MALE | w.ADULT | w.UNSEXED) or w.key(name) in (
        "f/m",
        "m/f",
        "♀/♂",
        "♂/♀",
    ):
        return "sex"
    if w.is_just(name, w.MATE, w.ID | w.NUMBER | w.MALE | {"with"}):
        return "mate"
    if w.is_just(name, w.ID, w.NUMBER | w.FEMALE | w.ADULT | {"reared", "insectreared"}):
        return "id"
    for meaning, vocabulary in (("replicate", w.REPLICATE), ("holder", w.HOLDER), ("treatment", w.TREATMENT)):
        if w.is_just(name, vocabulary, w.NUMBER | w.ID | {"name", "c", "%"}):
            return meaning
    if w.is_just(name, w.TREATMENT, w.PREY):
        return "treatment"
    if w.is_just(name, w.NUMBER, frozenset(("حشره",))):
        return "number"
    if w.is_just(name, w.EXCLUDED):
        return "excluded"
    if w.mentions(name, w.REMARK) or w.is_just(name, w.LOST):
        return "remark"
    if w.mentions(label, w.MEASURE):
        return "measure"
    if w.mentions(name, w.PREADULT) and not counted_in(name):
        return "preadult"
    if (
        w.mentions(label, w.SUMMARY)
        or w.mentions(name, w.DERIVED - {"life"})
        or w.is_just(name, frozenset(("life", "span")), units)
    ):
        return "total"
    if stage_of(label):
        return "stage"
    if w.is_just(
        name, w.TIME, w.NUMBER | w.ADULT | w.BIRTH | w.EMERGENCE | {"from", "after", "since", "partial"}
    ) and (
        not w.mentions(name, w.ADULT | w.BIRTH | w.EMERGENCE)
        or w.mentions(name, w.AGE | {"from", "after", "since"})
    ):
        return "time"
    for meaning, vocabulary in (("female", w.FEMALE), ("male", w.MALE)):
        if w.is_just(name, vocabulary, w.ADULT | w.LONGEVITY | units):
            return meaning
    if w.is_just(name, w.ADULT | w.EMERGENCE, w.LONGEVITY | units | {"life", "حشره"}):
        return "adult"
    for meaning, vocabulary in (("longevity", w.LONGEVITY), ("death", w.DEATH), ("birth", w.BIRTH)):
        if w.is_just(name, vocabulary, units | w.ADULT):
            return meaning
    return "counts" if counted_in(name) else ""


def adult_lifespan(label: str) -> bool:
    """'Adult lifespan' is the adult stage, though a lifespan is a total."""
    return w.is_just(
        w.without_brackets(label), w.ADULT, w.TIME | {"lifespan", "life", "span", "lifetime", "vida"}
    )


def stage_name(label: str) -> str:
    """Without units and line breaks: 'Egg' from 'Egg duration (d)'."""
    name = " ".join(label.split())
    bare = re.sub(
        r"\s*[(\[（]([^)\]）]*)[)\]）]$", lambda unit: "" if w.is_just(unit[1], w.TIME) else unit[0], name
    )
    bare = re.sub(r"(?i)([ _,]+(duration|period|days?|d|h|hours|date))+$", "", bare)
    return bare or name
