"""No grid of cells, and no change that the form offers, raises anything but a message.

INSTAR_GRIDS=20000 runs a long search.
"""

import os
from contextlib import suppress
from datetime import datetime
from random import Random

import pytest

import designs
import lab_sheets as lab
from drawn import drawn_book, drawn_cohort
from instar import InputError
from instar.importing.description.flags import with_option
from instar.importing.description.slots import RowIs, Slot
from instar.importing.description.tables import Reading
from instar.importing.description.toml_text import parse_reading, reading_text
from instar.importing.files.loading import File
from instar.importing.form import forms_of
from instar.importing.grids.grid import text_of
from instar.importing.shapes import SHAPES
from instar.importing.source import Import
from instar.storage.opening import follow_change, read_for_form

WORDS = """ID|No.|Sex|Egg|Eggs|Larva|L1|L2|N1|Pupa|Adult|Female|Male|Day|Age|Date|Time|Stage|Treatment
Cage|Pair|Dead|Alive|Censored|Emerged|Hatched|Died|Longevity|Lifespan|Total|Mean|n|Notes
Mother|Offspring|Prey|Left|Offered|status|APOP|Ovi|Week 1|Day 2|1-3|F|M|E|P|x|dead|escaped|y
NA|-|?|"|5*|999|1,250|03/04/25|29-Feb|08:00|66:30|#REF!|F 5|♂|Cumulative dead
Preadult survival|Female died|Male died|Date of birth|Number of insects|1 = died|wk1|exclude"""
CELLS = [*WORDS.replace("\n", "|").split("|"), None, None, 0, 0, 1, 1, 2, 3, 5, 12, -3, 0.5, 1e9, 45_000]
CELLS += [datetime(2025, 3, day) for day in (1, 2, 9, 30)]
GRIDS = int(os.environ.get("INSTAR_GRIDS", 300))


def drawn_grid(chance):
    """A sound table of some shape, or columns of a few values each; and then damaged."""
    cohort = drawn_cohort(chance, stages=("Egg", "Larva", "Pupa"), size=chance.choice([2, 6, 14]))

    def columns():
        pools = [
            chance.sample(CELLS, chance.randint(1, 5)) if chance.random() < 0.5 else range(9)
            for _ in range(chance.randint(1, 9))
        ]
        return [
            chance.choices(CELLS, k=len(pools)),
            *([chance.choice(pool) for pool in pools] for _ in range(chance.randint(0, 14))),
        ]

    makers = (
        *[columns] * 4,
        lambda: drawn_book(chance).sheets()["Individuals"][:15],
        lambda: lab.one_table(cohort),
        lambda: lab.dates(cohort),
        lambda: lab.stage_grid(cohort),
        lambda: lab.long(cohort, "eggs")[:40],
        lambda: designs.group_counts(cohort, deaths=chance.random() < 0.5)[:25],
    )
    rows = [list(row) for row in chance.choice(makers)()]
    for _ in range(chance.choice([0, 1, 3, 10])):
        if row := chance.choice([rows[0], chance.choice(rows)]):
            row[chance.randrange(len(row))] = chance.choice(CELLS)
    if chance.random() < 0.2:
        rows.insert(chance.randrange(len(rows)), chance.choice([[], [chance.choice(CELLS)], rows[0]]))
    rows = lab.transposed(rows) if chance.random() < 0.25 else rows
    return rows[1:] if chance.random() < 0.1 else rows


def drawn_edit(chance, imported):
    if not (forms := forms_of(imported)):
        return [("table", f"={chance.choice(list(RowIs))}{chance.choice(['', ',sideways', ',no header'])}")]
    form = chance.choice(forms)
    slot, indices = (
        chance.choice(SHAPES[form.table.shape].slots),
        [column.index for column in form.table.columns],
    )
    codes = [code for own in form.slots if form.filling(own) and form.flag(own) for code in form.codes(own)]
    answers = [answer for problem in imported.study.problems for answer in problem.answers]
    edits = [
        *[form.with_columns(slot, chance.sample(indices, min(chance.choice([0, 1, 1, 3]), len(indices))))]
        * 4,
        form.with_shape(chance.choice(list(RowIs))),
        form.with_area(form.range, sideways=not form.table.transposed),
        form.with_area(
            f"{chance.choice('AB')}{chance.randint(1, 3)}:{chance.choice('BFZ')}9",
            headed=chance.random() < 0.5,
        ),
        form.with_value(
            chance.choice([slot, Slot.BIRTH, Slot.STUDY_END]),
            text_of(chance.choice(CELLS[:-4]) and str(chance.choice(CELLS))),
        ),
        form.with_cell(slot, "B2"),
        form.with_value(
            *chance.choice(
                [("unit", "weeks"), ("couples", "yes"), ("running_totals", "yes"), ("first_stage", "Egg")]
            )
        ),
        form.with_name(
            [chance.choice(form.table.columns)], chance.choice(["Female", "Adult", "Egg", "eggs", ""])
        ),
        *([("code", f"{code.key}={chance.choice(list(code.choices))}")] for code in codes[:2]),
        *([(answer.option, answer.value)] for answer in answers[:3]),
    ]
    return chance.choice(edits)


def try_grids(seed):
    chance = Random(seed)
    names = chance.sample(["a.csv", "Eggs.csv", "Prey.csv", "b.csv"], chance.choice([1, 1, 1, 2]))
    texts = (
        "\n".join("\t".join("" if cell is None else str(cell) for cell in row) for row in drawn_grid(chance))
        for _ in names
    )
    source, reading = (
        Import([File(name, text.encode()) for name, text in zip(names, texts, strict=True)]),
        Reading(),
    )
    with suppress(InputError):
        imported = read_for_form(source, reading)
        for _ in range(6):
            for option, value in drawn_edit(chance, imported):
                reading = with_option(reading, option, value)
            imported = follow_change(source, reading, imported.weighing)
        source.read(parse_reading(reading_text(source.confirmed(imported).reading).encode(), "a.toml"))
        return bool(imported.dataset.treatments)
    return False


@pytest.mark.parametrize("first", range(0, GRIDS, 100))
def test_drawn_grids_are_read_or_refused_with_a_message(first):
    assert 10 < sum(try_grids(seed) for seed in range(first, first + 100)) < 90
