"""Records → a cohort, or every reason why not, each with its cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import cast

from instar import limits
from instar.cohort import Cohort, Individual, Sex
from instar.problems import Place, Problem, counted, errors_in, listed
from instar.records.checking.findings import Findings
from instar.records.checking.mates import pair_up
from instar.records.checking.series import checked_means, with_series
from instar.records.checking.stages import check_stages
from instar.records.editing import with_excluded
from instar.records.model import NOT_FOLLOWED, Choices, Record, Treatment, id_key
from instar.vocabulary.stages import suggested_groups


@dataclass(frozen=True)
class Checked:
    cohort: Cohort | None  # None while there are errors
    problems: tuple[Problem, ...]
    summary: str


def faulty_rows(problems: Iterable[Problem]) -> set[int]:
    return {problem.place.record for problem in errors_in(problems) if problem.place}


def check(treatment: Treatment, choices: Choices) -> Checked:
    checked = _checked(treatment, choices)
    left_out: list[Problem] = []
    # Leaving one out can bring a fault of its mate to light.
    while choices.faulty == "exclude" and (rows := faulty_rows(checked.problems)):
        left_out += [
            replace(problem, level="warning", remedy="The individual is left out, as you chose.")
            for problem in errors_in(checked.problems)
            if problem.place
        ]
        treatment = with_excluded(treatment, rows, True)
        checked = _checked(treatment, choices)
    return replace(checked, problems=(*left_out, *checked.problems))


def _checked(treatment: Treatment, choices: Choices) -> Checked:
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
    lost = [row for row in rows if is_lost(treatment, treatment.records[row])]
    if lost:
        records = [treatment.records[row] for row in lost]
        fates = listed(dict.fromkeys(f"'{record.fate}'" for record in records), 3)
        ids = listed((record.id for record in records), 5)
        said = f"The record of ID {ids} ends with {fates}, not with a death."
        places = [Place(row, "fate") for row in lost]
        if choices.lost:
            done = "left out" if choices.lost == "exclude" else "counted as dead"
            findings.warn(places[0], f"{said} Such individuals are {done}, as you chose.")
        else:
            findings.ask("lost", places, said)
    return rows if choices.lost == "dead" else sorted(set(rows) - set(lost))


def is_lost(treatment: Treatment, record: Record) -> bool:
    """Where only development was recorded, a completed stage counts whatever came after it."""
    return bool(record.fate) and (treatment.has_adults or record.fate != NOT_FOLLOWED)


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
    finished = not treatment.has_adults and died_in is None and record.fate == NOT_FOLLOWED
    return Individual(
        record.id,
        cast(Sex, sex),
        tuple(map(abs, days[:-1])),
        abs(days[-1]),
        emerged=not treatment.has_adults and died_in is None,
        finished=finished,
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
                # One that was taken in at a later stage gives its stages' days, but no preadult time.
                emerged=life.emerged and life.durations[kept[-1]] > 0 and life.durations[kept[0]] > 0,
                finished=life.finished
                or (life.emerged and life.durations[kept[-1]] > 0 == life.durations[kept[0]]),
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
