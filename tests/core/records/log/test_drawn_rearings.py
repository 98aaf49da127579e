"""Drawn cohorts are entered check by check, and must give the life table of their own durations."""

from dataclasses import replace

import numpy as np
import pytest

from cohorts import approximately, result_of, values
from instar.cohort import Cohort, Counting, Individual
from instar.records.checks import DAY
from instar.records.log import entering
from instar.records.log.starting import with_newcomers
from instar.records.log.subjects import subjects_of
from instar.records.model import Dataset
from instar.storage.log_workbook import log_workbook_bytes
from instar.storage.opening import open_files
from instar.storage.project import Project, digest_of, open_project, save_entries, save_project
from logs import FIRST, STAGES, drawn_life, enter, rearing, result_in

SERIES = ("eggs", "hatched", "prey")


class Bench:
    """Holds the log as the window does, and writes each entry to the project's file."""

    def __init__(self, treatment, path, random):
        self.project, self.path, self.random = Project(data=Dataset(treatments=(treatment,))), path, random
        self.digest = save_project(self.project, path)

    @property
    def treatment(self):
        return self.project.data.treatments[0]

    def keep(self, treatment):
        before, size = self.project, self.path.stat().st_size
        self.project = replace(before, data=Dataset(treatments=(treatment,)))
        self.digest = save_entries(self.project, self.path, before, self.digest)
        chance = self.random.random()
        if chance < 0.01:
            self.digest = save_project(self.project, self.path)
        elif chance < 0.02:  # a kill
            assert open_project(self.path) == self.project
        elif chance < 0.03 and treatment != before.data.treatments[0]:  # a power cut, within this entry
            content = self.path.read_bytes()
            self.path.write_bytes(content[: self.random.integers(size, len(content))])
            self.project = open_project(self.path)
            assert self.project == before
            self.digest = digest_of(self.path)
            self.keep(treatment)


def seen_at(life, age):
    """The key and the counts of a check. The prey that it finds eaten is of the step before."""
    sex, _, stage_at, eggs, prey = life
    counts = {"prey": prey[age - 1]} if prey[age - 1] else {}
    if age == len(stage_at):
        return "d", counts
    counts |= {"eggs": eggs[age]} if eggs[age] else {}
    return "." if stage_at[age] == stage_at[age - 1] else sex.lower() if stage_at[age] == 3 else "n", counts


@pytest.mark.parametrize("seed", range(8))
def test_checks_give_the_life_table_of_the_durations(seed, tmp_path):
    random, per_day = np.random.default_rng(seed), 1 + seed % 2
    lives, starts = [drawn_life(random) for _ in range(12)], [0] * 8 + [3] * 4
    treatment = rearing(8, checks_a_day=per_day, series=SERIES)
    bench = Bench(treatment, tmp_path / "log.instar", random)
    missed, later = set(random.choice(np.arange(4, 24, 4), 2)), []
    for step in range(1, 30):
        today = (FIRST + step * treatment.log.step) // DAY * DAY
        if step == 3:
            bench.keep(with_newcomers(bench.treatment, 4, FIRST + 3 * treatment.log.step))
        due = [
            (row, step - start) for row, start in enumerate(starts) if 0 < step - start <= len(lives[row][2])
        ]
        if step in missed:
            later = due
            continue
        for row, age in (*later, *due):  # those of a missed check come from paper
            key, counts = seen_at(lives[row], age)
            if random.random() < 0.05:  # a slip, which is cleared again
                bench.keep(enter(bench.treatment, row, age, "d", today))
                subject = subjects_of(bench.treatment)[row]
                bench.keep(entering.without_check(bench.treatment, subject, subject.checks[-1].time, today))
            slipped = {name: count + (random.random() < 0.1) for name, count in counts.items()}
            bench.keep(enter(bench.treatment, row, age, key, today, **slipped))
        later = []
    today, slips = FIRST + 40 * DAY, 0
    for row, life in enumerate(lives):
        for age in range(1, len(life[2]) + 1):
            counts, entry = seen_at(life, age)[1], subjects_of(bench.treatment)[row].checks[age]
            if any(entry.counted(name) != count for name, count in counts.items()):
                slips += 1
                bench.keep(enter(bench.treatment, row, age, ".", today, **counts))
            if "eggs" in counts:
                mother = subjects_of(bench.treatment)[row]
                bench.keep(
                    entering.with_hatch(bench.treatment, mother, entry.time, counts["eggs"] // 2, today)
                )
    assert sum(correction.made == today for correction in bench.treatment.log.corrections) == slips > 0
    individuals = tuple(
        Individual(
            str(row + 1),
            sex,
            tuple(steps[:3] / per_day),
            steps[3] / per_day,
            *map(tuple, (eggs, eggs // 2, prey)),
        )
        for row, (sex, steps, _, eggs, prey) in enumerate(lives)
    )
    expected = Cohort("A", STAGES, individuals, *[Counting("birth", 1 / per_day)] * 3)
    (reopened,) = open_project(bench.path).data.treatments
    (tmp_path / "log.xlsx").write_bytes(log_workbook_bytes([reopened]))
    from_excel = open_files([tmp_path / "log.xlsx"]).data
    assert from_excel.treatments == (bench.treatment,) == (reopened,) and not from_excel.problems
    for eggs in ("all", "hatched"):
        assert values(result_in(reopened, eggs=eggs)) == approximately(values(result_of(expected, eggs=eggs)))


@pytest.mark.parametrize("rule", ["found", "middle"])
@pytest.mark.parametrize("seed", range(6))
def test_missed_weekends_lose_no_egg_and_date_events_by_the_rule(seed, rule):
    random = np.random.default_rng(seed)
    lives, treatment = [drawn_life(random) for _ in range(15)], rearing(15, gap_rule=rule, series=SERIES[::2])
    in_gaps = 0
    for row, (sex, steps, stage_at, eggs, prey) in enumerate(lives):
        last = 0
        for age in (age for age in range(1, len(stage_at) + 3) if age % 7 < 5 and last < len(stage_at)):
            key = "." if age < len(stage_at) and stage_at[age] == stage_at[last] else None
            key = key or ("d" if age >= len(stage_at) else sex.lower() if stage_at[age] == 3 else "n")
            counts = {"eggs": eggs[last + 1 : age + 1].sum(), "prey": prey[last:age].sum()}
            treatment = enter(treatment, row, age, key, **{name: n for name, n in counts.items() if n})
            last = age
        # An event of a Saturday, Sunday or Monday is found on the Monday, and the middle is the Sunday.
        ends = np.cumsum(steps[steps > 0])
        unseen = (ends % 7 > 4) | (ends % 7 == 0)
        in_gaps += unseen.sum()
        dated = np.where(unseen, -(-ends // 7) * 7 - (rule == "middle"), ends)
        days = [value for value in treatment.records[row].days.values if value]
        assert days == np.diff(dated, prepend=0).tolist()
    result = result_in(treatment)
    assert result.cohort.log.events_in_gaps == in_gaps > 0
    assert result.value("R0") == pytest.approx(np.mean([life[3].sum() for life in lives]), rel=1e-12)
    assert result.value("C0") == pytest.approx(np.mean([life[4].sum() for life in lives]), rel=1e-12)
