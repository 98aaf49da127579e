"""What a table's own codes mean: its sexes, its outcomes, and the spellings of its treatments."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from instar.importing.layouts.body import Body
from instar.importing.reading.asking import Settled
from instar.importing.reading.description import LIFE, Column
from instar.vocabulary import words as w
from instar.vocabulary.codes import code_of, nearly_equal, says_exclude, says_lost, sex_of
from instar.vocabulary.numbers import is_nothing

MEANINGS = {  # what a code under each role can be said to mean
    "sex": {"F": "Female", "M": "Male", "N": "Not sexed"},
    "outcome": {
        "dead": "Died",
        "lost": "Lost, or alive at the end",
        "exclude": "Leave it out",
        "none": "Nothing special",
    },
}
_MOST_ASKED = 4


def sexes(body: Body, column: Column, rows: Sequence[int]) -> dict[str, str]:
    """F, M or N by code. A code that cannot be settled stays as it is, to be reported at its cell."""
    counts = Counter(text for row in rows if (text := body.text(row, column)))
    told = {
        text: sex_of(meaning) or meaning
        for text in counts
        if (meaning := body.asker.told_code(column.header, text))
    }
    if (marked := sex_of(column.header)) in ("F", "M") and all(
        w.is_just(text, w.YES | w.NO) for text in counts
    ):
        other = "M" if marked == "F" else "F"  # the column ticks one sex
        return {text: marked if w.is_just(text, w.YES) else other for text in ("", *counts)} | told
    found = {text: "" if says_lost(text) else sex_of(text, column.header) for text in counts}
    if "0" in counts and "2" not in counts and not {"F", "M"} & set(found.values()):
        found["0"] = None
    found |= told
    unknown = sorted(text for text, sex in found.items() if sex is None)
    missing = [sex for sex in "FM" if sex not in found.values()]
    if len(unknown) == len(missing) + 1 and missing:
        found[unsexed := min(unknown, key=lambda text: _mean_filled(body, column, rows, text))] = "N"
        unknown.remove(unsexed)
    if len(missing) == 2 and len(unknown) in (1, 2):
        cause = f"Under '{column.header}', the sexes are coded {' and '.join(unknown)}."
        answers = {"F": f"{unknown[0]} is female", "M": f"{unknown[0]} is male"}
        eggs = [one.index for one in body.table.having("eggs")]
        laying = Counter(
            body.text(row, column) for row in rows if any(body.grid.rows[row][index] for index in eggs)
        )
        if laying[unknown[-1]] > laying[unknown[0]] or (
            unknown[0] == "0" and w.is_just(column.header, w.FEMALE)
        ):
            answers = dict(reversed(answers.items()))
        where = body.holding(column, unknown[0])
        first = body.asker.ask_code(column.header, unknown[0], cause, answers, where, Settled.BY_DATA)
        found |= dict(zip(unknown, (first, "M" if first == "F" else "F"), strict=False))
    elif len(missing) == len(unknown) == 1 and (told or 5 * counts[unknown[0]] > counts.total() > 9):
        found[unknown[0]] = missing[0]
        if not told:
            answers = {sex: MEANINGS["sex"][sex] for sex in (missing[0], "N")}
            cause, where = f"Under '{column.header}' stands '{unknown[0]}'.", body.holding(column, unknown[0])
            found[unknown[0]] = body.asker.ask_code(
                column.header, unknown[0], cause, answers, where, Settled.BY_DATA
            )
    return {text: text if sex is None else sex for text, sex in found.items()}


def _mean_filled(body: Body, column: Column, rows: Sequence[int], text: str) -> float:
    """Those that died unsexed have the shortest records."""
    own, columns = [row for row in rows if body.text(row, column) == text], body.table.having(*LIFE)
    return sum(bool(body.grid.rows[row][one.index]) for row in own for one in columns) / len(own)


def outcomes(body: Body, column: Column, rows: Sequence[int]) -> dict[str, str]:
    """A key of MEANINGS['outcome'] by code. The commonest strange codes are asked about."""
    found, asked = {}, 0
    counts = Counter(text for row in rows if (text := body.text(row, column)))
    for text, _ in counts.most_common():
        meaning = body.asker.told_code(column.header, text) or _known_outcome(text, column.header)
        if not meaning and counts[text] == len(rows) and text.isdecimal():
            meaning = "none"  # it tells nobody apart
        if not meaning and set(counts) in ({"0", "1"}, {"1", "2"}):  # as survival packages code them
            meaning = _status(body, column, min(counts), max(counts), text)
        if (not meaning and asked < _MOST_ASKED and not text.replace(".", "").isdecimal()) or (
            not meaning and len(text) == 1
        ):
            asked += 1
            answers = {key: MEANINGS["outcome"][key] for key in ("none", "dead", "lost", "exclude")}
            cause = f"Under '{column.header}', some rows say '{text}'."
            meaning = body.asker.ask_code(column.header, text, cause, answers, body.holding(column, text))
        found[text] = meaning or "none"
    return found


def _status(body: Body, column: Column, low: str, high: str, text: str) -> str:
    answers = {
        "lost": f"{low} is censored, and {high} died",
        "dead": f"{low} died, and {high} is censored",
        "none": "Neither marks a loss",
    }
    answers = answers if not body.table.has_immatures else {"none": answers.pop("none"), **answers}
    cause = f"Under '{column.header}', the rows say {low} or {high}."
    meaning = body.asker.ask_code(column.header, low, cause, answers, body.holding(column, low))
    return meaning if text == low else {"lost": "dead", "dead": "lost"}.get(meaning, "none")


def _known_outcome(text: str, header: str) -> str:
    if w.mentions(header, w.DEATH) and w.is_just(text, w.YES | w.NO):
        return "dead" if w.is_just(text, w.YES) else "none"
    if w.mentions(header, w.COMPLETED | w.EMERGENCE | w.ECLOSION) and w.is_just(text, w.YES | w.NO):
        return "dead" if w.is_just(text, w.NO) else "none"
    if says_exclude(text) or says_lost(text):
        return "lost" if says_lost(text) else "exclude"
    if w.mentions(text, w.DEATH) or w.key(text) == "d":
        return "dead"
    plain = w.mentions(text, w.COMPLETED | w.EMERGENCE | w.ECLOSION | {"ok", "normal", "natural"})
    return "none" if plain or is_nothing(text) or code_of(text).known else ""


def spellings(body: Body, column: Column, names: Sequence[str], ids: Sequence[str]) -> dict[str, str]:
    """The treatment that each spelling stands for. `names` and `ids` run along the rows."""
    owners: dict[str, set[str]] = defaultdict(set)
    for name, one in zip(names, ids, strict=True):
        owners[name].add(one)
    counts, found = Counter(filter(None, names)), {}
    settled: list[str] = []
    for name, count in counts.most_common():
        found[name] = body.asker.told_code(column.header, name) or name
        if body.asker.told_code(column.header, name) or body.grid.is_own:
            settled.append(found[name])
        elif same := next((other for other in settled if _unspaced(other) == _unspaced(name)), ""):
            found[name] = same
        elif near := next(
            (other for other in settled[:50] if _is_slip(name, count, other, counts[other])), ""
        ):
            answers = {near: f"It is '{near}'", name: "It is a treatment of its own"}
            answers = answers if owners[name].isdisjoint(owners[near]) else dict(reversed(answers.items()))
            cause = f"'{name}' is spelt almost like '{near}'."
            found[name] = body.asker.ask_code(column.header, name, cause, answers, body.holding(column, name))
        if found[name] == name:
            settled.append(name)
    return found


def _unspaced(name: str) -> str:
    return "".join(name.replace("º", "°").replace("℃", "°C").split())


def _is_slip(name: str, count: int, other: str, others: int) -> bool:
    """Names that differ in a number or a sign are different treatments, however rare."""
    if w.key(name) == w.key(other):
        return True
    marks = [re.findall(r"[\d+−-]+", one) for one in (name, other)]
    return 4 * count <= others and len(other) > 3 and marks[0] == marks[1] and nearly_equal(name, other)
