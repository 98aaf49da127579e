"""Plain listings: checks, problems, curves, resamples and projections."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict

import numpy as np

from instar.analysis.life_table.identities import identities
from instar.analysis.life_table.results import Result
from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.resampling import Progress
from instar.messages import in_turn, say, say_in_english
from instar.projection.forecast import Projection
from instar.projection.scenario import Control, Scenario
from instar.reporting.tables.description import ReportTable, Row
from instar.reporting.text import plain, rich
from instar.reporting.wording import percent
from instar.writing.cells import Datum

_UNITS = {
    "e_xj": "d",
    "f_xj": "eggs/step",
    "m_x": "eggs/step",
    "l_x_m_x": "eggs/step",
    "E_x": "eggs/step",
    "H_x": "eggs/step",
    "c_xj": "{}/step",
    "k_x": "{}/step",
    "k_x_sd": "{}/step",
    "q_x": "{}/step",
    "C_x": "{}",
    "R_x": "eggs",
}


def checks_table(analysis: Analysis) -> ReportTable:
    rows: list[Row] = []
    data: list[tuple[Datum, ...]] = [("Treatment", "Identity", "Left", "Right", "Holds")]
    for result in analysis.treatments:
        checks = identities(result)
        rows += [Row((result.name,))] if checks else []
        for check in checks:
            verdict = "holds" if check.holds else "FAILS"
            shown = say("passed") if check.holds else say("FAILED")
            rows.append(Row((rich(check.statement), f"{check.left:.8g}", f"{check.right:.8g}", shown)))
            data.append((result.name, plain(rich(check.statement)), check.left, check.right, verdict))
    has_censored = any(result.model.records.lost.any() for result in analysis.treatments)
    return ReportTable(
        "checks",
        say("Equations that must be true of every cohort."),
        (say("Equation"), say("Left side"), say("Right side"), say("Result")),
        tuple(rows),
        tuple(data),
        footnote=say(
            "Where individuals were censored, the shares are estimates and differ from plain counts."
        )
        if has_censored
        else "",
    )


def _finite(value: float) -> Datum:
    return value if value == value else None


def curve_rows(result: Result) -> list[list[Datum]]:
    """Every curve by age. A rate of a stage that nobody was in is left empty."""
    columns = {"Adult age (d)" if result.cohort.design.is_of_adults_alone else "Age (d)": result.ages}
    for name, values in result.curves.items():
        unit = (
            _UNITS.get(name, "")
            .replace("/step", "/d" if result.step == 1 else f" per {result.step:.4g} d")
            .replace("{}", result.settings.unit)
        )
        unit = f" ({unit})" if unit else ""
        if values.ndim == 1:
            columns[name + unit] = values
            continue
        values = values if name in ("s_xj", "a_xj") else np.where(result.curves["s_xj"] > 0, values, np.nan)
        columns |= {
            f"{name} {stage}{unit}": values[:, index]
            for index, stage in enumerate(result.stages)
            if name != "f_xj" or stage == "Female"
        }
    return [
        list(columns),
        *(list(map(_finite, row)) for row in np.column_stack(list(columns.values())).tolist()),
    ]


def resample_rows(result: Result, progress: Progress | None = None) -> Iterator[list[Datum]]:
    keys = [
        key
        for key in result.resamples
        if not result.definitions[key].sex or result.definitions[key].kind == "longevity"
    ]
    yield list(keys)
    total = len(result.resamples[keys[0]])
    for first in range(0, total, 5_000):
        if progress:
            progress(first / total)
        yield from (
            list(map(_finite, row))
            for row in np.column_stack(
                [result.resamples[key][first : first + 5_000] for key in keys]
            ).tolist()
        )


def projection_rows(projection: Projection, unit: str) -> list[list[Datum]]:
    columns = {"Day": projection.day} | {f"n {stage}": size for stage, size in projection.stages.items()}
    names = {
        "total": "Total",
        "weighted": "Weighted size",
        "p": f"p(t) ({unit}/d)",
        "consumed": f"Cumulative ({unit})",
    }
    for key, name in names.items():
        if getattr(projection, key) is not None and (key != "weighted" or projection.scenario.weights):
            columns[name] = getattr(projection, key)
            columns |= dict(
                zip((f"{name}, low", f"{name}, high"), projection.band.get(key, ()), strict=False)
            )
    return [
        list(columns),
        *(list(map(_finite, row)) for row in np.column_stack(list(columns.values())).tolist()),
    ]


def mortality_text(mortality: Iterable[tuple[str, float]]) -> str:
    shares = (say("{share} of {stage}", share=percent(share), stage=stage) for stage, share in mortality)
    return in_turn(shares, ", ")


def _killing(control: Control) -> str:
    wording = "{killed} daily for {days} days" if control.duration > 1 else "{killed}"
    return say_in_english(wording, killed=mortality_text(control.mortality) or "none", days=control.duration)


def _parts_of(scenario: Scenario) -> Iterator[str]:
    for release in scenario.releases:
        yield say_in_english(
            "{number:g} individuals ({stage}, {age:g} d old) released on day {day:g}", **asdict(release)
        )
    for stage, number in scenario.field_count:
        if number:
            yield say_in_english("{number:g} {stage} counted on day 0", number=number, stage=stage)
    if scenario.stable_start:
        yield say_in_english("{number:g} in the stable distribution on day 0", number=scenario.stable_start)
    for control in scenario.controls:
        yield say_in_english("a spray on day {day} killing {some}", day=control.day, some=_killing(control))
    if scenario.weights:
        weights = ", ".join(f"{stage} {weight:g}" for stage, weight in scenario.weights)
        yield say_in_english("stage weights {weights}", weights=weights)
    if scenario.response:
        yield say_in_english(
            "at each crossing of the threshold, a spray killing {some}", some=_killing(scenario.response)
        )


def scenario_start(scenario: Scenario) -> str:
    return in_turn(_parts_of(scenario), "; ") or "nothing released"


def scenario_text(projection: Projection) -> str:
    start = say_in_english(
        "{name} ({treatment}, {days} days): {start}.",
        name=projection.scenario.name,
        treatment=projection.treatment,
        days=projection.scenario.days,
        start=scenario_start(projection.scenario),
    )
    return in_turn((start, outcome_text(projection), projection.caution))


def outcome_text(projection: Projection) -> str:
    if projection.scenario.threshold is None:
        return ""
    threshold, day = projection.scenario.threshold, projection.first_crossed
    if day is None:
        return say("The threshold of {threshold:g} is never reached.", threshold=threshold)
    days = [str(control.day) for control in projection.responses]
    reached = say(
        "The threshold of {threshold:g} is first reached on day {day}.", threshold=threshold, day=day
    )
    sprays = say("Sprays needed: {count} (day {days}).", count=len(days), days=", ".join(days))
    return in_turn((reached, sprays if days else ""))
