"""Say in plain sentences what the records hold, so that their owner can see a misreading at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from instar import timestep
from instar.messages import in_turn, say, say_counted
from instar.problems import listed
from instar.records.checking.cohorts import check, faulty_rows
from instar.records.checking.losses import ending_of, loss_of, quoted_loss
from instar.records.doses import UNNAMED
from instar.records.model import NOT_FOLLOWED, Cells, Choices, Dataset, DoseRow, Record, Treatment, series_in
from instar.study import ReadBack
from instar.vocabulary.codes import says_alive

FEWEST_TO_JUDGE = 10  # individuals; among fewer, anything can happen
LONGEST_LIFE = 1_500  # days
_MOST_EXAMPLES = 4


class _Life(NamedTuple):
    treatment: Treatment
    record: Record
    days: tuple[float, ...]
    is_adult: bool
    end: str  # died, lost, alive, or unfollowed for a record that ends with a completed stage


def read_back(dataset: Dataset) -> ReadBack:
    groups = [treatment for treatment in dataset.treatments if treatment.design == "groups"]
    others = [
        _as_chosen(treatment, dataset.choices)
        for treatment in dataset.treatments
        if treatment.design != "groups"
    ]
    records = ((treatment, record) for treatment in others for record in treatment.records)
    lives = [
        _life(treatment, record) for treatment, record in records if not (record.excluded or record.is_blank)
    ]
    sentences = [*(_of_individuals(others, lives) if others else ()), *(_of_groups(groups) if groups else ())]
    sentences += _of_doses(dataset.doses)
    if measures := dict.fromkeys(name for treatment in others for name in treatment.measures):
        sentences.append(say("Measurements: {names}.", names=listed(measures)))
    varied = _varied(lives)
    cells = (f"{life.record.sheet}!{life.record.addresses.get('id', '')}" for life in varied)
    examples = [
        *(_example(life, len(others) > 1) for life in varied),
        *(line for group in groups[:1] for line in _group_examples(group)),
        *map(_dose_example, dataset.doses[:1] + dataset.doses[1:][-1:]),
    ]
    return ReadBack(
        in_turn(sentences[:1]),
        in_turn(sentences),
        tuple(examples),
        tuple(_hardly_possible(lives)),
        tuple(cells),
    )


def _of_doses(rows: Sequence[DoseRow]) -> Iterator[str]:
    if names := dict.fromkeys(row.treatment or UNNAMED for row in rows):
        yield say("A bioassay of {rows} rows: {names}.", rows=len(rows), names=listed(names))


def _dose_example(row: DoseRow) -> str:
    dose, treated, dead = (f"{value:g}" if isinstance(value, float) else "?" for value in row.numbers.values)
    dose = f"{dose} {row.unit}".strip()
    return say(
        "{name}: at a dose of {dose}, {dead} of {treated} died.",
        name=row.treatment or UNNAMED,
        dose=dose,
        dead=dead,
        treated=treated,
    )


def _as_chosen(treatment: Treatment, choices: Choices) -> Treatment:
    """Leave out those that the owner chose to leave out, and count as dead those chosen to count so."""
    endings = [ending_of(treatment, record, choices) for record in treatment.records]
    rows = {row for row, ending in enumerate(endings) if ending == "exclude"}
    if choices.faulty:
        rows |= faulty_rows(check(treatment, choices).faults)
    records = (
        replace(record, excluded=True)
        if row in rows
        else replace(record, fate="")
        if ending == "dead"
        else record
        for row, (record, ending) in enumerate(zip(treatment.records, endings, strict=True))
    )
    return replace(treatment, records=tuple(records))


def _total(cells: Cells) -> float:
    return sum(value for value in cells.values if isinstance(value, float))


def _life(treatment: Treatment, record: Record) -> _Life:
    signed = [value if isinstance(value, float) else 0.0 for value in record.days.values]
    is_followed = treatment.follows_to_death(record)
    has_emerged = not is_followed and len(signed) > 1 and signed[-2] > 0 and not record.fate
    if loss_of(treatment, record):
        end = "alive" if says_alive(record.fate) else "lost"
    elif has_emerged or record.fate == NOT_FOLLOWED or (signed[-1] and not treatment.ends_known):
        end = "unfollowed"
    else:
        end = "died"
    return _Life(treatment, record, tuple(map(abs, signed)), has_emerged or bool(signed[-1]), end)


def _treatments(treatments: Sequence[Treatment]) -> str:
    names = listed((treatment.name for treatment in treatments), 4)
    return say_counted(
        "1 treatment ({names})", "{count:,} treatments ({names})", len(treatments), names=names
    )


def _of_individuals(treatments: Sequence[Treatment], lives: Sequence[_Life]) -> Iterator[str]:
    yield say_counted(
        "1 insect in {treatments}.",
        "{count:,} insects in {treatments}.",
        len(lives),
        treatments=_treatments(treatments),
    )
    if excluded := sum(record.excluded for treatment in treatments for record in treatment.records):
        yield say_counted("1 more is left out.", "{count:,} more are left out.", excluded)
    adults = [life for life in lives if life.is_adult]
    sexes, ends = Counter(life.record.sex for life in adults), Counter(life.end for life in lives)
    if any(treatment.stages for treatment in treatments):
        yield say(
            "The stages are {stages}.",
            stages=listed(dict.fromkeys(stage for treatment in treatments for stage in treatment.stages), 12),
        )
        yield say_counted("1 became an adult.", "{count:,} became adults.", len(adults))
    elif all(treatment.design == "adults" for treatment in treatments):
        yield say("Their days count from adult emergence.")
    else:
        yield say("Their days count from birth.")
    if sexes["F"] or sexes["M"]:
        yield say("Females: {females:,}; males: {males:,}.", females=sexes["F"], males=sexes["M"])
    elif any(life.days[-1] for life in adults):
        yield say("No sex was read, so all are assumed to be female.")
    if ends.keys() != {"unfollowed"}:
        lost = ends["lost"] + ends["alive"]
        yield say(
            "Followed until death: {died:,}; lost or alive at the end: {lost:,}.",
            died=ends["died"],
            lost=lost,
        )
    if ends["unfollowed"]:
        yield say("Not followed until death: {count:,}.", count=ends["unfollowed"])
    yield from _means(adults, lives)


def _means(adults: Sequence[_Life], lives: Sequence[_Life]) -> Iterator[str]:
    if preadult := [sum(life.days[:-1]) for life in adults if any(life.days[:-1])]:
        means = [f"{stage} {fmean(days):.1f} d" for stage, days in _completed_stages(lives).items()]
        yield say("Development took {days:.1f} d on average.", days=fmean(preadult))
        if len(means) > 1:
            yield say("By stage: {means}.", means=listed(means, 8))
    if longevity := [life.days[-1] for life in adults if life.end == "died" and life.days[-1]]:
        if all(life.treatment.design == "ages" for life in adults):
            yield say("Those that died lived {days:.1f} d on average.", days=fmean(longevity))
        else:
            yield say("The adults that died lived {days:.1f} d on average.", days=fmean(longevity))
    if females := _females(adults):
        yield say(
            "A female had {number:.1f} offspring on average.",
            number=fmean(_total(life.record.eggs) for life in females),
        )
    elif any(life.treatment.has_adults for life in lives):
        yield say("No eggs or offspring were read.")
    if eaters := [life for life in lives if life.treatment.prey_keys]:
        yield say("An insect ate {number:.1f} prey on average.", number=fmean(map(_prey, eaters)))


def _completed_stages(lives: Sequence[_Life]) -> dict[str, list[float]]:
    completed: dict[str, list[float]] = {}
    for life in lives:
        for at, stage in enumerate(life.treatment.stages):
            if life.days[at] and (life.is_adult or any(life.days[at + 1 :])):
                completed.setdefault(stage, []).append(life.days[at])
    return completed


def _females(lives: Sequence[_Life]) -> list[_Life]:
    laying = (life for life in lives if "eggs" in life.treatment.counting and life.days[-1])
    return [life for life in laying if life.record.sex == "F" or not life.treatment.is_sexed]


def _prey(life: _Life) -> float:
    return sum(_total(life.record.at(key)) for key in life.treatment.counting if series_in(key) == "prey")


def _varied(lives: Sequence[_Life]) -> list[_Life]:
    """Pick a few that differ: a layer, an early death, one that was lost, and one of another treatment."""
    kinds: dict[object, _Life] = {}
    for life in lives:
        kind = (
            "lost"
            if life.end in ("lost", "alive")
            else "layer"
            if _total(life.record.eggs)
            else life.is_adult
        )
        kinds.setdefault(kind, life)
    chosen = [kinds[kind] for kind in ("layer", False, "lost", True) if kind in kinds]
    if lives and all(life.treatment is not lives[-1].treatment for life in chosen):
        chosen = [*chosen[: _MOST_EXAMPLES - 1], lives[-1]]
    return chosen if len(chosen) > 1 else list({id(life): life for life in (*chosen, *lives[-1:])}.values())


def _example(life: _Life, names_treatment: bool) -> str:
    treatment, record, days, _, end = life
    sexes = {"F": say("female"), "M": say("male")}
    adult = sexes.get(record.sex, say("adult")) if treatment.design != "ages" else say("life")
    names = (*treatment.stages, adult)
    parts = [
        in_turn(
            (
                (
                    say("{stage} {days:.5g} d", stage=name, days=spent)
                    for name, spent in zip(names, days, strict=True)
                    if spent
                )
            ),
            ", ",
        )
    ]
    if life in _females([life]):
        laid = [at for at, count in enumerate(record.eggs.values) if isinstance(count, float) and count]
        parts.append(say("{number:.6g} offspring", number=_total(record.eggs)))
        if laid:
            how = treatment.counting["eggs"]
            day = (laid[0] * how.interval - (sum(days[:-1]) if how.origin == "birth" else 0)) // 1 + 1
            first = (
                say("the first on day {day:g} of life", day=day)
                if treatment.design == "ages"
                else say("the first on adult day {day:g}", day=day)
            )
            parts[-1] = in_turn((parts[-1], first), ", ")
    if treatment.prey_keys:
        parts.append(say("{number:.6g} prey", number=_prey(life)))
    stage = next(
        (name for name, spent in zip(reversed(names), reversed(days), strict=True) if spent), names[0]
    )
    parts.append(_ending(end if life.is_adult or end != "died" else "died young", stage, sum(days), life))
    cell = record.addresses.get("id") or record.days.address(0)
    who = f"{treatment.name}, ID {record.id}" if names_treatment else f"ID {record.id}"
    return say("{name}: {facts}.", name=f"{who} ({cell})" if cell else who, facts=in_turn(parts, "; "))


def _ending(end: str, stage: str, age: float, life: _Life) -> str:
    endings = {
        "died": say("died after {age:.5g} d in all", age=age),
        "died young": say("died as {stage}, aged {age:.5g} d", stage=stage, age=age),
        "lost": say(
            "lost after {age:.5g} d ({fate})", age=age, fate=quoted_loss(life.treatment, life.record)
        ),
        "alive": say("still alive after {age:.5g} d", age=age),
        "unfollowed": say("became an adult")
        if life.is_adult and not life.days[-1]
        else say("not followed further"),
    }
    return endings[end]


def _hardly_possible(lives: Sequence[_Life]) -> Iterator[str]:
    followed = [life for life in lives if life.treatment.has_adults and life.treatment.ends_known]
    if max((sum(life.days) for life in lives), default=0) > LONGEST_LIFE:
        yield say("Some lived for more than four years. Check the dates and the unit of time.")
    elif timestep.steps_per_day(np.array([days for life in lives for days in life.days])) is None:
        yield say("The days have many decimals. If they are right, choose an age step in the settings.")
    if len(followed) >= FEWEST_TO_JUDGE:
        lost = sum(life.end in ("lost", "alive") for life in followed)
        if lost == len(followed):
            yield say("No insect died. Check what the codes mean, and which column gives the deaths.")
        elif 2 * lost > len(followed):
            yield say("More than half were lost or still alive. Check what the codes mean.")
        if not any(life.is_adult for life in followed):
            yield say("No insect became an adult. Check which column or code means the adult.")
        elif len({life.days for life in followed}) == 1:
            yield say("All have exactly the same days. Check which columns contain the days.")
    counts = [
        count for life in _females(lives) for count in life.record.eggs.values if isinstance(count, float)
    ]
    if len(counts) >= FEWEST_TO_JUDGE and max(counts) <= 1 and all(count % 1 == 0 for count in counts):
        yield say("No female laid more than one egg in a day. Check that this column contains the counts.")


def _of_groups(treatments: Sequence[Treatment]) -> Iterator[str]:
    firsts = {
        (treatment.name, record.cage): (treatment, record)
        for treatment in treatments
        for record in reversed(treatment.records)
    }
    size = sum(
        _total(Cells(record.days.values[1 : len(treatment.stages) + 3]))
        for treatment, record in firsts.values()
    )
    yield say_counted(
        "{size:,.0f} insects in 1 group, in {treatments}.",
        "{size:,.0f} insects in {count:,} groups, in {treatments}.",
        len(firsts),
        size=size,
        treatments=_treatments(treatments),
    )
    eggs = _total(
        Cells(
            tuple(
                record.days.values[len(treatment.stages) + 3]
                for treatment in treatments
                for record in treatment.records
            )
        )
    )
    yield (
        say("They laid {number:,.0f} eggs in all.", number=eggs)
        if eggs
        else say("No eggs or offspring were read.")
    )


def _group_examples(treatment: Treatment) -> Iterator[str]:
    records = [record for record in treatment.records if record.cage == treatment.records[0].cage]
    for row in dict.fromkeys((0, len(records) // 2, len(records) - 1) if records else ()):
        age, *counts = records[row].days.values
        named = (
            f"{name} {count:g}"
            for name, count in zip(treatment.day_columns[1:], counts, strict=True)
            if isinstance(count, float) and count
        )
        yield say(
            "{treatment}, at age {age} d: {counts}.",
            treatment=treatment.name,
            age=f"{age:g}" if isinstance(age, float) else age,
            counts=in_turn((named), ", ") or say("no insect is alive"),
        )
