"""Everything that an analysis can export, by name. Report, export and scripts all choose from here."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Generic, TypeVar

from instar.analysis.study_analysis import Analysis
from instar.options.display import DisplayOptions
from instar.options.figure_style import Styles
from instar.options.paper import StudyWords
from instar.problems import InputError
from instar.projection.forecast import Projection
from instar.projection.predation import PestProjection
from instar.projection.rearing import Rearing
from instar.reporting import side_by_side
from instar.reporting.figures import estimates
from instar.reporting.figures.curves import CHARTS, MOST_PANELS, FigureOptions, curve_figure
from instar.reporting.figures.description import Figure
from instar.reporting.figures.factor_grid import grid_figure
from instar.reporting.figures.looks import StageLooks
from instar.reporting.figures.projections import PROJECTION_CHARTS, Shown, projection_figure
from instar.reporting.figures.rearing import rearing_figure
from instar.reporting.interim import interim_note_of, with_note
from instar.reporting.predation import pest_figure, pest_table
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.study_analyses.entry import ExportRequest, StudyAnalysis
from instar.reporting.tables import contrasts
from instar.reporting.tables.description import ReportTable
from instar.reporting.tables.parameters import PARAMETER_TABLES, parameter_table, parameters_in
from instar.reporting.tables.rearing import rearing_table

Made = TypeVar("Made")
_MOST_COLONIES = 4  # whose figures go into the report
_SIDE_CHARTS = {"eggs": ("s_xj", "l_x_m_x"), "model": ("l_x_m_x", "l_x_k_x", "cohort_prey"), "method": ()}


@dataclass(frozen=True)
class Item(Generic[Made]):
    name: str
    kind: str  # what the user ticks; a kind may have an item for each treatment
    content: Made
    in_report: bool = True


@dataclass(frozen=True)
class Contents:
    analysis: Analysis
    projections: tuple[Projection, ...] = ()
    sides: tuple[str, ...] = ()
    styles: Styles = field(default_factory=Styles)
    decimals: int | None = None
    shows: DisplayOptions = field(default_factory=DisplayOptions)
    looks: StageLooks | None = None  # a project's, so that unticking a treatment changes no colour
    rearings: tuple[Rearing, ...] = ()
    pest_projection: PestProjection | None = None
    words: StudyWords = field(default_factory=StudyWords)
    _made: dict[str, list[Item[ReportTable]]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def view(self) -> FigureOptions:
        return FigureOptions.of(self.looks or StageLooks(self.analysis.study.cohorts), self.shows)

    def tables(self, left_out: Collection[str] = ()) -> Iterator[Item[ReportTable]]:
        for name, kind, make in self._table_makers():
            if kind not in left_out:
                if name not in self._made:
                    self._made[name] = list(self._marked(_item(name, kind, make)))
                yield from self._made[name]

    def table_named(self, wanted: str) -> ReportTable | None:
        """Unlike `tables`, this raises an InputError that says why the table cannot be made."""
        return next((make() for name, _, make in self._table_makers() if name == wanted), None)

    def _table_makers(self) -> Iterator[tuple[str, str, Callable[[], ReportTable | None]]]:
        analysis, decimals = self.analysis, self.decimals
        for key in PARAMETER_TABLES:
            yield (
                key,
                key,
                partial(
                    parameter_table,
                    analysis,
                    key,
                    decimals,
                    down=self.shows.treatments_down(len(analysis.treatments)),
                ),
            )
        paired = parameters_in(analysis, ("population", "consumption"))
        yield "pairs", "pairs", partial(contrasts.pairs_table, analysis, paired, decimals)
        for entry in self.study_analyses:
            for table in entry.tables(ExportRequest(analysis, decimals)):
                yield table.name, table.part or entry.key, table.make
        for rearing in self.rearings:
            yield (
                f"rearing, {rearing.treatment}",
                "rearing",
                partial(rearing_table, rearing, analysis.settings, decimals),
            )
        if self.pest_projection:
            yield "predator and pest", "predator and pest", partial(pest_table, self.pest_projection)
        for side in self.sides:
            for result in analysis.treatments:
                yield f"by {side}, {result.name}", f"by {side}", partial(self._side_table, side, result.name)

    @property
    def study_analyses(self) -> list[StudyAnalysis]:
        """List the analyses of the whole study that apply to it."""
        return [entry for entry in STUDY_ANALYSES if entry.is_exported(self.analysis)]

    def _side_table(self, side: str, treatment: str) -> ReportTable:
        both = side_by_side.both_ways(self.analysis, side, treatment)
        return contrasts.side_table(side, both, self.decimals, self.analysis.is_for_scripts)

    def _marked(self, items: Iterator[Item[Made]]) -> Iterator[Item[Made]]:
        note = interim_note_of(result.cohort for result in self.analysis.treatments)
        return (replace(item, content=with_note(item.content, note)) for item in items)

    def figures(self) -> Iterator[Item[Figure]]:
        return self._marked(self._figures())

    def _figures(self) -> Iterator[Item[Figure]]:
        results, factors = self.analysis.treatments, self.analysis.factors
        gridded = factors.are_crossed and len(factors.by_level(factors.across)) <= 5 and len(results) <= 24
        for key in CHARTS:
            if gridded:
                yield from _item(
                    f"{key}, by factor", key, partial(grid_figure, self.analysis, key, self.view)
                )
            for first in range(0, len(results), MOST_PANELS):
                some = {result.name: result for result in results[first : first + MOST_PANELS]}
                part = f" {first // MOST_PANELS + 1}" if len(results) > MOST_PANELS else ""
                yield from _item(key + part, key, partial(curve_figure, key, some, self.view), not gridded)
            for result in results if len(results) > 1 else ():
                yield from _item(
                    f"{key}, {result.name}",
                    key,
                    partial(curve_figure, key, {result.name: result}, self.view),
                    False,
                )
        if self.analysis.has_errors:
            for key in ("r", "R0") if 1 < len(results) <= 30 else ():
                yield from _item(
                    f"estimates of {key}", "estimates", partial(estimates.interval_figure, self.analysis, key)
                )
            yield from _item(
                "resamples of r", "resamples", partial(estimates.resamples_figure, results[:MOST_PANELS], "r")
            )
        yield from self.further_figures()
        for side in self.sides:
            for result in results:
                for key in _SIDE_CHARTS[side] or ("R0",):
                    yield from _item(
                        f"{key} by {side}, {result.name}",
                        f"by {side}",
                        partial(self._side_figure, side, key, result.name),
                    )
        yield from self.projection_figures()

    def further_figures(self) -> Iterator[Item[Figure]]:
        analysis = self.analysis
        for entry in self.study_analyses:
            for figure in entry.figures(ExportRequest(analysis, self.decimals)):
                yield from _item(figure.name, figure.part or entry.key, figure.make, figure.in_report)
        for rearing in self.rearings:
            make = partial(rearing_figure, rearing, analysis.settings)
            yield from _item(
                f"rearing, {rearing.treatment}", "rearing", make, len(self.rearings) <= _MOST_COLONIES
            )
        if self.pest_projection:
            yield Item(
                "predator and pest", "predator and pest", pest_figure(self.pest_projection, self.shows.log)
            )

    def _side_figure(self, side: str, key: str, treatment: str) -> Figure:
        return estimates.side_figure(
            side, key, side_by_side.both_ways(self.analysis, side, treatment), self.view
        )

    def projection_figures(self) -> Iterator[Item[Figure]]:
        for first in range(0, len(self.projections), MOST_PANELS):
            shown = named_projections(self.analysis, self.projections[first : first + MOST_PANELS])
            part = f" {first // MOST_PANELS + 1}" if len(self.projections) > MOST_PANELS else ""
            weighted = any(
                projection.scenario.weights or projection.scenario.threshold is not None
                for projection in self.projections
            )
            for key in PROJECTION_CHARTS:
                if key != "weighted" or weighted:
                    name = key if key == "projection" else f"projection, {key}"
                    yield from _item(
                        name + part,
                        "projection",
                        partial(projection_figure, key, shown, self.view),
                        key in ("projection", "weighted"),
                    )


def named_projections(analysis: Analysis, projections: tuple[Projection, ...]) -> Shown:
    """Name each projection by what tells it from the others: its scenario, its treatment, or both."""
    scenarios, treatments = (
        {projection.scenario.name for projection in projections},
        {projection.treatment for projection in projections},
    )
    return {
        ", ".join(
            ([projection.scenario.name] if len(scenarios) > 1 or len(treatments) == 1 else [])
            + ([projection.treatment] if len(treatments) > 1 else [])
        ): (analysis[projection.treatment], projection)
        for projection in projections
    }


def _item(
    name: str, kind: str, make: Callable[[], Made | None], in_report: bool = True
) -> Iterator[Item[Made]]:
    try:
        content = make()
    except InputError:
        return  # the data do not allow this one
    if content is not None:
        yield Item(name, kind, content, in_report)
