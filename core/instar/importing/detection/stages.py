"""Tell the columns that are stages from the totals, running sums and measurements beside them."""

import itertools
import re

from instar.importing import words
from instar.importing.blocks import Column
from instar.importing.detection.body import Body
from instar.importing.detection.headers import Heading
from instar.importing.grid import text_of
from instar.importing.labels import adult_lifespan, day_in, is_day, meaning_of, stage_name
from instar.importing.meanings import EGG_RANK, YOUNG_RANK, counted_in, days_per_unit, stage_of


def stage_columns(headings: list[Heading], body: Body, roles: set[str]) -> tuple[list[Column], str]:
    """The immature stages, then the adult's columns; and a doubt, if one remains."""
    headings = _numbered_instars(
        [one for one in headings if one.cell is not None and body.is_numbers(one.index) and not _aside(one)]
    )
    adults = [one for one in headings if one.meaning == "adult" or adult_lifespan(one.label)][:1]
    by_sex = list(
        {
            one.meaning: one
            for one in reversed(headings)
            if one.meaning in ("female", "male") and one is not headings[0]
        }.values()
    )
    adults = adults or by_sex[::-1] or [one for one in headings if one.meaning == "longevity"][:1]
    known = list(
        {words.key(one.label): one for one in reversed(headings) if one.meaning == "stage"}.values()
    )[::-1]
    known = [one for one in known if not _is_egg_count(one, known, adults)]
    own = (
        _own_names(headings, known, adults, body)
        if known or (adults and ("id" in roles or "sex" in roles))
        else []
    )
    stages = sorted(known + own, key=lambda one: one.index)
    for heading in list(stages):
        if _is_total(heading, stages, adults, body):
            stages.remove(heading)
    spans = [one for one in headings if one.meaning == "preadult"]
    for heading in list(spans):
        if (
            body.is_less_than_sum(
                heading.index, [one.index for one in stages if one.index < heading.index][-2:]
            )
            and len(stages) > 1
        ):
            # Too short to be a total: a last instar under that name.
            stages.append(spans.pop(spans.index(heading)))
    doubt = ""
    if spans and all((stage := stage_of(one.label)) and stage.rank == EGG_RANK for one in stages):
        if stages:
            doubt = f"'{spans[0].label}' may or may not include the days of '{stages[0].label}'."
        stages.append(spans[0])
    if not stages or (len(stages) < 2 and not adults):
        return [], ""
    names = _names(stages)
    units = [
        unit for one in (*stages, *adults) for unit in (one.label, one.caption) if days_per_unit(unit) != 1
    ]

    def scale(one: Heading) -> float:
        return days_per_unit(one.label if words.mentions(one.label, words.TIME) or not units else one.caption)

    columns = [Column(one.index, "stage", name, scale(one)) for name, one in zip(names, stages, strict=True)]
    births = [Column(one.index, "birth", one.label) for one in headings if one.meaning == "birth"]
    return [*columns, *(Column(one.index, "adult", one.label, scale(one)) for one in adults), *births], doubt


def _aside(heading: Heading) -> bool:
    """Under a caption such as 'Prey eaten' or 'Cumulative', a stage's name heads something else."""
    meaning = meaning_of(heading.caption)
    return (
        meaning in ("total", "measure") and not words.mentions(heading.caption, frozenset(("life", "vida")))
    ) or counted_in(heading.caption) == "prey"


def _numbered_instars(headings: list[Heading]) -> list[Heading]:
    """Bare numbers under 'Instar', or between the egg and the adult, are instars and not days."""
    ends = [one.index for one in headings if one.meaning in ("adult", "stage", "longevity")]
    named = []
    for one in headings:
        number = day_in(one.cell)
        if (
            number is not None
            and (stage := stage_of(f"{one.caption} {one.label}"))
            and stage.rank == YOUNG_RANK
        ):
            named.append(Heading(one.index, f"{stage_name(one.caption)} {one.label}", one.caption))
        elif (
            number is not None
            and ends
            and ends[0] < one.index < ends[-1]
            and isinstance(one.cell, float)
            and not counted_in(one.caption)
            and sum(is_day(other.cell) for other in headings if other.index < ends[-1]) < 10
            and not any(other.meaning == "adult" and other.index < one.index for other in headings)
        ):
            named.append(Heading(one.index, f"Instar {one.label}"))
        elif not is_day(one.cell):
            named.append(one)
    return named


def _is_egg_count(heading: Heading, known: list[Heading], adults: list[Heading]) -> bool:
    """'Eggs' after the other stages is what was laid. 'Egg' is always the stage, unless it comes twice."""
    eggs = [one for one in known if (stage := stage_of(one.label)) and stage.rank == EGG_RANK]
    if heading not in eggs or heading is known[0]:
        return False
    after_adult = bool(adults) and heading.index > adults[0].index > known[0].index
    return heading is not eggs[0] or (after_adult and words.tokens(heading.label)[0] not in ("egg", "e"))


