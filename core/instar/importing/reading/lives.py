"""Lives from a row for each individual, which gives its days, dates or ages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.description.slots import BEFORE_ADULTS, COUNTS, MOMENTS, OF_A_STAGE, Slot
from instar.importing.description.tables import Column
from instar.importing.reading.cells import TableCells
from instar.importing.reading.entries import Entry, Fact, LifeFacts
from instar.importing.reading.rows import Row, facts_of_the_cohort, multiplied, rows_of, with_loss
from instar.importing.reading.series import DayColumns
from instar.messages import say
from instar.vocabulary import words
from instar.vocabulary.stages import in_life_order

_SEXES = {FEMALE: "F", MALE: "M"}
_OF_A_LIFE = (*OF_A_STAGE, Slot.ADULT, Slot.DEATH, Slot.LIFESPAN, Slot.APOP)


def read_lives(cells: TableCells) -> Iterator[Entry]:
    if not cells.table.couples:
        return multiplied(cells, _lives(cells))
    females, males = (_one_of_each_couple(cells, sex) for sex in (FEMALE, MALE))
    return multiplied(cells, sorted([*females, *males], key=lambda numbered: numbered[0]))


def _one_of_each_couple(cells: TableCells, sex: str) -> Iterator[tuple[int, Entry]]:
    """Read the table without the other sex's columns. The counts are the female's."""
    table, other = cells.table, MALE if sex == FEMALE else FEMALE
    hers = (*COUNTS, Slot.APOP, Slot.PERIOD) if sex == MALE else ()
    columns = tuple(
        column
        for column in table.columns
        if column.name != other and column.slot not in hers and not _measures(column, other)
    )
    own = [column for column in table.columns if column.name == sex] or columns
    half = replace(cells, table=replace(table, columns=columns), losses={})
    is_named = bool(table.having(Slot.ID, Slot.PAIR))
    for row, entry in _lives(half):
        if any(cells.lines[row][column.index] is not None for column in own):
            name = entry.record.id if sex == FEMALE else f"♂{entry.record.id}"
            record = replace(entry.record, id=name, sex=_SEXES[sex])
            yield row, replace(entry, record=record, pair=entry.record.id if is_named else "")


def _measures(column: Column, sex: str) -> bool:
    """Tell whether a measurement in a couple's row is of this sex. Unless it says so, it is the female's."""
    is_his = words.mentions(column.header, words.MALE - {"m"})
    return column.slot is Slot.MEASURE and is_his == (sex == MALE)


def _lives(cells: TableCells) -> Iterator[tuple[int, Entry]]:
    table, rows, counts = cells.table, rows_of(cells), DayColumns(cells)
    columns = table.having(*_OF_A_LIFE)
    lives = [_life(cells, row.number, columns) for row in rows]
    stages = _stage_order(cells, lives)
    ended = {column.stage for column in table.having(Slot.END)}
    for row, life in zip(rows, lives, strict=True):
        _subtract_ages(life, [stage for stage in (*stages, ADULT) if stage in ended])
        if table.first_stage and (life.began or life.whole.keys() - {*BEFORE_ADULTS, Slot.STUDY_END}):
            life.began.setdefault(table.first_stage, life.whole.get(Slot.BIRTH, Fact(0.0, cells.grid.name)))
        found = counts.read(row.number)
        record = with_loss(cells, row.number, _sexed_by_column(cells, row).record)
        yield row.number, replace(row.entry(life, stages), record=record, counts=found)


def _life(cells: TableCells, row: int, columns: Sequence[Column]) -> LifeFacts:
    life = LifeFacts(whole=facts_of_the_cohort(cells, row))
    by_stage = {Slot.START: life.began, Slot.DIED: life.died}
    for column in columns:
        is_spent = column.slot in (Slot.STAGE, Slot.END, Slot.ADULT)
        if not is_spent and cells.lines[row][column.index] is None:
            continue
        fact = cells.moment(row, column) if column.slot in MOMENTS else cells.days(row, column)
        if is_spent:
            life.spent[column.stage] = _only(life.spent.get(column.stage), fact)
        elif fact.value is not None and column.slot in by_stage:
            by_stage[column.slot][column.stage] = _only(by_stage[column.slot].get(column.stage), fact)
        elif fact.value is not None:
            life.whole[column.slot] = _only(life.whole.get(column.slot), fact)
    if cells.table.having(Slot.PERIOD) and not life.spent.get(ADULT, Fact()).value:
        periods = [cells.days(row, column) for column in cells.table.having(Slot.APOP, Slot.PERIOD)]
        if any(period.value for period in periods):
            total = periods[-1]._replace(value=sum(period.number or 0.0 for period in periods))
            life.spent[ADULT] = next((period for period in periods if isinstance(period.value, str)), total)
    for column in cells.table.having(Slot.LOST):  # it may hold the date of the loss
        if Slot.DEATH not in life.whole and cells.is_date(row, column):
            life.whole[Slot.DEATH] = cells.moment(row, column)
    return life


def _only(earlier: Fact | None, fact: Fact) -> Fact:
    """Merge the values of two columns for the same thing, and mark a fault if they differ."""
    if not (earlier and earlier.value):
        return fact
    if fact.value and fact.value != earlier.value:
        return fact.spoilt(say("This cell and {other} give two values for one thing", other=earlier.cell))
    return earlier


def _sexed_by_column(cells: TableCells, row: Row) -> Row:
    """Give a row without a sex that of the column it fills, where each sex has columns of its own."""
    if row.record.sex not in ("", "N"):
        return row
    for column in cells.table.having(*_OF_A_LIFE, Slot.PERIOD):
        sex = "F" if column.slot is Slot.PERIOD else _SEXES.get(column.name)
        if sex and cells.amount(row.number, column):
            return row._replace(record=replace(row.record, sex=sex))
    return row


def _stage_order(cells: TableCells, lives: Sequence[LifeFacts]) -> tuple[str, ...]:
    """List the immature stages in the order of their dates, wherever their columns stand."""
    table = cells.table
    names = list(dict.fromkeys(column.stage for column in table.having(*OF_A_STAGE) if column.stage != ADULT))
    if cells.grid.is_own:
        return tuple(names)
    waits: dict[str, list[float]] = {name: [] for name in names}
    for life in lives:
        moments = {stage: fact.number for stage, fact in life.began.items() if fact.number}
        for stage in moments.keys() & waits.keys():
            waits[stage].append(moments[stage] - min(moments.values()))
    if all(waits.values()):
        names.sort(key=lambda stage: median(waits[stage]))
    return tuple(dict.fromkeys(filter(None, [table.first_stage, *in_life_order(names)])))


def _subtract_ages(life: LifeFacts, stages: Sequence[str]) -> None:
    """Turn the ages at the ends of stages into days. A wrong age spoils both stages beside it."""
    before, earlier_stage = life.whole.get(Slot.BIRTH, Fact(0.0)), ""
    for stage in stages:
        fact = life.spent.get(stage, Fact())
        if not fact.value:
            continue
        age, since = fact.value, before.value or 0.0
        if isinstance(age, str) or isinstance(since, str):
            life.spent[stage] = fact if isinstance(age, str) else before
        elif age < since:
            fact = fact.spoilt(say("{age:g} is less than the age before it", age=age))
            life.spent |= dict.fromkeys({earlier_stage, stage} - {""}, fact)
        else:
            life.spent[stage] = fact._replace(value=round(age - since, 6))
        before, earlier_stage = fact, stage
