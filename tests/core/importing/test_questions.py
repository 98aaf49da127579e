"""Sheets that leave something unsaid, which changes the result: each is read right, or asked about."""

import pytest

import designs
import instar
import lab_sheets as lab
from cohorts import analysis_of, random_cohort, result_of
from instar.cohort import PreadultValues
from instar.vocabulary.stages import suggested_groups


def read(tmp_path, rows, **answers):
    return instar.read(lab.write_workbook(tmp_path / "a.xlsx", {"Sheet1": rows}), **answers)


def questions(study):
    return [one.question for one in study.problems if one.is_open_question]


def rate(study):
    return instar.analyze(study, resamples=0)[0].value("r")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("habit", ["once", "every row", "own times"])
def test_what_came_before_adult_life(tmp_path, seed, habit):
    cohort = random_cohort(seed, 40)
    adults = [one for one in cohort.individuals if one.adult]
    rows = [["ID", "Sex", "Adult", "Preadult time", "Preadult survival", "Share of females", *range(1, 13)]]
    for row, one in enumerate(adults):
        start = (
            [sum(one.durations) if habit == "own times" else 17, 0.8, 0.5]
            if habit != "once" or not row
            else [None] * 3
        )
        rows.append([int(one.id), one.sex, one.adult, *start, *one.eggs])
    times = [sum(one.durations) for one in adults if one.sex == "F"] if habit == "own times" else [17]
    expected = result_of(designs.adults_alone(cohort, PreadultValues(sum(times) / len(times), 0.8, 0.5)))
    study = read(tmp_path, rows)
    assert rate(study) == pytest.approx(expected.value("r"), 1e-6)
    assert questions(study) == (["adults or lives"] if habit == "own times" else [])


def test_counts_that_end_together_may_be_of_survivors(tmp_path):
    rows = [["Neonates per day, from birth"], ["Replicate", *range(1, 22)]]
    rows += [
        [number, *(0 if day < 8 or day % 3 else number for day in range(21 if number > 3 else 11 + number))]
        for number in range(1, 11)
    ]
    assert questions(read(tmp_path, rows)) == ["end of the counts"]
    study = read(tmp_path, rows, answer={"end of the counts": "alive"}, lost="censor", strict=True)
    assert sum(one.lost for one in study.cohorts[0].individuals) == 7
    result = instar.analyze(study, resamples=0)[0]
    assert (result["GRR"].lower_bound, result["T"].standing) == (True, "assumed")


@pytest.mark.parametrize("header", ["Age", "Days after oviposition", "DAO"])
def test_a_blank_among_a_groups_eggs(tmp_path, header):
    cohort = random_cohort(1, 40)
    rows = [row[1:] for row in designs.group_counts(cohort)]
    rows[0][0] = header
    assert rate(read(tmp_path, rows, strict=True)) == pytest.approx(result_of(cohort).value("r"), 1e-9)
    rows[20][-1], rows[19][-1] = rows[20][-1] + rows[19][-1], None
    assert questions(read(tmp_path, rows)) == ["blanks"]
    spread = instar.analyze(read(tmp_path, rows, blanks="span"), resamples=0)[0]
    assert spread.curves["f_xj"][18, 3] == pytest.approx(spread.curves["f_xj"][19, 3], 1e-12)
    assert spread.value("R0") == pytest.approx(result_of(cohort).value("R0"), 1e-12)


@pytest.mark.parametrize(
    ("remark", "lost"),
    [
        *((text, True) for text in ("not found", "flew away", "esc.", "terminated", "killed accidentally")),
        ("found dead", False),
        ("skin not found", False),
    ],
)
def test_remarks_on_losses(tmp_path, remark, lost):
    header, *rows = lab.durations(random_cohort(1))
    rows = [[*header, "Remarks"], [*rows[0], remark], *rows[1:]]
    assert read(tmp_path, rows).cohorts[0].individuals[0].lost == lost


def test_rows_numbered_under_the_animals_name(tmp_path):
    cohort = designs.ages_alone(random_cohort(2))
    rows = [
        ["Aphid", "Lifespan", *(f"d{day}" for day in range(1, 31))],
        *([int(one.id), one.adult, *one.eggs] for one in cohort.individuals),
    ]
    found = instar.analyze(read(tmp_path, rows), resamples=0)[0]
    assert (found.value("lifespan"), found.value("r")) == pytest.approx(
        tuple(map(result_of(cohort).value, ("lifespan", "r"))), 1e-12
    )


@pytest.mark.parametrize("seed", range(3))
def test_those_first_dated_in_a_later_stage_are_asked_about(tmp_path, seed):
    cohort = random_cohort(seed, 40)
    header, *rows = lab.dates(cohort)
    late = [row for row, one in enumerate(cohort.individuals) if one.sex == "M"][:4]
    for row in late:
        rows[row][2] = None
    study = read(tmp_path, [header, *rows])
    seen = [sum(one.durations) for row, one in enumerate(cohort.individuals) if one.adult and row not in late]
    assert questions(study) == ["late entrants"]
    assert instar.analyze(study, resamples=0)[0].value("preadult") == pytest.approx(sum(seen) / len(seen))


@pytest.mark.parametrize(
    ("stages", "grouped"),
    [
        (("Instars 1–3", "L4", "L5", "Pupa"), ("Instars 1–3", "L4", "L5")),
        (("Egg", "L1", "L2", "L3+L4", "Pupa"), ("L1", "L2", "L3+L4")),
        (("Egg", "Young", "L4", "L5", "Pupa"), None),
    ],
)
def test_the_larva_is_never_a_part_of_itself(stages, grouped):
    assert [one.stages for one in suggested_groups(stages)] == [grouped] * bool(grouped)


