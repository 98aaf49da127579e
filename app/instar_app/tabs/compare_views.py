"""What the Compare tab can show. A view is a function of choices, a maker, and an entry in VIEWS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.resampling import Progress
from instar.reporting import side_by_side
from instar.reporting.figures import estimates
from instar.reporting.figures.curves import CHARTS, FigureOptions, curve_figure
from instar.reporting.figures.derived import kinds_figure, ratios_figure, thermal_figure
from instar.reporting.figures.description import Figure
from instar.reporting.figures.factorial import factor_figure, grid_figure
from instar.reporting.tables import contrasts, derived
from instar.reporting.tables.description import ReportTable
from instar.reporting.tables.factorial import two_way_table
from instar.reporting.tables.parameters import (
    PARAMETER_TABLES,
    across_treatments,
    headline,
    parameter_table,
    parameters_in,
)
from instar.reporting.wording import SECTIONS, in_a_list, name_of, worded

Options = dict[str, str]
_TABLE_OR_FIGURE = {"table": "ReportTable", "figure": "Figure"}


class Asked(NamedTuple):
    analysis: Analysis  # of the ticked treatments, or of the selected one alone
    first: str
    second: str
    factor: str
    down: bool  # treatments as the rows of a table
    view: FigureOptions
    decimals: int | None
    progress: Progress


@dataclass(frozen=True)
class CompareView:
    label: str
    tip: str
    choices: Callable[[Analysis, str], tuple[Options, Options]]  # the second may depend on the first
    make: Callable[[Asked], Figure | ReportTable | None]
    of_one: bool = False  # shows the selected treatment
    tests: bool = True  # follows the test that is chosen
    fits: Callable[[Analysis], object] = lambda _: True  # whether these ticked treatments call for it
    controls: tuple[str, ...] = ()  # of the tab's own, those that it needs


def _several(analysis: Analysis) -> bool:
    return len(analysis.treatments) > 1


def _parameters(analysis: Analysis, means_only: bool = False) -> Options:
    return {
        one.key: in_a_list(name_of(one, analysis.settings, True))
        for one in parameters_in(analysis)
        if not one.maximum and (one.mean or not means_only)
    }


def _charts(analysis: Analysis) -> Options:
    return {
        key: in_a_list(worded(chart.name, analysis.settings))
        for key, chart in CHARTS.items()
        if any(chart.needs in result.curves for result in analysis.treatments)
    }


def _tables(analysis: Analysis, _: str) -> tuple[Options, Options]:
    return {"all": "All parameters"} | {
        key: in_a_list(worded(title, analysis.settings))
        for key, (title, sections) in PARAMETER_TABLES.items()
        if parameters_in(analysis, sections)
    }, {}


def _table(asked: Asked) -> ReportTable | None:
    if asked.first != "all":
        return parameter_table(asked.analysis, asked.first, asked.decimals, down=asked.down)
    parameters = [one for one in parameters_in(asked.analysis) if headline(one, asked.analysis)]
    return across_treatments(asked.analysis, "all", "All parameters", parameters, asked.decimals, asked.down)


def _sections(analysis: Analysis, _: str) -> tuple[Options, Options]:
    return {
        key: in_a_list(worded(title, analysis.settings))
        for key, title in SECTIONS.items()
        if parameters_in(analysis, [key])
    }, {}


def _curves(asked: Asked) -> Figure:
    results = {result.name: result for result in asked.analysis.treatments}
    if asked.second == "grid":
        return grid_figure(asked.analysis, asked.first or "s_xj", asked.view, asked.factor)
    return curve_figure(asked.first or "s_xj", results, asked.view, overlaid=asked.second == "overlaid")


def _curve_choices(analysis: Analysis, _: str) -> tuple[Options, Options]:
    grid = {"grid": "Panels by factor"} if analysis.factors.are_crossed else {}
    return _charts(analysis), grid | {"panels": "A panel per treatment", "overlaid": "Overlaid"}


def _by_factor(asked: Asked) -> Figure | ReportTable:
    if asked.second == "figure":
        return factor_figure(asked.analysis, asked.first, asked.factor)
    parameter = estimates.definition(asked.analysis.treatments, asked.first)
    return two_way_table(asked.analysis, parameter, asked.factor, asked.decimals)


def _factor_choices(analysis: Analysis, _: str) -> tuple[Options, Options]:
    table = {"table": "Two-way table"} if len(analysis.factors.varied) > 1 else {}
    return _parameters(analysis), table | {"figure": "Figure"}


def _ratio_choices(analysis: Analysis, first: str) -> tuple[Options, Options]:
    return _TABLE_OR_FIGURE, _parameters(analysis) if first == "figure" else _sections(analysis, "")[0]


def _ratios(asked: Asked) -> Figure | ReportTable:
    if asked.first == "figure":
        return ratios_figure(asked.analysis, asked.second)
    parameters = [
        one for one in parameters_in(asked.analysis, [asked.second]) if not (one.maximum or one.sex)
    ]
    return derived.ratios_table(asked.analysis, parameters, asked.decimals)


def _thermal(asked: Asked) -> Figure | ReportTable:
    if asked.first == "figure":
        return thermal_figure(asked.analysis)
    return derived.thermal_table(asked.analysis, asked.decimals)


def _kinds(asked: Asked) -> Figure | ReportTable:
    by_kind = asked.analysis.by_kind(asked.progress)
    if asked.first == "figure":
        return kinds_figure(by_kind, [result.name for result in asked.analysis.treatments])
    return derived.kinds_table(by_kind, asked.decimals)


def _within_choices(analysis: Analysis, first: str) -> tuple[Options, Options]:
    kinds = {
        kind: in_a_list(worded(title, analysis.settings))
        for kind, title in estimates.STAGE_MEASURES.items()
        if f"{kind}:{analysis[0].stages[0]}" in analysis[0].parameters
    }
    return {
        "stages": "Stages",
        "sexes": "Females and males",
        "stage resamples": "Each stage's resamples",
        "individuals": "Individuals and their resampled mean",
    }, {"stage resamples": kinds, "individuals": _parameters(analysis, means_only=True)}.get(first, {})


def _within(asked: Asked) -> Figure | ReportTable:
    result = asked.analysis[0]
    if asked.first == "stage resamples":
        return estimates.stage_resamples_figure(result, asked.second, asked.view.looks)
    if asked.first == "individuals":
        return estimates.individuals_figure(result, asked.second)
    make = contrasts.stages_table if asked.first == "stages" else contrasts.sexes_table
    return make(asked.analysis, result.name, asked.decimals)


def _side_choices(analysis: Analysis, first: str) -> tuple[Options, Options]:
    return side_by_side.TITLES, {"table": "ReportTable"} | (
        _parameters(analysis) if first == "method" else _charts(analysis)
    )


def _side_by_side(asked: Asked) -> Figure | ReportTable:
    name = asked.analysis[0].name
    both = side_by_side.both_ways(asked.analysis, asked.first, name, asked.progress)
    if asked.second == "table":
        return contrasts.side_table(asked.first, both, asked.decimals)
    return estimates.side_figure(asked.first, asked.second, both, asked.view)


VIEWS = {
    "table": CompareView(
        "Table", "The parameters of every treatment, with letters.", _tables, _table, controls=("by", "table")
    ),
    "pairs": CompareView(
        "Pairs",
        "Each pair's difference, interval and P.",
        _sections,
        lambda asked: contrasts.pairs_table(
            asked.analysis, parameters_in(asked.analysis, [asked.first]), asked.decimals
        ),
        fits=_several,
        controls=("by",),
    ),
    "estimates": CompareView(
        "Estimates",
        "One parameter with its confidence intervals.",
        lambda analysis, _: (_parameters(analysis), {}),
        lambda asked: estimates.interval_figure(asked.analysis, asked.first),
        fits=_several,
        controls=("by",),
    ),
    "factors": CompareView(
        "Factors",
        "One parameter by two factors, or against one.",
        _factor_choices,
        _by_factor,
        fits=lambda analysis: analysis.factors.varied,
        controls=("factor",),
    ),
    "ratios": CompareView(
        "Control",
        "Each treatment's ratio to a control.",
        _ratio_choices,
        _ratios,
        tests=False,
        fits=_several,
        controls=("control",),
    ),
    "thermal": CompareView(
        "Temperature",
        "Each stage's lower threshold and thermal constant.",
        lambda *_: (_TABLE_OR_FIGURE, {}),
        _thermal,
        tests=False,
        fits=lambda analysis: analysis.factors.temperature in analysis.factors.varied,
        controls=("temperatures",),
    ),
    "kinds": CompareView(
        "Kinds",
        "Each kind of consumption, and their sum.",
        lambda *_: (_TABLE_OR_FIGURE, {}),
        _kinds,
        fits=lambda analysis: len(analysis.kinds) > 1,
        controls=("by",),
    ),
    "curves": CompareView(
        "Curves",
        "Any curve, in panels or overlaid.",
        _curve_choices,
        _curves,
        tests=False,
        fits=_several,
        controls=("factor",),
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
