"""Figures of ratios to a control, thermal lines, kinds of consumption, and mass rearing."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np

from instar.analysis.study.thermal_line import ThermalLine
from instar.analysis.study_analysis import Analysis
from instar.problems import refusal
from instar.projection.rearing import Rearing
from instar.reporting.figures.curves import AGE, claim_of_curve, named_or_counted, with_grounds, with_its_ages
from instar.reporting.figures.description import INK, Figure, Look, Mark, Panel, Series
from instar.reporting.figures.estimates import bars_text, definition, values_and_ends
from instar.reporting.figures.looks import BLUE, nth_look
from instar.reporting.tables.derived import kind_name
from instar.reporting.tables.footnotes import cautions_of, explained
from instar.reporting.tables.rearing import QUANTITIES, harvest_text
from instar.reporting.text import joined, rich
from instar.reporting.wording import marks_of, name_of, worded
from instar.settings import Settings

_REARING_PANELS = {
    "harvest_rate": "*h*",
    "newborns": "Newborns/d",
    "total": "Individuals",
    "prey": "{unit}/d",
    "cost": "Cost",
}


def ratios_figure(analysis: Analysis, key: str) -> Figure:
    parameter, settings = definition(analysis.treatments, key), analysis.settings
    ratios = {name: one for name, one in analysis.ratios(key).items() if name != settings.relative_to}
    shown = {name: one for name, one in ratios.items() if one.value is not None}
    if not shown:
        raise refusal(next((one.reason for one in ratios.values()), "There is no other treatment."))
    value, low, high = values_and_ends(shown.values())
    marks, doubts = tuple(marks_of(one) for one in shown.values()), cautions_of(shown.values())
    x = np.arange(len(shown), dtype=float)
    points = Series(
        "Ratio", x, value, Look(BLUE, "circle"), "points", False, low, high, in_legend=False, notes=marks
    )
    title = "Relative fitness" if key == "R0" else "Ratio to the control"
    caption = joined(
        name_of(parameter, settings, True),
        f", relative to {settings.relative_to} (dashed line)",
        bars_text(analysis),
        *(f" {text}" for text in explained(doubts)),
    )
    panel = Panel(
        (points,), title, "", categories=tuple(shown), from_zero=False, marks=(Mark("threshold", 1),)
    )
    return Figure(f"ratios of {key}", caption, (panel,), cautions=doubts)


def _thermal_series(line: ThermalLine, look: Look) -> list[Series]:
    name, series = line.group or "Mean rate", []
    for used in (True, False):
        if points := [(degrees, one) for degrees, one in line.points if (degrees in line.used) == used]:
            days, low, high = values_and_ends(one for _, one in points)
            x, own = np.array([degrees for degrees, _ in points]), look._replace(hollow=not used)
            quickest = 1 / np.where(low > 0, low, np.nan)
            label = name if used else f"{name}, not used"
            series.append(
                Series(label, x, 1 / days, own, "points", False, 1 / high, quickest, in_legend=used)
            )
    if line.threshold.value is not None and line.constant.value:
        x = np.array([line.threshold.value, max(line.used)])
        y = (x - line.threshold.value) / line.constant.value
        series.append(Series(f"{name}, fitted line", x, y, look._replace(marker=""), in_legend=False))
    return series


def thermal_figure(analysis: Analysis) -> Figure:
    lines = analysis.thermal
    groups, stages = (
        list(dict.fromkeys(getattr(line, name) for line in lines)) for name in ("group", "stage")
    )
    panels = []
    for stage, own in groupby(
        sorted(lines, key=lambda line: stages.index(line.stage)), lambda line: line.stage
    ):
        series = (one for line in own for one in _thermal_series(line, nth_look(groups.index(line.group))))
        panels.append(Panel(tuple(series), rich("Rate (d^{−1})"), "Temperature (°C)", stage))
    left_out = any(len(line.used) < len(line.points) for line in lines)
    caption = rich(
        "Rate of development, 1/*D*, against temperature. Each fitted line meets the axis at its "
        "threshold{bars}{hollow}",
        bars=bars_text(analysis),
        hollow=" Hollow points were left out of the fit." if left_out else "",
    )
    claims = (duration.claim for line in lines for _, duration in line.points)
    return with_grounds(Figure("thermal", caption, tuple(panels), shared_axes=False), claims)


def kinds_figure(by_kind: Mapping[str, Analysis], names: list[str]) -> Figure:
    whole, panels = by_kind[""], []
    names = [name for name in names if "q_x" in whole[name].curves]
    for name in names:
        series = tuple(
            Series(
                kind_name(kind, whole),
                result.ages,
                result.curves["q_x"] / result.step,
                nth_look(index) if kind else Look(INK),
            )
            for index, (kind, analysis) in enumerate(by_kind.items())
            if (result := analysis[name]).has_curve("q_x")
        )
        panel = Panel(
            series,
            worded("Net rate, *q*_{*x*} ({unit}/d)", whole.settings),
            AGE,
            name if len(names) > 1 else "",
        )
        panels.append(with_its_ages(panel, whole[name]))
    if not panels:
        raise refusal("These treatments have no consumption by age.")
    caption = "Age-specific net rate (*q*_{*x*}) of each kind of consumption, and their sum: {names}."
    figure = Figure(
        "kinds",
        rich(caption, names=named_or_counted(names)),
        tuple(panels),
        subject="" if names[1:] else names[0],
    )
    return with_grounds(figure, (claim_of_curve("q_x", whole[name]) for name in names))


def rearing_figure(rearing: Rearing, settings: Settings) -> Figure:
    rate, ages = rearing.by_age["harvest_rate"], rearing.discard_ages
    if np.isnan(rate).all():
        raise refusal(rearing.values["harvest_rate"].reason, treatment=rearing.treatment)
    # Where almost nothing can be spared the colony is huge, and would flatten the rest of each curve.
    shown = (rate >= np.nanmax(rate) / 2) | (ages >= (rearing.cheapest_discard_age or np.inf))
    chosen = (rearing.harvest.discard_age, rearing.cheapest_discard_age)
    shown |= (ages >= (chosen[0] or np.inf)) & ~np.isnan(rate)
    panels = []
    for key, title in _REARING_PANELS.items():
        if key in rearing.by_age and rearing.values[key].value is not None:
            name, age = worded(QUANTITIES[key][0], settings), chosen[key == "cost"]
            curve = Series(name, ages[shown], rearing.by_age[key][shown], Look(BLUE), in_legend=False)
            marks = () if age is None or age > ages[-1] else (Mark("age", age),)
            panels.append(
                Panel((curve,), worded(title, settings), "Discard age (d from birth)", name, marks=marks)
            )
    wanted = harvest_text(rearing.harvest, discard=False)
    notes = [f"Mass rearing of {rearing.treatment}, by the age after which adults are discarded: {wanted}."]
    notes += ["Dotted lines mark the chosen age."] if chosen[0] is not None and chosen[0] <= ages[-1] else []
    notes += ["The dotted line among the costs marks the cheapest."] if chosen[1] is not None else []
    return Figure("rearing", " ".join(notes), tuple(panels), subject=rearing.treatment)
