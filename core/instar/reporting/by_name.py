"""Tables and figures by the names that scripts ask for."""

from collections.abc import Sequence
from typing import cast

from instar.analysis.study_analysis import Analysis
from instar.messages import say
from instar.options.display import DisplayOptions
from instar.options.export import SIDES
from instar.problems import listed, refusal
from instar.projection.forecast import Projection
from instar.projection.rearing import Rearing
from instar.reporting.contents import Contents, Item, Made
from instar.reporting.figures import estimates
from instar.reporting.figures.curves import CHARTS, curve_figure
from instar.reporting.figures.description import Figure
from instar.reporting.figures.factor_grid import grid_figure
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.study_analyses.entry import ExportRequest
from instar.reporting.study_analyses.ratios import ratios_figure
from instar.reporting.study_analyses.thermal_line import thermal_table
from instar.reporting.study_analyses.two_way import factor_figure, two_way_table
from instar.reporting.tables.description import ReportTable


def table_named(analysis: Analysis, name: str, across: str, rearings: Sequence[Rearing]) -> ReportTable:
    found = None
    if name.startswith("two-way "):
        parameter = estimates.definition(analysis.treatments, name.partition(" ")[2])
        found = two_way_table(analysis, parameter, across)
    elif name == "thermal":
        found = thermal_table(analysis)
    contents = Contents(analysis, sides=_sides_in(name), rearings=tuple(rearings))
    return found or _among(list(contents.tables()), name, "table", analysis)


def figure_named(
    analysis: Analysis,
    name: str,
    across: str,
    shows: DisplayOptions,
    projections: Sequence[Projection],
    rearings: Sequence[Rearing],
) -> Figure:
    contents = Contents(analysis, tuple(projections), _sides_in(name), shows=shows, rearings=tuple(rearings))
    what, _, key = name.partition(" of ")
    parameter, _, treatment = key.partition(", ")
    if what == "estimates":
        return estimates.interval_figure(analysis, key)
    if what == "ratios":
        return ratios_figure(analysis, key)
    if (against := name.partition(" against "))[1]:
        return factor_figure(analysis, against[0], against[2])
    if name.endswith(", by factor") and (key := name.removesuffix(", by factor")) in CHARTS:
        return grid_figure(analysis, key, contents.view, across)
    if what == "resamples":
        return estimates.resamples_figure(analysis.treatments, key)
    if what == "individuals":
        return estimates.individuals_figure(analysis[treatment or 0], parameter)
    if what == "stage resamples":
        return estimates.stage_resamples_figure(analysis[treatment or 0], parameter, contents.view.looks)
    if name.endswith(", overlaid") and (key := name.removesuffix(", overlaid")) in CHARTS:
        results = {result.name: result for result in analysis.treatments}
        return curve_figure(key, results, contents.view, overlaid=True)
    return _among(list(contents.figures()), name, "figure", analysis)


def _sides_in(name: str) -> tuple[str, ...]:
    return tuple(side for side in SIDES if f"by {side}" in name)


def _among(items: Sequence[Item[Made]], name: str, what: str, analysis: Analysis) -> Made:
    for item in items:
        if item.name == name:
            return item.content
    for entry in STUDY_ANALYSES:  # a further analysis can be had by its name, or else says why not
        for exported in (entry.tables if what == "table" else entry.figures)(ExportRequest(analysis, None)):
            if exported.name == name:
                return cast(Made, exported.make())
    raise refusal(
        say("These results have no {what} '{name}'.", what=what, name=name),
        say("Use one of {items}.", items=listed((repr(item.name) for item in items), 60)),
    )
