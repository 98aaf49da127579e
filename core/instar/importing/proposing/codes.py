"""Propose what a table's own codes mean: its sexes, its fates, and the marks among its numbers."""

import re
from collections import Counter, defaultdict

from instar.importing.asking import Asker, Settled, likeliest_first
from instar.importing.description.meanings import KINDS, MARKS, OUTCOMES, SEXES
from instar.importing.description.slots import COUNTS, DURATIONS, FATES, LIVES, MOMENTS, Slot
from instar.importing.description.tables import Column
from instar.importing.finding.thresholds import FEW_CODES, RARER, SHORTEST_RUN
from instar.importing.grids.grid import text_of
from instar.importing.grids.notation import is_date
from instar.importing.proposing.legends import legend_of, told_meaning
from instar.importing.proposing.remarks import remarks_of_losses
from instar.importing.proposing.stage_codes import stage_codes
from instar.importing.reading.cells import STARRED, TableCells
from instar.importing.reading.rows import filled_down, ids_of
from instar.messages import say
from instar.problems import listed
from instar.records.model import LOST_PREFIX
from instar.vocabulary import words
from instar.vocabulary.codes import code_of, nearly_equal, says_alive, says_exclude, says_lost, sex_of
from instar.vocabulary.headings import counted_in
from instar.vocabulary.numbers import is_nothing, parse_number

_FOR_NOTHING = {999.0, 9999.0, -99.0, -999.0, -9999.0}
_GREW_UP = words.COMPLETED | words.EMERGENCE | words.ECLOSION


def settle_codes(cells: TableCells, asker: Asker) -> None:
    table = cells.table
    for column in table.having(Slot.TREATMENT, Slot.SEX, Slot.KIND, *FATES):
        propose = {Slot.TREATMENT: _spellings, Slot.SEX: _sexes, Slot.KIND: _kinds}.get(column.slot, _fates)
        cells.codes[cells.code_header(column)] = propose(cells, column, asker)
    if columns := table.having(Slot.CHECK) or table.having(Slot.STATE)[:1]:
        cells.codes[cells.code_header(columns[0])] = stage_codes(cells, columns, asker)
    _settle_marks(cells, asker)


def _texts(cells: TableCells, column: Column) -> Counter[str]:
    return Counter(text for row in cells.rows if (text := cells.text(row, column)))


def _sexes(cells: TableCells, column: Column, asker: Asker) -> dict[str, str]:
    counts, header = _texts(cells, column), cells.code_header(column)
    told = {text: sex for text in counts if (sex := told_meaning(asker, (header, text), SEXES, sex_of))}
    if (marked := sex_of(column.header)) in ("F", "M") and all(
        words.is_just(text, words.YES | words.NO) for text in counts
    ):
        other = "M" if marked == "F" else "F"  # the column ticks one sex
        return {text: marked if words.is_just(text, words.YES) else other for text in ("", *counts)} | told
    legend = legend_of(cells, column)
    found = {
        text: "lost" if says_lost(text) else sex_of(legend.get(text, text), column.header) or ""
        for text in counts
    }
    if found.get("0") == "N" and "2" not in counts and not {"F", "M"} & set(found.values()):
        found["0"] = ""
    unknown = sorted(text for text, sex in found.items() if not sex)
    if len(unknown) > 2 * FEW_CODES:
        return {text: sex or text for text, sex in found.items()} | told  # each is reported at its cell
    length = {text: _mean_length(cells, column, text) for text in counts} if unknown else {}
    missing = [sex for sex in "FM" if sex not in found.values()]
    # Those that died unsexed have the shortest records, and the sexes are the longest and commonest.
    unknown.sort(key=lambda text: (-round(length[text]), -counts[text]))
    pair = sorted(unknown[: len(missing)])
    if len(missing) == 2 and pair:
        found |= _two_sexes(cells, column, pair, asker)
    for text in (text for text in unknown if not found[text]):
        is_common = text in pair and counts[text] * (RARER + 1) > counts.total()
        cause = say("What does '{code}' under '{header}' mean?", code=text, header=header)
        answers = likeliest_first(SEXES, missing[0] if is_common else "N")
        is_third = len(missing) == 2 and len(unknown) == SHORTEST_RUN
        settled = Settled.BY_DATA if is_common else Settled.BY_OWNER_OR_DATA
        if is_third:  # it is the unsexed, unless the owner has confirmed the others without it
            settled = Settled.BY_CUSTOM if told and asker.reading.tables else Settled.UNLESS_DATA_OBJECT
        found[text] = asker.ask_code((header, text), cause, answers, cells.holding(column, text), settled)
    return found | told


