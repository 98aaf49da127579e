"""Describe a view of the window's Analyses tab, with no Qt: its choices, and what it makes of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple

from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.resampling import Progress
from instar.messages import say
from instar.reporting.figures.curves import FigureOptions
from instar.reporting.figures.description import Figure
from instar.reporting.tables.description import ReportTable
from instar.reporting.tables.parameters import parameters_in
from instar.reporting.wording import SECTIONS, in_a_list, name_in_a_list

Choices = dict[str, str]


TABLE_OR_FIGURE = {"table": say("Table"), "figure": say("Figure")}


class Question(Enum):
    """What a view answers. The window lists the views under these, in this order."""

    DIFFERENCES = say("Do the treatments differ?")
    FACTORS = say("What do the factors do?")
    CONTROL = say("How far from the control?")
    TEMPERATURE = say("Effect of temperature")
    POISON = say("How toxic is it?")
    PLANNING = say("Planning")
    ONE_TREATMENT = say("A closer look")


TWO_TREATMENTS = say("This needs two or more ticked treatments.")


class Flag(NamedTuple):
    """An option of an analysis. It sets the field of Settings that has its name."""

    name: str
    metavar: str
    help: str  # on the command line
    label: str = ""  # in the window; with none, the view has a control of its own for it
    kind: Literal["text", "switch", "number", "numbers"] = "text"
    choices: Mapping[str, str] | None = None  # each with its label
    limits: tuple[float, float] = (0, 1e9)  # of a number; 0 stands for none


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
    question: Question = Question.DIFFERENCES
    needs: str = TWO_TREATMENTS  # is said where it does not fit
    manual: str = "further.md#do-the-treatments-differ"  # its page, and any heading there


def has_several_treatments(analysis: Analysis) -> bool:
    return len(analysis.treatments) > 1


def parameter_choices(analysis: Analysis, means_only: bool = False) -> Choices:
    return {
        parameter.key: name_in_a_list(parameter, analysis.settings, True)
        for parameter in parameters_in(analysis)
        if not parameter.maximum and (parameter.mean or not means_only)
    }


def section_choices(analysis: Analysis, _: str) -> tuple[Choices, Choices]:
    return {
        key: in_a_list(title, analysis.settings)
        for key, title in SECTIONS.items()
        if parameters_in(analysis, [key])
    }, {}
