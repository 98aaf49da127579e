"""Records → a cohort, or every reason why not, each with its cell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from instar import limits
from instar.cohort import Cohort, Individual, Sex
from instar.importing.assembly import id_key
from instar.importing.findings import Findings
from instar.importing.mates import pair_up
from instar.importing.meanings import suggested_groups
from instar.importing.records import Choices, Dataset, Record, Treatment
from instar.importing.series_checks import checked_means, with_series
from instar.importing.stage_checks import check_stages
from instar.problems import InputError, Place, Problem, counted, errors_in, listed
from instar.study import Study


@dataclass(frozen=True)
class Checked:
    cohort: Cohort | None  # None while there are errors
    problems: tuple[Problem, ...]
    summary: str


def gathered(dataset: Dataset, checked: Sequence[Checked]) -> Study:
    """These treatments, with every problem and the account of their reading. It may hold errors."""
    return Study(
        tuple(one.cohort for one in checked if one.cohort),
        (*dataset.problems, *(problem for one in checked for problem in one.problems)),
        dataset.sources,
        (*(one.summary for one in checked), *dataset.reading),
    )


def draft_study(dataset: Dataset) -> Study:
    return gathered(dataset, [check(treatment, dataset.choices) for treatment in dataset.treatments])


def study_of(dataset: Dataset) -> Study:
    study = draft_study(dataset)
    if errors_in(study.problems):
        raise InputError(study.problems)
    if not study.cohorts:
        raise InputError([Problem("error", "Every individual is excluded.", "Restore some.")])
    return study


def check(treatment: Treatment, choices: Choices) -> Checked:
    findings = Findings(treatment)
    if len(treatment.records) > limits.INDIVIDUALS or len(treatment.stages) > limits.STAGES:
        cause = (
            f"There are {len(treatment.records):,} individuals and {len(treatment.stages)} stages; "
            f"the limits are {limits.INDIVIDUALS:,} and {limits.STAGES}."
        )
        findings.about_all("error", cause, "Split the treatment, or add stages together.")
        return Checked(None, tuple(findings.problems), f"{treatment.name}: too large.")
    rows = _included(treatment, choices, findings)
    sexed = any(treatment.records[row].sex for row in rows)
    lives = {row: life for row in rows if (life := _life(treatment, row, sexed, findings))}
    _check_ids(treatment, rows, findings)
    check_stages(treatment, lives, findings)
    if not sexed and any(life.adult for life in lives.values()):
        findings.about_all("note", "No sexes were given, so all adults are taken to be female.")
    if not treatment.has_adults and treatment.counting:
        findings.about_all("error", "There are daily counts, but no adult days.", "Add an Adult column.")
    lives = pair_up(treatment, lives, findings)
    lives = with_series(treatment, lives, choices, findings) if treatment.has_adults else lives
    cohort = _cohort(treatment, list(lives.values()), rows, findings)
    if not rows:
        findings.about_all("warning", "Every individual is excluded, so this treatment is left out.")
    usable = bool(rows) and not errors_in(findings.problems)
    return Checked(cohort if usable else None, tuple(findings.problems), _summary(cohort))


def _included(treatment: Treatment, choices: Choices, findings: Findings) -> list[int]:
    rows = [row for row, record in enumerate(treatment.records) if not record.excluded]
    lost = [row for row in rows if treatment.records[row].fate]
    for row in lost:
        record = treatment.records[row]
        said = f"The record of ID {record.id} ends with '{record.fate}', which is not a death."
        if not choices.lost:
            findings.error(Place(row, "fate"), said, "Exclude it, or count it as dead.", "lost")
        else:
            findings.warn(
                Place(row, "fate"),
                f"{said} It is {'excluded' if choices.lost == 'exclude' else 'counted as dead'}, "
                "as you chose.",
            )
    return [row for row in rows if row not in lost] if choices.lost == "exclude" else rows


def _life(treatment: Treatment, row: int, sexed: bool, findings: Findings) -> Individual | None:
    record, errors = treatment.records[row], findings.errors
    days = [
        findings.number(row, "days", position, value, "days")
        for position, value in enumerate(record.days.values)
    ]
    died_in = next((position for position, value in enumerate(days) if value < 0), None)
    if died_in is not None and any(days[died_in + 1 :]):
        findings.error(
            Place(row, "days", died_in),
            "A negative duration marks a death, but later stages follow.",
            "Remove the minus sign, or the later stages.",
        )
    if not any(days) and findings.errors == errors:
        _report_empty(treatment, record, row, findings)
    sex = record.sex or ("F" if not sexed and days[-1] else "N")
    if sex not in ("F", "M", "N"):
        findings.error(
            Place(row, "sex"), f"'{record.sex}' is not a sex.", "Type F, M, or N for one that died unsexed."
        )
    elif sex == "N" and days[-1]:
        findings.error(
            Place(row, "sex"), f"ID {record.id} has adult days but no sex.", "Type F or M, or exclude it."
        )
    if findings.errors > errors:
        return None
    return Individual(
        record.id,
        cast(Sex, sex),
        tuple(map(abs, days[:-1])),
        abs(days[-1]),
        emerged=not treatment.has_adults and died_in is None,
    )


def _report_empty(treatment: Treatment, record: Record, row: int, findings: Findings) -> None:
    if any(any(getattr(record, kind).values) for kind in treatment.counting) and not record.days.sheet:
        if sum(id_key(other.id) == id_key(record.id) for other in treatment.records) == 1:
            findings.error(
                Place(row, "id"),
                f"ID '{record.id}' has counts but no life history.",
                "Correct the ID, or add its stages.",
            )
    else:
        findings.error(
            Place(row, "days"),
            f"ID {record.id} has no days in any stage.",
            "Enter the days that it lived, or exclude it.",
        )


def _check_ids(treatment: Treatment, rows: Sequence[int], findings: Findings) -> None:
    seen: dict[str, Record] = {}
    for row in rows:
        record = treatment.records[row]
        first = seen.setdefault(id_key(record.id), record)
        if not record.id.strip("- "):
            findings.error(
                Place(row, "id"),
                "This row has no ID.",
                "Give it one, or exclude it if it is not an individual.",
            )
        elif first is not record:
            earlier = (
                f" (also in {first.addresses['id']})"
                if first.sheet == record.sheet and "id" in first.addresses
                else ""
            )
            findings.error(
                Place(row, "id"),
                f"ID {record.id} is repeated{earlier}.",
                "Give each individual of a treatment its own.",
            )


def _cohort(treatment: Treatment, lives: list[Individual], rows: Sequence[int], findings: Findings) -> Cohort:
    # A column that this treatment passed over belongs to another treatment's stages.
    used = [any(life.durations[position] for life in lives) for position in range(len(treatment.stages))]
    has_later = [any(used[position:]) or any(life.adult for life in lives) for position in range(len(used))]
    kept = [position for position in range(len(used)) if used[position] or not has_later[position]] or [0]
    stages = tuple(treatment.stages[position] for position in kept if treatment.stages)
    if lives and not any(used):
        findings.about_all(
            "error", "Nobody has days in an immature stage.", "Enter them: a life table starts at birth."
        )
    if len(kept) < len(used) or not treatment.has_adults:
        lives = [
            replace(
                life,
                durations=tuple(life.durations[position] for position in kept),
                emerged=life.emerged and life.durations[kept[-1]] > 0,
            )
            for life in lives
        ]
    included = set(rows)
    return Cohort(
        name=treatment.name,
        stages=stages,
        individuals=tuple(lives),
        eggs=treatment.counting.get("eggs"),
        hatched=treatment.counting.get("hatched"),
        prey=treatment.counting.get("prey"),
        prey_by_age=checked_means(treatment.prey_by_age, findings),
        lone_male_prey=checked_means(treatment.lone_male_prey, findings),
        groups=treatment.groups or suggested_groups(stages),
        excluded=tuple(record.id for row, record in enumerate(treatment.records) if row not in included),
        development_only=not treatment.has_adults,
    )


def _summary(cohort: Cohort) -> str:
    who = [counted(len(cohort.individuals), "individual")]
    if not cohort.development_only:
        who += [counted(cohort.adults("F"), "female"), counted(cohort.adults("M"), "male")]
    parts = [
        ", ".join(who) + (f" ({len(cohort.excluded)} more excluded)" if cohort.excluded else ""),
        f"stages {listed(cohort.stages, 30)}",
    ]
    for name, counting in (("eggs", cohort.eggs), ("hatched eggs", cohort.hatched), ("prey", cohort.prey)):
        parts += [f"{name} counted from {counting.origin}"] if counting else []
    parts += ["prey as means by age"] * bool(cohort.prey_by_age)
    return f"{cohort.name}: {'; '.join(parts)}."