def _two_sexes(cells: TableCells, column: Column, pair: list[str], asker: Asker) -> dict[str, str]:
    header, first = cells.code_header(column), pair[0]
    eggs = [other.index for other in cells.table.having(Slot.EGGS)]
    laying = Counter(
        cells.text(row, column) for row in cells.rows if any(cells.lines[row][index] for index in eggs)
    )
    is_male = laying[pair[-1]] > laying[first] or (
        first == "0" and words.is_just(column.header, words.FEMALE)
    )
    if len(pair) > 1 and (other := sex_of(asker.told_code(header, pair[1]))) in ("F", "M"):
        return {first: "M" if other == "F" else "F", pair[1]: other or ""}
    answers = {"F": say("{code} is female", code=first), "M": say("{code} is male", code=first)}
    cause = say("Under '{header}', the sexes are coded {codes}.", header=header, codes=listed(pair))
    answers = likeliest_first(answers, "M" if is_male else "F")
    sex = (
        sex_of(asker.ask_code((header, first), cause, answers, cells.holding(column, first), Settled.BY_DATA))
        or ""
    )
    return dict(zip(pair, (sex, "M" if sex == "F" else "F"), strict=False))


def _mean_length(cells: TableCells, column: Column, text: str) -> float:
    """Count the cells that the lives with this code fill, on average."""
    rows, columns = [row for row in cells.rows if cells.text(row, column) == text], cells.table.having(*LIVES)
    return sum(bool(cells.lines[row][other.index]) for row in rows for other in columns) / len(rows)


def _fates(cells: TableCells, column: Column, asker: Asker) -> dict[str, str]:
    counts, header, legend = _texts(cells, column), cells.code_header(column), legend_of(cells, column)
    found = {
        text: _said_outcome(legend[text]) if text in legend else _plain_fate(cells, column, text)
        for text in counts
    }
    if column.slot is Slot.REMARK:
        found |= dict.fromkeys(remarks_of_losses(cells, column, asker), "lost")
    if column.slot is Slot.INCLUDED and "exclude" not in found.values():
        found[""] = "exclude"  # only the rows to use are ticked
    is_status = column.slot is Slot.OUTCOME or (
        column.slot is Slot.LOST and words.mentions(header, words.CENSORED)
    )
    is_status = is_status and len(counts) == 2 and all(map(str.isdecimal, counts))
    if is_status and not (counts.keys() <= legend.keys() or words.mentions(header, words.DEATH | _GREW_UP)):
        found = _status(cells, column, counts, asker)
    # Beside a column that says who died, unknown words are causes of death.
    is_needless = any(other.slot in FATES[:2] and other.index < column.index for other in cells.table.columns)
    unknown = [
        text
        for text, _ in counts.most_common()
        if not found[text] and counts[text] < len(cells.rows) + (not text.isdecimal())
    ]
    for text in [text for text in unknown if len(text) == 1 or parse_number(text, ".") is None][
        : 0 if is_needless else FEW_CODES
    ]:
        cause = say("What does '{code}' under '{header}' mean?", code=text, header=header)
        answers = {meaning: OUTCOMES[meaning] for meaning in ("none", "dead", "lost", "exclude")}
        found[text] = asker.ask_code((header, text), cause, answers, cells.holding(column, text))
    return {
        text: told_meaning(asker, (header, text), OUTCOMES, _said_outcome) or meaning or "none"
        for text, meaning in found.items()
    }


