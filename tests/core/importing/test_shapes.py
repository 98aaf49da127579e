"""A described table gives its cohort back exactly, in every shape and however its slots are filled.

The headers mean nothing and the columns are shuffled, so no proposal can help.
"""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from itertools import accumulate
from random import Random

import pytest

import designs
import instar
import lab_sheets as lab
from cohorts import approximately, random_cohort, result_of
from instar.importing.grids.grid import column_letters

KEYS = ("r", "R0", "preadult", "preadult_survival", "lifespan", "female_longevity", "male_longevity")
STARTS = ("start:Larva", "start:Pupa", "start:Adult")


@pytest.fixture(params=range(4))
def chance(request):
    return Random(request.param)


@pytest.fixture
def cohort(chance):
    return replace(random_cohort(40 + chance.randrange(100)), hatched=None, prey=None)


@pytest.fixture
def read(tmp_path, chance):
    def described(*tables, title=None, **more):
        """A table is its shape, the roles of its columns, its rows, and perhaps the days over the rest."""
        sheets, outlines, columns = {}, [], {}
        for number, (shape, roles, rows, *days) in enumerate(tables):
            name, days = f"Sheet{number + 1}", days[0] if days else []
            named = len(roles) - len(days)
            is_ordered = any(role.startswith("stage") for role in roles)
            order = list(range(named)) if is_ordered else chance.sample(range(named), named)
            order += range(named, len(roles))
            header = [*(f"q{column_letters(at)}z" for at in range(named)), *days]
            headed, sideways = bool(days) or chance.random() < 0.7, not title and chance.random() < 0.3
            lines = [[(row + [None] * len(roles))[at] for at in order] for row in [header] * headed + rows]
            size = (len(lines), len(roles))[:: -1 if sideways else 1]
            sheets[name] = [[title]] * bool(title) + (lab.transposed(lines) if sideways else lines)
            area = f"A{1 + bool(title)}:{column_letters(size[1] - 1)}{size[0] + bool(title)}"
            outlines.append(f"{name}!{area}={shape}" + ",sideways" * sideways + ",no header" * (not headed))
            for at, source in enumerate(order):
                columns[f"{name}!{at + 1 if sideways else column_letters(at)}"] = roles[source]
        path = lab.write_workbook(tmp_path / "a.xlsx", sheets)
        study = instar.read(path, table=outlines, column=columns, save_reading=tmp_path / "a.toml", **more)
        assert instar.read(path, reading=tmp_path / "a.toml").cohorts == study.cohorts
        (found,) = study.cohorts
        return found

    return described


def assert_same(found, expected, keys=KEYS):
    found, expected = result_of(found), result_of(expected)
    assert found.n == expected.n
    assert {key: found.value(key) for key in keys} == approximately(
        {key: expected.value(key) for key in keys}
    )


def days(one):
    return [spent for spent in (*one.durations, one.adult) if spent]


def lives_table(cohort):
    return (
        "durations",
        ["id", "sex", *(f"stage:{name}" for name in cohort.stages), "adult"],
        lab.durations(cohort)[1:],
    )


def eggs_table(cohort, key="id", name=lambda one: one.id):
    rows = [[name(one), *one.eggs] for one in cohort.individuals if one.eggs]
    return "counts", [key, *["eggs"] * 12], rows, list(range(1, 13))


def dated(one):
    *began, end = (lab.START + timedelta(age) for age in accumulate(days(one)))
    return [*began, *[None] * (3 - len(began)), end]


def states(one):
    """What was seen on each day of life, and the eggs."""
    names = ("E", "L", "P", "F" if one.sex == "F" else "M")
    seen = [name for name, spent in zip(names, days(one), strict=False) for _ in range(int(spent))]
    return list(zip(seen, [None] * int(sum(one.durations)) + list(one.eggs or [None] * 20), strict=False))


@pytest.mark.parametrize(("unit", "scale"), [("days", 1), ("hours", 24), ("weeks", 1 / 7)])
def test_days_in_each_stage(read, cohort, unit, scale):
    shape, roles, rows = lives_table(cohort)
    rows = [[*row[:2], *(cell and cell * scale for cell in row[2:])] for row in rows]
    assert_same(read((shape, roles, rows), eggs_table(cohort), slot={"Sheet1!unit": unit}), cohort)