def _own_names(
    headings: list[Heading], known: list[Heading], adults: list[Heading], body: Body
) -> list[Heading]:
    """Columns under the user's own words count as stages only among the others, and before the adult."""
    starts = [one.index for one in known if (stage := stage_of(one.label)) and stage.rank == EGG_RANK]
    start = starts[0] if starts else -1
    if adults:
        end = adults[0].index
    else:
        end = known[-1].index + 1
        while any(one.index == end and one.meaning == "" for one in headings):
            end += 1
    own = [
        one
        for one in headings
        if one.meaning == "" and start < one.index < end and not adult_lifespan(one.label)
    ]
    return [
        one
        for one in own
        if one is not headings[0] or body.repeats(one.index) or not _counts_up(body.numbers(one.index))
    ]


def _counts_up(numbers: list[float | None]) -> bool:
    return len(numbers) > 3 and all(a is not None and b == a + 1 for a, b in itertools.pairwise(numbers))


def _is_total(heading: Heading, stages: list[Heading], adults: list[Heading], body: Body) -> bool:
    stage, others = stage_of(heading.label), [one for one in stages if one is not heading]
    if stage:
        instars = [one for one in others if (other := stage_of(one.label)) and other.number]
        families = {other.family for one in instars if (other := stage_of(one.label))}
        if not stage.family or stage.number or len(instars) < 2:
            return False
        return stage.family in families or body.is_sum(heading.index, [one.index for one in instars])
    if len(set(filter(None, body.numbers(heading.index)))) < 2:
        return False  # a constant can equal a sum by chance
    before = [one.index for one in (*others, *adults) if one.index < heading.index]
    after = [one.index for one in (*others, *adults) if one.index > heading.index]
    runs = [before[first:] for first in range(len(before) - 1)] + [
        after[:end] for end in range(2, len(after) + 1)
    ]
    return any(body.is_sum(heading.index, run) for run in runs)


def _names(stages: list[Heading]) -> list[str]:
    names = [stage_name(one.label) for one in stages]
    return [
        name if names.index(name) == index else f"{name} ({index + 1})" for index, name in enumerate(names)
    ]


def date_columns(headings: list[Heading], body: Body) -> list[Column]:
    """The columns of a life history kept as dates, or as day numbers that end in a death; else none."""
    headings = [one for one in headings if one.cell is not None and not is_day(one.cell)]
    dated = [
        one
        for one in headings
        if body.is_dates(one.index)
        or (not body.cells(one.index) and one.meaning in ("stage", "adult", "death"))
    ]
    if sum(bool(body.cells(one.index)) for one in dated) < 2 or not any(
        one.meaning == "stage" or words.mentions(one.label, words.HATCHED) for one in dated
    ):
        dated = [
            one
            for one in headings
            if one.meaning in ("stage", "adult", "death") and body.is_numbers(one.index)
        ]
        if not _are_serial_dates(dated, body) and (
            len(dated) < 3
            or dated[-1].meaning != "death"
            or not body.rises([one.index for one in dated])
            or (0 not in body.numbers(dated[0].index) and len(set(body.numbers(dated[0].index))) > 1)
            or body.is_sum(dated[-1].index, [one.index for one in dated[:-1]])
        ):
            return []
    ends = [one for one in dated if one.meaning == "death"][:1]
    adults = [one for one in dated if one.meaning in ("adult", "female")][:1]
    limit = min((one.index for one in adults + ends), default=dated[-1].index + 1)
    backwards = not any(one.meaning == "stage" and one.index < limit for one in dated)
    stages = [
        one
        for one in dated
        if (one.index < limit or (backwards and one.meaning == "stage")) and one not in ends + adults
    ]
    names = [_event_name(one, following) for one, following in zip(stages, [*stages[1:], None], strict=False)]
    columns = [Column(one.index, "stage", name) for name, one in zip(names, stages, strict=True)]
    if not columns:
        return []
    return [
        *columns,
        *(Column(one.index, "adult", one.label) for one in adults),
        *(Column(one.index, "death", one.label) for one in ends),
    ]


def _are_serial_dates(headings: list[Heading], body: Body) -> bool:
    """Dates that lost their format are days since 1900."""
    numbers = [number for one in headings for number in body.numbers(one.index) if number]
    return len(headings) > 1 and bool(numbers) and min(numbers) > 20_000


def _event_name(heading: Heading, following: Heading | None) -> str:
    """The stage that an event starts: 'Hatched' starts the larva."""
    name = re.sub(
        r"(?i)^(date|fecha|data)( of| de| da| do)? +| +(began|begins|start|started|on)$",
        "",
        stage_name(text_of(heading.cell)),
    )
    after = stage_of(following.label) if following else None
    if words.mentions(name, words.HATCHED):
        if following and after and after.number == 2 and "2nd" not in following.label:
            return stage_name(following.label).replace("2", "1")
        return "First instar" if after and after.rank == YOUNG_RANK else "Larva"
    if words.mentions(name, words.OFFSPRING) or heading.meaning in ("birth", "time"):
        return "Egg" if not after or after.rank != EGG_RANK else name
    return "Pupa" if words.key(name) in ("pupation", "pupated") else name