def _plain_fate(cells: TableCells, column: Column, text: str) -> str:
    """Return the meaning that the column's slot and the vocabulary give a text, or nothing."""
    is_yes, is_no = words.is_just(text, words.YES), words.is_just(text, words.NO)
    if column.slot in (Slot.LOST, Slot.EXCLUDED):
        is_unmarked = (is_no or (is_nothing(text) and not is_yes)) and not text.startswith(LOST_PREFIX)
        return "none" if is_unmarked else "lost" if column.slot is Slot.LOST else "exclude"
    if column.slot in (Slot.INCLUDED, Slot.SURVIVED):
        return "none" if not is_no else "exclude" if column.slot is Slot.INCLUDED else "failed"
    if column.slot is Slot.REMARK:
        return "lost" if says_lost(text) else "none"
    if (is_yes or is_no) and words.mentions(column.header, words.DEATH):
        # Among life spans, one that is not marked as dead was still alive.
        return "dead" if is_yes else "none" if cells.table.has_immatures else "alive"
    if (is_yes or is_no) and words.mentions(column.header, _GREW_UP):
        return "dead" if is_no else "none"
    return _said_outcome(text) or ("none" if is_nothing(text) or is_date(text) or code_of(text).known else "")


def _said_outcome(text: str) -> str:
    if says_lost(text) or says_exclude(text):
        return (
            "exclude"
            if not says_lost(text)
            else "alive"
            if says_alive(text) and words.mentions(text, words.ALIVE)
            else "lost"
        )
    if words.mentions(text, words.DEATH) or words.key(text) == "d":
        return "dead"
    return "none" if words.mentions(text, _GREW_UP | {"ok", "normal", "natural"}) else ""


def _status(cells: TableCells, column: Column, counts: Counter[str], asker: Asker) -> dict[str, str]:
    """Work out which of a status column's two codes means a death, and which a loss.

    Survival packages code a death as 1 or 2, but a column named 'censored' usually ticks the others.
    """
    header, (low, high) = cells.code_header(column), sorted(counts, key=int)
    ticks_losses = column.slot is Slot.LOST
    censored = _code_of_the_longest(cells, column) or (
        high
        if ticks_losses and counts[high] <= counts[low]
        else low
        if ticks_losses
        else min(counts, key=counts.__getitem__)
        if int(high) > 2
        else low
    )
    answers = {
        "lost": say("{low} is censored, and {high} died", low=low, high=high),
        "dead": say("{low} died, and {high} is censored", low=low, high=high),
        "none": say("Neither marks a loss"),
    }
    likeliest = (
        "none" if cells.table.has_immatures and not ticks_losses else "lost" if censored == low else "dead"
    )
    opposite = {"lost": "dead", "alive": "dead", "dead": "lost"}
    if not asker.told_code(header, low) and (told := asker.told_code(header, high)):
        return {low: opposite.get(told, "none"), high: told}
    cause = say(
        "Under '{header}', which of {low} and {high} marks a death?", header=header, low=low, high=high
    )
    settled = Settled.BY_CUSTOM if ticks_losses and censored == high else Settled.BY_OWNER
    meaning = asker.ask_code(
        (header, low), cause, likeliest_first(answers, likeliest), cells.holding(column, low), settled
    )
    return {low: meaning, high: opposite.get(meaning, "none")}


def _code_of_the_longest(cells: TableCells, column: Column) -> str:
    """Return the code that several lives with the longest time share, or nothing.

    Those individuals were probably still alive when the study ended.
    """
    for span in cells.table.having(Slot.LIFESPAN, Slot.ADULT)[:1]:
        days = {row: cell for row in cells.rows if isinstance(cell := cells.lines[row][span.index], float)}
        longest = max(days.values(), default=0)
        codes = [cells.text(row, column) for row in days if days[row] == longest]
        if len(codes) >= SHORTEST_RUN and len(set(codes)) == 1:
            return codes[0]
    return ""


def _kinds(cells: TableCells, column: Column, asker: Asker) -> dict[str, str]:
    found, header = {}, cells.code_header(column)
    for text in _texts(cells, column):
        if not (meaning := told_meaning(asker, (header, text), KINDS, _kind_named) or counted_in(text)):
            answers = {kind: KINDS[kind] for kind in ("none", "eggs", "prey")}
            cause = say("What are the counts of '{code}'?", code=text)
            meaning = asker.ask_code((header, text), cause, answers, cells.holding(column, text))
        found[text] = meaning
    return found


