"""Gather the tables of life histories into treatments."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from instar import limits
from instar.cohort import ADULT
from instar.importing.description.slots import Slot
from instar.importing.description.tables import SheetTable
from instar.importing.joining.drafts import Draft, ReadTable, renamed
from instar.importing.reading.entries import Entry
from instar.messages import say
from instar.problems import refusal
from instar.records.model import id_key
from instar.vocabulary import words
from instar.vocabulary.codes import sex_of
from instar.vocabulary.headings import treatment_in
from instar.vocabulary.stages import stage_of

Named = list[tuple[str, ReadTable]]  # the part of a table that is of one treatment, with that one's name


def main_and_others(tables: Sequence[ReadTable]) -> tuple[list[ReadTable], list[ReadTable]]:
    """Tell the tables that list the individuals from those that add to what is known of them."""
    lives = [read for read in tables if read.table.has_lives and not read.entries[0].other_batch]
    lives = lives or [read for read in tables if any("eggs" in entry.counts for entry in read.entries)]
    main = [read for read in lives if not any(_completes(read, other) for other in lives)]
    others = [read for read in tables if all(read is not other for other in main)]
    others.sort(key=lambda read: not read.table.has_lives)
    return [_with_treatments_from(read, others) for read in main], others


def _covered(table: SheetTable) -> set[object]:
    """List the parts of a life that a table tells of, in whatever way."""
    stages = (
        column.stage for column in table.having(Slot.STAGE, Slot.START, Slot.END) if column.stage != ADULT
    )
    ends = {"end"} if table.having(Slot.ADULT, Slot.DEATH, Slot.LIFESPAN, Slot.CHECK, Slot.STATE) else set()
    deaths = {("died", words.key(column.stage)) for column in table.having(Slot.DIED)}
    return {*ends, *deaths, *(stage_of(stage) or words.key(stage) for stage in stages)}


def _completes(read: ReadTable, other: ReadTable) -> bool:
    """Tell whether a table gives the rest of the lives that another begins: other facts, of the same IDs."""

    def earliness(table: SheetTable) -> tuple[int, bool]:
        stages = table.having(Slot.STAGE, Slot.START, Slot.END, Slot.CHECK, Slot.STATE)
        return len(stages), not table.having(Slot.ADULT, Slot.DEATH, Slot.LIFESPAN)

    if earliness(read.table) >= earliness(other.table) or _covered(read.table) & _covered(other.table):
        return False
    if read.cells.grid.is_own or not (read.table.having(Slot.ID) and other.table.having(Slot.ID)):
        return False
    return 2 * len(read.ids & other.ids) >= min(len(read.ids), len(other.ids)) or bool(
        read.table.having(Slot.DIED)
    )


def _with_treatments_from(read: ReadTable, others: Sequence[ReadTable]) -> ReadTable:
    """Give a table that names no treatments those of another table with the same IDs."""
    if any(entry.treatment for entry in read.entries) or read.name or not read.table.having(Slot.ID):
        return read
    for other in others:
        names = {id_key(entry.record.id): entry.treatment for entry in other.entries}
        if len(names) == len(other.entries) and len(set(names.values())) > 1 and read.ids <= names.keys():
            return read._replace(
                entries=[replace(entry, treatment=names[id_key(entry.record.id)]) for entry in read.entries]
            )
    return read


def _is_of_one_sex(title: str) -> bool:
    return bool(sex_of(title)) or words.mentions(title, words.DEATH)


def by_name(main: Sequence[ReadTable], replicates: Collection[str]) -> Named:
    """Split the tables by treatment. Those that are named in `replicates` are parts of one."""
    # Beside sheets of females and males, one of those that died unsexed is no treatment either.
    has_sexes = any(sex_of(read.cells.grid.title) in ("F", "M") for read in main)
    named: Named = []
    spellings: dict[str, str] = {}
    for read in main:
        grid, parts = read.cells.grid, defaultdict[str, list[Entry]](list)
        usual = "" if has_sexes and _is_of_one_sex(grid.title) and not read.table.treatment else read.name
        usual = grid.file if read.name in replicates else usual or treatment_in(grid.file) or grid.file
        sex = sex_of(grid.title) if not read.table.having(Slot.SEX) else ""
        for entry in read.entries:
            record = (
                replace(entry.record, sex=sex) if sex in ("F", "M") and not entry.record.sex else entry.record
            )
            if read.name in replicates:
                record = replace(record, id=f"{read.name}-{record.id}", cage=read.name)
            parts[entry.treatment or usual].append(
                entry if record is entry.record else replace(entry, record=record)
            )
        for name, entries in parts.items():
            name = (
                name if grid.is_own else spellings.setdefault("".join(name.replace("º", "°").split()), name)
            )
            named.append((name, read._replace(entries=entries)))
    return named


def clashing_names(named: Named) -> set[str]:
    """Find the treatment names that come with the same IDs on two sheets, and so may be two treatments."""
    has_sexes = any(sex_of(read.cells.grid.title) in ("F", "M") for _, read in named)
    sheets: dict[tuple[str, str], set[str]] = defaultdict(set)
    for name, read in named:
        for key in () if has_sexes and _is_of_one_sex(read.cells.grid.title) else read.ids:
            sheets[name, key].add(read.cells.grid.name)
    return {name for (name, _), own in sheets.items() if len(own) > 1}


def drafts_of(named: Named, kept_apart: Collection[str]) -> dict[str, Draft]:
    has_several_files = len({read.cells.grid.file for _, read in named}) > 1
    drafts: dict[str, Draft] = {}
    for name, read in named:
        grid = read.cells.grid
        if name in kept_apart:
            place = grid.file if has_several_files and name != grid.file else grid.title
            name = place if name in (grid.file, place) else f"{place} / {name}"
        draft = drafts.setdefault(name, Draft(name, []))
        draft.sources.append(read)
        is_named = read.table.having(Slot.ID) or (
            read.table.having(Slot.PAIR) and (read.table.couples or not read.table.has_lives)
        )
        for entry in read.entries:
            draft.add(entry if is_named else renamed(entry, str(len(draft.entries) + 1)))
    if len(drafts) > limits.TREATMENTS:
        cause = say(
            "There are {count} treatments, and the limit is {most}.",
            count=len(drafts),
            most=limits.TREATMENTS,
        )
        raise refusal(cause, say("Check which columns are read as the treatment, or split the file."))
    return {name: _with_males_apart(draft) for name, draft in drafts.items()}


def _with_males_apart(draft: Draft) -> Draft:
    """Put ♂ before the males' IDs, where each sex is numbered from 1."""
    keys = Counter((id_key(entry.record.id), entry.record.sex == "M") for entry in draft.entries)
    shared = sum((key, False) in keys for key, is_male in keys if is_male)
    if (
        shared < 2
        or max(keys.values()) > 1
        or 2 * shared < min(Counter(is_male for _, is_male in keys).values())
    ):
        return draft
    apart = Draft(draft.name, draft.sources)
    for entry in draft.entries:
        apart.add(renamed(entry, f"♂{entry.record.id}") if entry.record.sex == "M" else entry)
    return apart
