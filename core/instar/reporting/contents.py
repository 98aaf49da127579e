"""Everything that an analysis can export, by name. Report, export and scripts all choose from here."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.study.thermal_line import LEAST_TEMPERATURES, temperatures_of
from instar.analysis.study_analysis import Analysis
from instar.options.display import DisplayOptions
from instar.options.figure_style import Styles
from instar.problems import InputError
from instar.projection.forecast import Projection
from instar.projection.rearing import Rearing
from instar.reporting import side_by_side
from instar.reporting.figures import estimates
from instar.reporting.figures.curves import CHARTS, FigureOptions, curve_figure
from instar.reporting.figures.derived import kinds_figure, ratios_figure, rearing_figure, thermal_figure
from instar.reporting.figures.description import Figure
from instar.reporting.figures.factorial import factor_figure, grid_figure
from instar.reporting.figures.looks import StageLooks
from instar.reporting.figures.projections import PROJECTION_CHARTS, Shown, projection_figure
from instar.reporting.tables import contrasts, derived
from instar.reporting.tables.description import ReportTable
from instar.reporting.tables.factorial import two_way_table
from instar.reporting.tables.parameters import PARAMETER_TABLES, headline, parameter_table, parameters_in
from instar.reporting.tables.rearing import rearing_table

Made = TypeVar("Made")
_PANELS = 6  # treatments in one figure
_MOST_COLONIES = 4  # whose figures go into the report
_BY_FACTOR = ("r", "R0", "T", "preadult", "F", "C0")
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
                    self._made[name] = list(_item(name, kind, make))
                yield from self._made[name]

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
        for one in self._by_factor if analysis.factors.are_crossed else ():
            yield f"two-way {one.key}", "two-way", partial(two_way_table, analysis, one, "", decimals)
        if analysis.control and len(analysis.treatments) > 1:
            yield "ratios", "ratios", partial(derived.ratios_table, analysis, self._by_factor, decimals)
        if self._has_thermal_lines:
            yield "thermal", "thermal", partial(derived.thermal_table, analysis, decimals)
        yield "kinds", "kinds", lambda: derived.kinds_table(analysis.by_kind(), decimals)
        for rearing in self.rearings:
            yield (
                f"rearing, {rearing.treatment}",
                "rearing",
                partial(rearing_table, rearing, analysis.settings, decimals),
            )
        for kind, make in (("stages", contrasts.stages_table), ("sexes", contrasts.sexes_table)):
            for result in analysis.treatments:
                yield f"{kind}, {result.name}", kind, partial(make, analysis, result.name, decimals)
        for side in self.sides:
            for result in analysis.treatments:
                yield f"by {side}, {result.name}", f"by {side}", partial(self._side_table, side, result.name)

    @property
    def _by_factor(self) -> list[Parameter]:
        """The parameters that get a table or a figure of their own."""
        return [
            one
            for one in parameters_in(self.analysis)
            if one.key in _BY_FACTOR and headline(one, self.analysis)
        ]

    @property
    def _has_thermal_lines(self) -> bool:
        """Unless they were asked for, two temperatures are not worth a table of reasons."""
        temperatures = set(temperatures_of(self.analysis.factors).values())
        return len(temperatures) >= LEAST_TEMPERATURES or self.analysis.settings.temperatures is not None

    def _side_table(self, side: str, treatment: str) -> ReportTable:
        both = side_by_side.both_ways(self.analysis, side, treatment)
        return contrasts.side_table(side, both, self.decimals, self.analysis.is_for_scripts)

    def figures(self) -> Iterator[Item[Figure]]:
        results, factors = self.analysis.treatments, self.analysis.factors
        gridded = factors.are_crossed and len(factors.by_level(factors.across)) <= 5 and len(results) <= 24
        for key in CHARTS:
            if gridded:
                yield from _item(
                    f"{key}, by factor", key, partial(grid_figure, self.analysis, key, self.view)
                )
            for first in range(0, len(results), _PANELS):
                some = {result.name: result for result in results[first : first + _PANELS]}
                part = f" {first // _PANELS + 1}" if len(results) > _PANELS else ""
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
                "resamples of r", "resamples", partial(estimates.resamples_figure, results[:_PANELS], "r")
            )
        yield from self._derived_figures()
        for side in self.sides:
            for result in results:
                for key in _SIDE_CHARTS[side] or ("R0",):
                    yield from _item(
                        f"{key} by {side}, {result.name}",
                        f"by {side}",
                        partial(self._side_figure, side, key, result.name),
                    )
        yield from self.projection_figures()

    def _derived_figures(self) -> Iterator[Item[Figure]]:
        analysis, names = self.analysis, [result.name for result in self.analysis.treatments]
        for one in self._by_factor if analysis.factors.are_crossed else ():
            name = f"{one.key} against {analysis.factors.across}"
            yield from _item(
                name, "two-way", partial(factor_figure, analysis, one.key), one.key in ("r", "R0")
            )
        yield from _item("ratios of R0", "ratios", partial(ratios_figure, analysis, "R0"))
        if self._has_thermal_lines:
            yield from _item("thermal", "thermal", partial(thermal_figure, analysis))
        for first in range(0, len(names), _PANELS) if len(analysis.kinds) > 1 else ():
            part = f" {first // _PANELS + 1}" if len(names) > _PANELS else ""
            make = partial(kinds_figure, analysis.by_kind(), names[first : first + _PANELS])
            yield from _item(f"kinds{part}", "kinds", make)
        for rearing in self.rearings:
            make = partial(rearing_figure, rearing, analysis.settings)
            yield from _item(
                f"rearing, {rearing.treatment}", "rearing", make, len(self.rearings) <= _MOST_COLONIES
            )

    def _side_figure(self, side: str, key: str, treatment: str) -> Figure:
        return estimates.side_figure(
            side, key, side_by_side.both_ways(self.analysis, side, treatment), self.view
        )

    def projection_figures(self) -> Iterator[Item[Figure]]:
        for first in range(0, len(self.projections), _PANELS):
            shown = named_projections(self.analysis, self.projections[first : first + _PANELS])
            part = f" {first // _PANELS + 1}" if len(self.projections) > _PANELS else ""
            weighted = any(
                one.scenario.weights or one.scenario.threshold is not None for one in self.projections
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
    """Each under whatever tells it from the others: its scenario, its treatment, or both."""
    scenarios, treatments = {one.scenario.name for one in projections}, {one.treatment for one in projections}
    return {
        ", ".join(
            [one.scenario.name] * (len(scenarios) > 1 or len(treatments) == 1)
            + [one.treatment] * (len(treatments) > 1)
        ): (analysis[one.treatment], one)
        for one in projections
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
