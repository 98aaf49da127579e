"""What an analysis of a whole study states about itself. The rest of Instar follows from that."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from instar.analysis.study_analysis import Analysis
from instar.messages import say
from instar.reporting.figures.description import Figure
from instar.reporting.tables.description import ReportTable
from instar.reporting.text import Rich
from instar.reporting.views import CompareView, Flag

Made = TypeVar("Made")


class Exported(NamedTuple, Generic[Made]):
    """A table or figure that can be made. If the data do not allow it, `make` raises an InputError."""

    name: str  # by which a script asks for it
    make: Callable[[], Made]
    in_report: bool = True
    part: str = ""  # the part of the report that it belongs to, if its analysis has several


class ExportRequest(NamedTuple):
    analysis: Analysis
    decimals: int | None  # None lets each table choose


def asked_for(name: str, meaning: str) -> Flag:
    """Make the switch that puts an analysis into the JSON, the workbook and the report."""
    return Flag(name, "", meaning, say("Include in the full report"), "switch")


@dataclass(frozen=True, kw_only=True)
class StudyAnalysis:
    key: str
    view: CompareView | None  # in the window's Analyses tab
    parts: Mapping[str, str]  # of the report, by key, as the user ticks them; usually just `key`
    is_exported: Callable[[Analysis], bool]  # whether this study's JSON, workbook and report have it
    tables: Callable[[ExportRequest], Iterable[Exported[ReportTable]]]
    figures: Callable[[ExportRequest], Iterable[Exported[Figure]]] = lambda _: ()
    json: Callable[[Analysis], dict[str, Any]] = lambda _: {}  # its keys at the top of the JSON
    methods: Callable[[Analysis], Iterable[Rich]] = lambda _: ()  # sentences, which cite as in [[Chi 1988]]
    results: Callable[[Analysis], Iterable[Rich]] = lambda _: ()  # draft sentences on its table
    references: Mapping[str, str] = field(default_factory=dict)  # those that only it cites
    flags: tuple[Flag, ...] = ()
