"""Describe a view of the window's Compare tab, with no Qt: its choices, and what it makes of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.resampling import Progress
from instar.reporting.figures.curves import FigureOptions
from instar.reporting.figures.description import Figure
from instar.reporting.tables.description import ReportTable
from instar.reporting.tables.parameters import parameters_in
from instar.reporting.wording import SECTIONS, in_a_list, name_of, worded

Choices = dict[str, str]


TABLE_OR_FIGURE = {"table": "Table", "figure": "Figure"}


class ViewRequest(NamedTuple):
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
    choices: Callable[[Analysis, str], tuple[Choices, Choices]]  # the second may depend on the first
    make: Callable[[ViewRequest], Figure | ReportTable | None]
    of_one: bool = False  # shows the selected treatment
    tests: bool = True  # follows the test that is chosen
    fits: Callable[[Analysis], object] = lambda _: True  # whether these ticked treatments call for it
    controls: tuple[str, ...] = ()  # of the tab's own, those that it needs


def has_several_treatments(analysis: Analysis) -> bool:
    return len(analysis.treatments) > 1


def parameter_choices(analysis: Analysis, means_only: bool = False) -> Choices:
    return {
        parameter.key: in_a_list(name_of(parameter, analysis.settings, True))
        for parameter in parameters_in(analysis)
        if not parameter.maximum and (parameter.mean or not means_only)
    }


def section_choices(analysis: Analysis, _: str) -> tuple[Choices, Choices]:
    return {
        key: in_a_list(worded(title, analysis.settings))
        for key, title in SECTIONS.items()
        if parameters_in(analysis, [key])
    }, {}
