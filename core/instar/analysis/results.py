"""What the analysis of one treatment gives."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from instar.analysis.models import TwoSexModel
from instar.analysis.parameters import Parameter
from instar.arrays import Floats
from instar.cohort import Cohort
from instar.problems import Problem
from instar.settings import Settings


@dataclass(frozen=True)
class Estimate:
    """The whole cohort's value, or None and the `reason`. The rest comes from resampling."""

    value: float | None
    n: int | None = None  # for means over individuals
    reason: str = ""
    se: float | None = None
    low: float | None = None
    high: float | None = None
    mean: float | None = None  # of the resamples or pseudo-values
    undefined: int | None = None  # resamples without a value
    recorded: bool = True  # False if the design or the data cannot give it
    lower_bound: bool = False  # the table stops where everyone was lost
    rests_on: int | None = None  # the individuals, laying females or cages that limit its precision
    caution: str = ""  # why its standard error or interval is absent, or not to be trusted
    weighted: bool = False  # a share of individuals that count as fractions, and so without an n


@dataclass(frozen=True, eq=False)
class Result:
    """One treatment's results. `parameters`, `curves` and `resamples` use the keys of the JSON."""

    name: str
    n: int
    step: float
    stages: tuple[str, ...]
    parameters: dict[str, Estimate] = field(repr=False)
    curves: dict[str, Floats] = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
    cohort: Cohort = field(repr=False)
    settings: Settings = field(repr=False)
    model: TwoSexModel = field(repr=False)
    resamples: dict[str, Floats] = field(default_factory=dict, repr=False)

    def __getitem__(self, key: str) -> Estimate:
        return self.parameters[key]

    @property
    def ages(self) -> Floats:
        """In days, one for each row of the curves."""
        return np.arange(len(next(iter(self.curves.values()), ()))) / self.model.table.per_day

    @cached_property
    def definitions(self) -> dict[str, Parameter]:
        return {parameter.key: parameter for parameter in self.model.parameters}

    def value(self, key: str) -> float | None:
        return self.parameters[key].value if key in self.parameters else None