@pytest.mark.parametrize("birth", ["column", "typed", "title"])
def test_dates_with_a_birth_from_anywhere(read, cohort, birth):
    rows = [[one.id, one.sex, *dated(one), lab.START] for one in cohort.individuals]
    table = "events", ["id", "sex", *STARTS, "death", "birth" if birth == "column" else "ignore"], rows
    slots = {"Sheet1!first_stage": "Egg"}
    slots |= {"column": {}, "typed": {"Sheet1!birth": "2025-03-17"}, "title": {"Sheet1!birth": "cell A1"}}[
        birth
    ]
    title = "Second run, set up on 17 March 2025" if birth == "title" else None
    assert_same(read(table, eggs_table(cohort), slot=slots, title=title), cohort)


def test_the_end_of_the_study_closes_the_lives_that_have_no_death(read, cohort):
    end = lab.START + timedelta(22)
    rows = [[one.id, one.sex, *dated(one)] for one in cohort.individuals]
    rows = [[*row[:-1], row[-1] if row[-1] <= end else None] for row in rows]
    slots = {"birth": "2025-03-17", "study_end": f"{end:%Y-%m-%d}"}
    found = read(("events", ["id", "sex", *STARTS, "death"], rows), slot=slots)
    assert [(sum(days(one)), one.lost) for one in found.individuals] == [
        (min(sum(days(one)), 22), sum(days(one)) > 22) for one in cohort.individuals
    ]


@pytest.mark.parametrize("written", ["{eggs}", "F {eggs}", "♀{eggs}", "{eggs} (F)"])
def test_codes_and_counts_in_one_row_or_cell(read, cohort, written):
    rows = [
        [
            one.id,
            *(code if eggs is None else written.format(eggs=int(eggs)) for code, eggs in states(one)),
            "x",
        ]
        for one in cohort.individuals
    ]
    assert_same(read(("checks", ["id", *["check:eggs"] * 32], rows, list(range(1, 33)))), cohort)