def test_a_column_that_ticks_the_males_among_counts_is_asked_about(tmp_path):
    rows = [
        [n, 1 if n % 5 == 0 else None, *[(n % 5 > 0) * (day > 2) * 3 for day in range(5 + n % 4)]]
        for n in range(1, 21)
    ]
    study = read(tmp_path, [["ID", "male", *(f"Eggs day {day}" for day in range(1, 9))], *rows])
    assert [one.sex for one in study.cohorts[0].individuals].count("M") == 4
    assert "column male" in questions(study)


def test_exported_results_are_not_taken_for_records(tmp_path):
    instar.export(analysis_of(random_cohort(1), resamples=0), tmp_path, figure_formats=())
    with pytest.raises(instar.InputError, match="contains results"):
        instar.read(tmp_path / "results.xlsx")


@pytest.mark.parametrize("seed", range(3))
def test_cages_of_which_only_the_deaths_were_counted_are_not_single_females(tmp_path, seed):
    adults = designs.adults_alone(random_cohort(seed, 120))
    header, *counts = designs.group_counts(adults, cages=2, deaths=True)
    assert header[2:] == ["Female", "Male", "Eggs", "Dead Female", "Dead Male"]
    rows = sorted([age, f"C{cage}", *dead, eggs] for cage, age, _, _, eggs, *dead in counts)
    study = read(tmp_path, [["age", "id", "deadFemale", "deadMale", "numEggs"], *rows])
    found, expected = instar.analyze(study, resamples=0)[0], result_of(adults)
    assert "deaths alone" in questions(study) and found.n == expected.n
    for key in ("female_longevity", "male_longevity", "F"):
        assert found.value(key) == pytest.approx(expected.value(key), 1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_the_numbers_alive_in_cages_that_are_listed_day_by_day(tmp_path, seed):
    adults = designs.adults_alone(random_cohort(seed, 120))
    _, *counts = designs.group_counts(adults, cages=3)
    rows = [[f"C{cage}", age, females + males, 0] for cage, age, females, males, _ in counts]
    rows.sort(key=lambda row: row[1])
    study = read(tmp_path, [["Cage", "Day", "Alive", "Censored"], *rows])
    found = instar.analyze(study, resamples=0)[0]
    days = [one.adult for one in adults.individuals]
    assert found.value("lifespan") == pytest.approx(sum(days) / len(days), 1e-12)
    rows[22][3] = lost = rows[19][2] - rows[22][2]
    with_losses = read(tmp_path, [["Cage", "Day", "Alive", "Censored"], *rows]).cohorts[0]
    assert sum(one.lost for one in with_losses.individuals) == lost


def with_remarks(cohort, remarks):
    """The first remarks go to immatures that died, and the last goes to an adult."""
    header, *rows = lab.one_table(cohort)
    dead = [row for row, one in enumerate(cohort.individuals) if not one.adult and one.durations[1]]
    adult = next(row for row, one in enumerate(cohort.individuals) if one.adult)
    said = dict(zip((*dead[: len(remarks) - 1], adult), remarks, strict=True))
    return [["Notes", *header], *([said.get(number), *row] for number, row in enumerate(rows))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("remark", ["stuck in the lid", "换叶时弄丢"])
def test_unknown_remarks_on_short_lives_are_asked_about(tmp_path, seed, remark):
    cohort = random_cohort(seed, 60)
    rows = with_remarks(cohort, [remark, "died", "wing folded"])
    (question,) = (one for one in read(tmp_path, rows, strict=True).problems if one.is_question)
    assert f"know: '{remark}'." in question.cause and len(question.cells) == 1
    as_dead, as_lost = (
        read(tmp_path, rows, answer={question.question: answer}, lost="censor") for answer in ("dead", "lost")
    )
    assert rate(as_dead) == pytest.approx(result_of(cohort).value("r"), 1e-12)
    escaped = read(tmp_path, with_remarks(cohort, ["escaped", "died", "wing folded"]), lost="censor")
    assert rate(as_lost) == rate(escaped) != rate(as_dead)
    other = read(
        tmp_path, with_remarks(cohort, ["mouldy", "wing folded"]), answer={question.question: "lost"}
    )
    assert rate(other) == rate(as_dead) and any(one.is_question for one in other.problems)
    by_code = read(tmp_path, rows, code={f"Notes:{remark}": "lost"}, lost="censor")
    assert rate(by_code) == rate(escaped) and not any(one.is_question for one in by_code.problems)


@pytest.mark.parametrize("seed", range(3))
def test_a_total_that_disagrees_with_its_daily_counts_is_pointed_out(tmp_path, seed):
    cohort = random_cohort(seed, 60)
    header, *rows = lab.one_table(cohort)
    totals = [sum(one.eggs) for one in cohort.individuals]

    def warnings():
        width = len(header)
        sheet = [[*(*row, *[None] * width)[:width], total] for row, total in zip(rows, totals, strict=True)]
        study = read(tmp_path, [[*header, "Total"], *sheet])
        assert rate(study) == pytest.approx(result_of(cohort).value("r"), 1e-12)
        return [one for one in study.problems if "add up to" in one.cause]

    assert not warnings()
    row = totals.index(max(totals))
    totals[row] += 50
    (warning,) = warnings()
    assert warning.cell[1:] == str(row + 2) and f"add up to {totals[row] - 50:g}." in warning.cause
