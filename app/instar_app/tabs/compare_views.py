"""What the Compare tab can show. A view is a function of choices, a maker, and an entry in VIEWS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from instar.analysis.resampling import Progress
from instar.analysis.whole import Analysis
from instar.reporting import sides
from instar.reporting.figures import estimates
from instar.reporting.figures.curves import CHARTS, View, curve_figure
from instar.reporting.figures.description import Figure
from instar.reporting.tables import contrasts
from instar.reporting.tables.description import Table
from instar.reporting.tables.parameters import (
    PARAMETER_TABLES,
    across_treatments,
    headline,
    parameter_table,
    parameters_in,
)
from instar.reporting.text import plain
from instar.reporting.wording import SECTIONS, name_of, worded

Options = dict[str, str]


class Asked(NamedTuple):
    analysis: Analysis  # of the ticked treatments, or of the selected one alone
    first: str
    second: str
    view: View
    decimals: int | None
    progress: Progress


@dataclass(frozen=True)
class CompareView:
    label: str
    tip: str
    choices: Callable[[Analysis, str], tuple[Options, Options]]  # the second may depend on the first
    make: Callable[[Asked], Figure | Table | None]
    of_one: bool = False  # shows the selected treatment
    tests: bool = True  # follows the test that is chosen


def _parameters(analysis: Analysis, means_only: bool = False) -> Options:
    return {
        one.key: plain(name_of(one, analysis.settings, True))
        for one in parameters_in(analysis)
        if not one.maximum and (one.mean or not means_only)
    }


def _charts(analysis: Analysis) -> Options:
    return {
        key: plain(worded(chart.name, analysis.settings))
        for key, chart in CHARTS.items()
        if any(chart.needs in result.curves for result in analysis.treatments)
    }


def _tables(analysis: Analysis, _: str) -> tuple[Options, Options]:
    return {"all": "All parameters"} | {
        key: plain(worded(title, analysis.settings))
        for key, (title, sections) in PARAMETER_TABLES.items()
        if parameters_in(analysis, sections)
    }, {}


def _table(asked: Asked) -> Table | None:
    if asked.first != "all":
        return parameter_table(asked.analysis, asked.first, asked.decimals)
    parameters = [one for one in parameters_in(asked.analysis) if headline(one, asked.analysis)]
    return across_treatments(asked.analysis, "all", "All parameters", parameters, asked.decimals)


def _sections(analysis: Analysis, _: str) -> tuple[Options, Options]:
    return {
        key: plain(worded(title, analysis.settings))
        for key, title in SECTIONS.items()
        if parameters_in(analysis, [key])
    }, {}


def _curves(asked: Asked) -> Figure:
    results = {result.name: result for result in asked.analysis.treatments}
    return curve_figure(asked.first or "s_xj", results, asked.view, overlaid=asked.second == "overlaid")


def _within_choices(analysis: Analysis, first: str) -> tuple[Options, Options]:
    kinds = {
        kind: plain(worded(title, analysis.settings))
        for kind, title in estimates.STAGE_MEASURES.items()
        if f"{kind}:{analysis[0].stages[0]}" in analysis[0].parameters
    }
    return {
        "stages": "Stages",
        "sexes": "Females and males",
        "stage resamples": "Each stage's resamples",
        "individuals": "Individuals and their resampled mean",
    }, {"stage resamples": kinds, "individuals": _parameters(analysis, means_only=True)}.get(first, {})


def _within(asked: Asked) -> Figure | Table:
    result = asked.analysis[0]
    if asked.first == "stage resamples":
        return estimates.stage_resamples_figure(result, asked.second, asked.view.looks)
    if asked.first == "individuals":
        return estimates.individuals_figure(result, asked.second)
    make = contrasts.stages_table if asked.first == "stages" else contrasts.sexes_table
    return make(asked.analysis, result.name, asked.decimals)


def _side_choices(analysis: Analysis, first: str) -> tuple[Options, Options]:
    return sides.TITLES, {"table": "Table"} | (
        _parameters(analysis) if first == "method" else _charts(analysis)
    )


def _side_by_side(asked: Asked) -> Figure | Table:
    name = asked.analysis[0].name
    both = sides.both_ways(asked.analysis, asked.first, name, asked.progress)
    if asked.second == "table":
        return contrasts.side_table(asked.first, both, asked.decimals)
    return estimates.side_figure(asked.first, asked.second, both, asked.view)


VIEWS = {
    "table": CompareView("Table", "Parameters down and treatments across, with letters.", _tables, _table),
    "pairs": CompareView(
        "Pairs",
        "Each pair's difference, interval and P.",
        _sections,
        lambda asked: contrasts.pairs_table(
            asked.analysis, parameters_in(asked.analysis, [asked.first]), asked.decimals
        ),
    ),
    "estimates": CompareView(
        "Estimates",
        "One parameter with its confidence intervals.",
        lambda analysis, _: (_parameters(analysis), {}),
        lambda asked: estimates.interval_figure(asked.analysis, asked.first),
    ),
    "curves": CompareView(
        "Curves",
        "Any curve, in panels or overlaid.",
        lambda analysis, _: (_charts(analysis), {"panels": "A panel per treatment", "overlaid": "Overlaid"}),
        _curves,
        tests=False,
    ),
    "resamples": CompareView(
        "Resamples",
        "Histograms of the resamples or pseudo-values.",
        lambda analysis, _: (_parameters(analysis), {}),
        lambda asked: estimates.resamples_figure(asked.analysis.treatments, asked.first),
        tests=False,
    ),
    "within": CompareView(
        "Within", "Stages or sexes of the selected treatment.", _within_choices, _within, True
    ),
    "sides": CompareView(
        "Side by side",
        "The selected treatment analysed in two ways.",
        _side_choices,
        _side_by_side,
        True,
        tests=False,
    ),
}