def test_a_log_with_a_time_beside_the_date(read, chance):
    cohort = replace(random_cohort(chance.randrange(100), per_day=2), eggs=None, hatched=None, prey=None)
    rows = []
    for one in cohort.individuals:
        names = [*("E", "L", "P", one.sex)[: len(days(one))], "dead"]
        for name, age in zip(names, accumulate(days(one), initial=0), strict=True):
            rows.append([one.id, lab.START + timedelta(age // 1), "20:00" if age % 1 else "08:00", name])
    assert_same(read(("daily log", ["id", "day", "clock", "state"], rows)), cohort, KEYS[2:])


def test_a_row_for_each_stage(read, cohort):
    rows = [
        [one.id, one.sex, *pair]
        for one in cohort.individuals
        for pair in zip((*cohort.stages, "Adult"), days(one), strict=False)
    ]
    assert_same(read(("stage log", ["id", "sex", "state", "spent"], rows), eggs_table(cohort)), cohort)


def test_broods_with_their_dates_and_sizes(read, cohort):
    lives = [[one.id, one.sex, lab.START, *dated(one)] for one in cohort.individuals]
    broods = [
        [one.id, lab.START + timedelta(sum(one.durations) + day), eggs]
        for one in cohort.individuals
        for day, eggs in enumerate(one.eggs)
        if eggs
    ]
    tables = (
        ("events", ["id", "sex", "birth", *STARTS, "death"], lives),
        ("births", ["id", "day", "count"], broods),
    )
    assert_same(read(*tables), cohort)


def test_eggs_kept_by_pair(read, cohort):
    by_sex = {sex: [one for one in cohort.individuals if one.sex == sex] for sex in "FM"}
    pairs = {one: f"P{number}" for own in by_sex.values() for number, one in enumerate(own)}
    shape, roles, rows = lives_table(cohort)
    rows = [[pairs.get(one), *row] for one, row in zip(cohort.individuals, rows, strict=True)]
    assert_same(read((shape, ["pair", *roles], rows), eggs_table(cohort, "pair", pairs.get)), cohort)


def test_a_couple_in_a_row(read, cohort):
    adults = designs.adults_alone(cohort)
    females, males = ([one for one in adults.individuals if one.sex == sex] for sex in "FM")
    rows = [
        [
            at,
            *(own[at].adult if at < len(own) else None for own in (females, males)),
            *(females[at].eggs if at < len(females) else ()),
        ]
        for at in range(max(len(females), len(males)))
    ]
    table = "durations", ["pair", "adult:Female", "adult:Male", *["eggs"] * 12], rows, list(range(1, 13))
    assert_same(read(table, slot={"couples": "yes"}), adults, ("F", "APOP", *KEYS[-2:]))


def test_a_row_that_stands_for_several(read, cohort):
    spans = Counter(sum(days(one)) for one in cohort.individuals)
    found = read(("durations", ["lifespan", "number"], [list(pair) for pair in spans.items()]))
    assert_same(found, cohort, ("lifespan",))


@pytest.mark.parametrize("running", [False, True])
def test_deaths_and_losses_of_a_group_are_those_of_its_individuals(read, cohort, running):
    ends = Counter((sum(days(one)), at % 5 == 0) for at, one in enumerate(cohort.individuals))
    columns = [[ends[age, lost] for age in range(1, 35)] for lost in (False, True)]
    columns = [list(accumulate(column)) for column in columns] if running else columns
    rows = [list(row) for row in zip(range(1, 35), *columns, strict=True)]
    slots = {"running_totals": "yes" if running else "no"}
    found = read(("group counts", ["day", "dead", "censored"], rows), slot=slots)
    assert Counter((one.adult, one.lost) for one in found.individuals) == ends


def test_a_tally_of_those_that_emerged(read, cohort):
    emerged = Counter((sum(one.durations), one.sex) for one in cohort.individuals if one.adult)
    rows = [[lab.START + timedelta(age), emerged[age, "F"], emerged[age, "M"]] for age in range(8, 20)]
    table = "group counts", ["day", "emerged:Female", "emerged:Male"], rows
    found = read(table, slot={"birth": "17 March 2025", "initial": "24"})
    assert_same(found, cohort, ("preadult", "preadult_survival", "sex_ratio"))


def test_emergences_deaths_and_eggs_give_the_life_table(read, cohort):
    def count(sex, age, dead):
        return sum(
            one.sex == sex and sum(one.durations) + one.adult * dead == age for one in cohort.individuals
        )

    eggs = [row[-1] for row in designs.group_counts(cohort)[1:]]
    rows = [
        [age, *(count(sex, age, dead) for dead in (0, 1) for sex in "FM"), laid]
        for age, laid in enumerate(eggs)
    ]
    roles = ["day", "emerged:Female", "emerged:Male", "dead:Female", "dead:Male", "eggs"]
    assert_same(
        read(("group counts", roles, rows), slot={"initial": "24"}),
        cohort,
        ("r", "R0", "F", "preadult_survival"),
    )


@pytest.mark.parametrize(("died", "censored"), [(1, 0), (0, 1), (2, 3), ("A", "B")])
def test_any_code_can_mean_died(read, cohort, died, censored):
    rows = [[sum(days(one)), censored if at % 4 == 0 else died] for at, one in enumerate(cohort.individuals)]
    codes = {f"*:{died}": "dead", f"*:{censored}": "lost"}
    found = read(("durations", ["lifespan", "outcome"], rows), code=codes)
    assert [one.lost for one in found.individuals] == [at % 4 == 0 for at in range(24)]


def test_blocks_side_by_side_can_be_named(tmp_path):
    cohorts = [replace(random_cohort(seed), eggs=None, hatched=None, prey=None) for seed in (1, 2)]
    left, right = ([row + [None] * (6 - len(row)) for row in lab.durations(one)] for one in cohorts)
    path = lab.write_csv(tmp_path / "a.csv", [a + b for a, b in zip(left, right, strict=True)])
    study = instar.read(path, slot={"name@A1": "Bean", "name@G1": "Pea"})
    assert [one.name for one in study.cohorts] == ["Bean", "Pea"]
    assert_same(study.cohorts[1], cohorts[1], KEYS[2:])
