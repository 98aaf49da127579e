"""What the codes of a stage grid or a daily log stand for. Strange and rare ones are asked about."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from instar.cohort import ADULT
from instar.importing.layouts.body import Body
from instar.importing.reading.description import Column
from instar.vocabulary import words as w
from instar.vocabulary.codes import Code, code_of, nearly_equal
from instar.vocabulary.stages import stage_of

HEADER = "Stage"  # under which the codes of a grid are told, since its own headers are days
MEANINGS = {
    "F": "Adult female",
    "M": "Adult male",
    ADULT: "Adult",
    "dead": "Dead",
    "lost": "Lost",
    "blank": "Not checked",
}
_MOST_INSTARS = 20
_Cell = tuple[str, int, Column]  # its text and its place


def header_of(column: Column) -> str:
    return HEADER if column.role == "check" else column.header


def meanings_of(body: Body, lives: Sequence[Sequence[_Cell]]) -> dict[str, Code | None]:
    """By text; None for a cell that says nothing."""
    cells: dict[str, list[tuple[int, Column]]] = defaultdict(list)
    owners, following, beside = Counter[str](), Counter[str](), defaultdict[str, set[str]](set)
    for life in lives:
        for text, row, column in life:
            cells[text].append((row, column))
        texts = [text for text, *_ in life if text]
        owners.update({w.key(text) for text in texts})
        for before, after in set(pairwise(texts)):
            following[before] += before != after
            beside[before].add(after)
            beside[after].add(before)
    found: dict[str, Code | None] = {}
    names: dict[str, str] = {}
    for text in sorted(cells, key=lambda text: -len(cells[text])):
        header = header_of(cells[text][0][1])
        meaning = body.asker.told_code(header, text) if text else ""
        if not meaning and text.isdecimal() and 0 < int(text) <= _MOST_INSTARS:
            meaning = _numbered(body, header, text, cells)
        if not meaning and _is_blank(text):
            found[text] = None
            continue
        if not meaning and (
            answers := _doubts(text, owners, beside[text], list(found), bool(following[text]))
        ):
            where = body.grid.among((row, column.index) for row, column in cells[text])
            rare = owners[w.key(text)] == 1
            cause = f"'{text}' stands {'in one life only' if rare else 'among the stage codes'}."
            meaning = body.asker.ask_code(header, text, cause, answers, where)
        code = (
            None
            if meaning == "blank"
            else code_of(meaning)._replace(known=True)
            if meaning
            else code_of(text)
        )
        found[text] = code and code._replace(stage=names.setdefault(w.key(code.stage), code.stage))
    return found


def _numbered(body: Body, header: str, text: str, cells: dict[str, list[tuple[int, Column]]]) -> str:
    """A bare number is an instar's. Where no code stands for the adult, the highest may."""
    name = f"Instar {int(text)}"
    highest = int(text) == max(
        int(other) for other in cells if other.isdecimal() and int(other) <= _MOST_INSTARS
    )
    if not highest or any(code_of(other).stage == ADULT for other in cells if other):
        return name
    answers = {ADULT: "It is the adult", name: "It is the last instar"}
    where = body.grid.among((row, column.index) for row, column in cells[text])
    cause = f"The stages are numbered, and {text} is the highest."
    return body.asker.ask_code(
        header, text, cause, answers if body.table.having("sex") else dict(reversed(answers.items())), where
    )


def _is_blank(text: str) -> bool:
    return not (w.tokens(text) or text == "+") or text == "0" or w.is_just(text, w.NOTHING)


def _doubts(
    text: str, owners: Counter[str], beside: set[str], commoner: list[str], goes_on: bool
) -> dict[str, str]:
    """The answers to offer, the likeliest first; none if the code is clear, or is for mending."""
    code, lives = code_of(text), owners[w.key(text)]
    if not code.stage or code.stage == ADULT or text[0] in "#=":
        return {}
    near = [other for other in commoner if nearly_equal(text, other) and owners[w.key(other)] >= 4 * lives]
    if (
        near
        and lives <= 2
        and not _is_one_more_instar(text, commoner)
        and (code.known is False or stage_of(text) not in map(stage_of, commoner))
    ):
        near.sort(key=lambda other: (other not in beside, not set(w.key(other)) >= set(w.key(text))))
        typed_twice = [other for other in near if set(w.key(other)) == set(w.key(text))]
        likely = list(dict.fromkeys([*typed_twice, *near]))[:2]
        if not code.known or any(stage and stage.number for stage in [stage_of(text)]):
            return {other: f"It is a slip for '{other}'" for other in likely} | {
                text: "It is a stage of its own"
            }
    if code.known or lives < 2:
        return {}
    answers = {
        text: "It is a stage",
        "dead": "It marks a death",
        "lost": "It marks a loss",
        "blank": "It says nothing",
    }
    return answers if goes_on else {"dead": answers.pop("dead"), **answers}


def _is_one_more_instar(text: str, commoner: list[str]) -> bool:
    """Some insects of a cohort go through an extra one, and few may live to see the last."""
    own = stage_of(text)
    numbers = [
        stage.number
        for other in commoner
        if (stage := stage_of(other)) and own and stage.family == own.family
    ]
    return bool(own and numbers and 0 < own.number <= max(numbers) + 3 and own.number < 10)
