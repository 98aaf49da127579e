"""The treatments of one experiment, and where they came from."""

from dataclasses import dataclass

from instar.cohort import Cohort
from instar.messages import say
from instar.problems import Problem

OF_RESULTS = say("How these results were made")  # heads a sheet of the results workbook, which is no source


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str
    path: str = ""  # empty for pasted cells and examples


@dataclass(frozen=True)
class ReadBack:
    """What the records hold, in plain sentences."""

    headline: str = ""  # how many insects and treatments there are
    summary: str = ""  # that and more
    examples: tuple[str, ...] = ()  # of a few individuals who differ
    doubts: tuple[str, ...] = ()  # about what is hardly possible
    cells: tuple[str, ...] = ()  # where the examples stand, such as 'Sheet1!A4'


@dataclass(frozen=True)
class Bioassay:
    """The rows of one population. A dose of 0 is a control."""

    name: str
    doses: tuple[float, ...]
    treated: tuple[float, ...]
    dead: tuple[float, ...]
    unit: str = ""
    fault: str = ""  # why its rows cannot be used


@dataclass(frozen=True)
class Study:
    """Validated data, ready to analyse. `summary` says how it was read, a line per treatment."""

    cohorts: tuple[Cohort, ...]
    problems: tuple[Problem, ...] = ()
    sources: tuple[Source, ...] = ()
    summary: tuple[str, ...] = ()
    confirmed: bool = True  # False while nobody has confirmed how its sheets were read
    read_back: ReadBack = ReadBack()
    bioassays: tuple[Bioassay, ...] = ()

    @property
    def bioassay_references(self) -> list[str]:
        """List what ratios can refer to: a line, or a part of names such as 'product / strain'."""
        names = [assay.name for assay in self.bioassays]
        return list(dict.fromkeys((*(part for name in names for part in name.split(" / ")), *names)))

    @property
    def kinds(self) -> list[str]:
        """The kinds of consumption that were counted in any treatment."""
        return [kind for cohort in self.cohorts for kind in (*dict(cohort.kinds), *cohort.kinds_not_counted)]
