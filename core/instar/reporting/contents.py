"""Everything that an analysis can export, by name. Report, export and scripts all choose from here."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from instar.analysis.whole import Analysis
from instar.problems import InputError
from instar.projection.forecast import Projection
from instar.reporting import sides
from instar.reporting.figures import estimates
from instar.reporting.figures.curves import CHARTS, View, curve_figure
from instar.reporting.figures.description import Figure
from instar.reporting.figures.looks import StageLooks
from instar.reporting.figures.projections import PROJECTION_CHARTS, Shown, projection_figure
from instar.reporting.figures.style import Styles
from instar.reporting.tables import contrasts
from instar.reporting.tables.description import Table
from instar.reporting.tables.parameters import PARAMETER_TABLES, parameter_table, parameters_in

Made = TypeVar("Made")
_PANELS = 6  # treatments in one figure
_SIDE_CHARTS = {"eggs": ("s_xj", "l_x_m_x"), "model": ("l_x_m_x", "l_x_k_x", "cohort_prey"), "method": ()}


@dataclass(frozen=True)
class Item(Generic[Made]):
    name: str
    kind: str  # what the user ticks; a kind may have an item for each treatment
    content: Made
    in_report: bool = True


class Shows(NamedTuple):
    """Choices of what figures show, kept with a project."""

    grouped: bool = False
    sd: bool = False
    log: bool = True


@dataclass(frozen=True)
class Contents:
    analysis: Analysis
    projections: tuple[Projection, ...] = ()
    sides: tuple[str, ...] = ()
    styles: Styles = field(default_factory=Styles)
    decimals: int | None = None
    shows: Shows = field(default_factory=Shows)
    looks: StageLooks | None = None  # a project's, so that unticking a treatment changes no colour
    _made: dict[str, list[Item[Table]]] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def view(self) -> View:
        return View(self.looks or StageLooks(self.analysis.study.cohorts), *self.shows)

    def tables(self, left_out: Collection[str] = ()) -> Iterator[Item[Table]]:
        for name, kind, make in self._table_makers():
            if kind not in left_out:
                if name not in self._made:
                    self._made[name] = list(_item(name, kind, make))
                yield from self._made[name]

    def _table_makers(self) -> Iterator[tuple[str, str, Callable[[], Table | None]]]:
        analysis, decimals = self.analysis, self.decimals
        for key in PARAMETER_TABLES:
            yield key, key, partial(parameter_table, analysis, key, decimals)
        paired = parameters_in(analysis, ("population", "consumption"))
        yield "pairs", "pairs", partial(contrasts.pairs_table, analysis, paired, decimals)
        for kind, make in (("stages", contrasts.stages_table), ("sexes", contrasts.sexes_table)):
            for result in analysis.treatments:
                yield f"{kind}, {result.name}", kind, partial(make, analysis, result.name, decimals)
        for side in self.sides:
            for result in analysis.treatments:
                yield f"by {side}, {result.name}", f"by {side}", partial(self._side_table, side, result.name)

    def _side_table(self, side: str, treatment: str) -> Table:
        return contrasts.side_table(side, sides.both_ways(self.analysis, side, treatment), self.decimals)

    def figures(self) -> Iterator[Item[Figure]]:
        results = self.analysis.treatments
        for key in CHARTS:
            for first in range(0, len(results), _PANELS):
                some = {result.name: result for result in results[first : first + _PANELS]}
                part = f" {first // _PANELS + 1}" if len(results) > _PANELS else ""
                yield from _item(key + part, key, partial(curve_figure, key, some, self.view))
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
        for side in self.sides:
            for result in results:
                for key in _SIDE_CHARTS[side] or ("R0",):
                    yield from _item(
                        f"{key} by {side}, {result.name}",
                        f"by {side}",
                        partial(self._side_figure, side, key, result.name),
                    )
        yield from self.projection_figures()

    def _side_figure(self, side: str, key: str, treatment: str) -> Figure:
        return estimates.side_figure(side, key, sides.both_ways(self.analysis, side, treatment), self.view)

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