def _kind_named(meaning: str) -> str:
    return meaning if meaning.startswith("prey:") else ""


def _spellings(cells: TableCells, column: Column, asker: Asker) -> dict[str, str]:
    """Return the treatment that each spelling stands for."""
    header, names, owners = (
        cells.code_header(column),
        filled_down(cells, column),
        defaultdict[str, set[str]](set),
    )
    for name, individual in zip(names, ids_of(cells), strict=True):
        owners[name].add(individual)
    counts, found = Counter(filter(None, names)), dict[str, str]()
    for name, count in counts.most_common():
        others = [] if cells.grid.is_own else list(dict.fromkeys(found.values()))[:50]
        found[name] = asker.told_code(header, name) or next(
            (other for other in others if _unspaced(other) == _unspaced(name)), name
        )
        near = next((other for other in others if _is_slip(name, other, RARER * count <= counts[other])), "")
        if near and _unspaced(near) != _unspaced(name):
            answers = {near: say("It is '{name}'", name=near), name: say("It is a separate treatment")}
            answers = likeliest_first(answers, near if owners[name].isdisjoint(owners[near]) else name)
            cause = say("'{name}' is spelt almost like '{other}'.", name=name, other=near)
            found[name] = asker.ask_code((header, name), cause, answers, cells.holding(column, name))
    return found


def _unspaced(name: str) -> str:
    return "".join(name.replace("º", "°").replace("℃", "°C").split())


def _is_slip(name: str, other: str, is_rare: bool) -> bool:
    """Tell whether one treatment's name may be a misspelling of another's.

    Names that differ in a number or a sign are different treatments, however rare.
    """
    has_same_marks = re.findall(r"[\d+−-]+", name) == re.findall(r"[\d+−-]+", other)
    is_near = is_rare and len(other) > SHORTEST_RUN and has_same_marks and nearly_equal(name, other)
    return is_near or words.key(name) == words.key(other)


def _settle_marks(cells: TableCells, asker: Asker) -> None:
    """Find the cells among numbers that are no plain numbers, such as 999, '5*' and 'escaped'."""
    columns = cells.table.having(*DURATIONS, *MOMENTS, *COUNTS, Slot.COUNT, Slot.APOP, Slot.ALIVE, Slot.DEAD)
    by_index = list(zip(*(cells.lines[row] for row in cells.rows), strict=True))
    told = {words.key(key.partition(":")[2]) for key in asker.reading.codes}
    told -= {
        text for meanings in cells.codes.values() for text in meanings
    }  # these were said of other columns
    for column in columns if by_index else ():
        distinct = set(by_index[column.index]) - {None}
        unusual = (
            cell
            for cell in distinct
            if isinstance(cell, str) or cell in _FOR_NOTHING or (told and text_of(cell) in told)
        )
        marks = {cell: meaning for cell in unusual if (meaning := _mark(cells, column, text_of(cell), asker))}
        if marks:
            cells.marks[column.index] = marks


def _mark(cells: TableCells, column: Column, text: str, asker: Asker) -> str:
    if (
        told := told_meaning(
            asker,
            (column.header, text),
            MARKS,
            lambda meaning: meaning if parse_number(meaning, ".") is not None else "",
        )
    ) and parse_number(text, ".") not in _FOR_NOTHING:
        return told
    if parse_number(text, ".") in _FOR_NOTHING and column.slot not in MOMENTS[-1:]:
        answers = {"blank": say("It means that there is no value"), "number": say("It is a number")}
        cause = say("Some cells contain {code}.", code=text)
        return (
            asker.ask_code(("*", text), cause, answers, cells.holding(column, text))
            if not told or asker.told_code("*", text)
            else told
        )
    if starred := STARRED.fullmatch(text):
        if not any(cells.is_last_stage(row, column) for row in cells.rows if cells.text(row, column) == text):
            return "number"
        answers = {
            "dead": say("It died in that stage"),
            "lost": say("It was lost"),
            "number": say("It is only a footnote"),
        }
        cause = say("Some days have a mark, such as '{text}'.", text=text)
        return asker.ask_code(("*", starred[2]), cause, answers, cells.holding(column, text))
    return "lost" if says_lost(text) else ""
