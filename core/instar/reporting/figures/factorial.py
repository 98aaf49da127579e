"""Figures that follow the treatments' factors."""

from dataclasses import replace

import numpy as np

from instar.analysis.life_table.results import Estimate
from instar.analysis.study_analysis import Analysis
from instar.problems import refusal
from instar.reporting.figures.curves import FigureOptions, can_draw, curve_figure
from instar.reporting.figures.description import Figure, Panel, Series
from instar.reporting.figures.estimates import axis_title, bars_text, definition, values_and_ends
from instar.reporting.figures.looks import nth_look
from instar.reporting.tables.factorial import level_name, require_factor, rest_name
from instar.reporting.tables.footnotes import cautions_of, explained
from instar.reporting.text import joined
from instar.reporting.wording import marks_of, name_of


def factor_figure(analysis: Analysis, key: str, factor: str = "") -> Figure:
    """A parameter against one factor, with a line for each level of the others."""
    factors, settings, parameter = analysis.factors, analysis.settings, definition(analysis.treatments, key)
    require_factor(factors, factor := factor or factors.across)
    axis, levels, series = factors.axis(factor), list(factors.by_level(factor)), []
    shown: list[Estimate] = []
    places = axis.values if axis else {level: float(index) for index, level in enumerate(levels)}
    for index, names in enumerate(factors.by_rest(factor).values()):
        own = {
            factors.level(name, factor): analysis[name][key]
            for name in names
            if analysis[name].value(key) is not None
        }
        value, low, high = values_and_ends(own.values())
        x, name = np.array([places[level] for level in own]), rest_name(factors, factor, names[0])
        marks = tuple(marks_of(one) if one.grounds else "" for one in own.values())
        look, notes = nth_look(index), marks if any(marks) else ()
        series.append(Series(name or "Estimate", x, value, look, "means", low=low, high=high, notes=notes))
        shown += own.values()
    if not shown:
        raise refusal(next(one[key].reason for one in analysis.treatments if key in one.parameters))
    unit = axis and (axis.unit or ("°C" if factor == factors.temperature else ""))
    panel = Panel(
        tuple(one for one in series if len(one.x)),
        axis_title(parameter, settings),
        f"{factor} ({unit})" if unit and unit not in factor else factor,
        categories=() if axis else tuple(levels),
        from_zero=False,
    )
    doubts = cautions_of(shown)
    grounds = [text for text in doubts if text in {one.grounds for one in shown}]
    said = [f" {text}" for text in explained(grounds)] + [
        f" A caution on some of the values: {text[0].lower() + text[1:] if text[1].islower() else text}"
        for text in doubts
        if text not in grounds
    ]
    caption = joined(name_of(parameter, settings, True), f", against {factor}", bars_text(analysis), *said)
    return Figure(f"{key} against {factor}", caption, (panel,), cautions=doubts)


def grid_figure(analysis: Analysis, key: str, view: FigureOptions, across: str = "") -> Figure:
    """A curve, with a column of panels for each level of one factor, and a row for each of the others'."""
    factors = analysis.factors
    require_factor(factors, across := across or factors.across)
    columns, lines = factors.by_level(across), factors.by_rest(across)
    results = {name: analysis[name] for own in lines.values() for name in own}
    plain = curve_figure(key, results, view, named=False)
    drawn = dict(zip((name for name in results if can_draw(key, results[name])), plain.panels, strict=True))
    lines = {rest: names for rest, names in lines.items() if not drawn.keys().isdisjoint(names)}
    columns = {level: names for level, names in columns.items() if not drawn.keys().isdisjoint(names)}
    panels = []
    for names in lines.values():
        own = {factors.level(name, across): drawn[name] for name in names if name in drawn}
        for level in columns:
            title = ", ".join(
                filter(None, (rest_name(factors, across, names[0]), level_name(factors, across, level)))
            )
            panels.append(
                replace(own.get(level) or replace(next(iter(own.values())), series=()), title=title)
            )
    caption = joined(plain.caption, f" Each column is one level of {across}.")
    rows = tuple(rest_name(factors, across, names[0]) for names in lines.values())
    grid = rows, tuple(level_name(factors, across, level) for level in columns)
    return Figure(f"{key}, by factor", caption, tuple(panels), cautions=plain.cautions, grid=grid)
