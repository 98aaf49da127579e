"""The tables that papers print: parameters against treatments."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.study_analysis import Analysis
from instar.messages import for_catalogue, in_turn, say
from instar.problems import listed
from instar.reporting import wording
from instar.reporting.tables.description import ReportTable, Row, Tip
from instar.reporting.tables.footnotes import cautions_of, footnote, sharing_a_letter
from instar.reporting.text import Rich, Text, plain, rich
from instar.reporting.wording import label_of, worded
from instar.settings import Settings
from instar.writing.cells import Datum

# key: title, sections
PARAMETER_TABLES = {
    "population": (for_catalogue("Population parameters"), ("population",)),
    "development": (for_catalogue("Development and survival"), ("development", "survival", "mortality")),
    "reproduction": (for_catalogue("Longevity and reproduction"), ("longevity", "reproduction")),
    "measurements": (for_catalogue("Measurements"), ("measurements",)),
    "consumption": (for_catalogue("{Word} parameters"), ("consumption",)),
    "prey": (for_catalogue("{Word} by stage"), ("prey", "daily_prey")),
}
N = rich("*n*")
N_IN_BRACKETS = "The number of individuals is in brackets."
DATA_HEADER = (
    "n",
    "Value",
    "SE",
    "Low",
    "High",
    "Letters",
    "Mean of resamples",
    "Undefined resamples",
    "Why undefined",
)


def parameters_in(
    analysis: Analysis, sections: Iterable[str] = wording.SECTIONS, unrecorded: bool = False
) -> list[Parameter]:
    """List the sections' parameters, but not those that no treatment recorded or had the sex for."""
    known = {
        key: parameter
        for result in reversed(analysis.treatments)
        for key, parameter in result.definitions.items()
    }
    found = [known[key] for section in sections for key in analysis.keys if known[key].section == section]
    recorded = {
        key
        for result in analysis.treatments
        for key, estimate in result.parameters.items()
        if estimate.recorded
    }
    found = [parameter for parameter in found if parameter.key in recorded or unrecorded]
    has_males = any(result.cohort.adults("M") for result in analysis.treatments)
    return [parameter for parameter in found if has_males or not _tells_of_males(parameter)]


def _tells_of_males(parameter: Parameter) -> bool:
    by_sex = parameter.sex == "male" or (parameter.sex == "female" and parameter.kind != "longevity")
    return (
        by_sex
        or (parameter.stage in ("Male", "Adult") and parameter.kind != "measure")
        or parameter.kind == "Nm_N"
    )


def headline(parameter: Parameter, analysis: Analysis) -> bool:
    """Tell whether the main tables have it. The rest are in the table by sex, and in the workbook."""
    settings = analysis.settings
    if parameter.row in settings.drop_rows:
        return False
    if parameter.row in settings.add_rows or ("all" in settings.add_rows and parameter.optional):
        return True
    return is_usual(parameter, analysis)


def main_parameters(analysis: Analysis) -> list[Parameter]:
    """List the parameters that get a table or a figure of their own."""
    keys = ("r", "R0", "T", "preadult", "F", "C0")
    return [
        parameter
        for parameter in parameters_in(analysis)
        if parameter.key in keys and headline(parameter, analysis)
    ]


def is_usual(parameter: Parameter, analysis: Analysis) -> bool:
    if parameter.kind == "measure":  # for both sexes together, too, unless only one was measured
        sexes = (f"{sex}_measure:{parameter.stage}" for sex in ("female", "male"))
        has_both = all(any(result.value(key) is not None for result in analysis.treatments) for key in sexes)
        return has_both or not parameter.sex
    if parameter.kind == "sex_ratio":  # elsewhere the table shows the numbers of each sex
        designs = (result.cohort.design for result in analysis.treatments)
        return any(design.is_of_immatures_alone or design.is_of_separate_cohorts for design in designs)
    if parameter.kind == "longevity":
        return bool(parameter.sex) or all(not result.cohort.adults("F") for result in analysis.treatments)
    if _is_all_of_preadult(parameter, analysis):
        return False
    took_nothing = parameter.kind in ("prey", "c_j") and not any(
        result.value(parameter.key) for result in analysis.treatments
    )
    return not (parameter.sex or parameter.optional or took_nothing)


def _is_all_of_preadult(parameter: Parameter, analysis: Analysis) -> bool:
    """A group of all the immature stages would repeat the row of the preadult."""
    return all(
        any(
            group.name == parameter.stage and group.stages == result.cohort.stages
            for group in result.model.table.groups
        )
        for result in analysis.treatments
    )


def data_of(estimate: Estimate, letters: str = "") -> tuple[Datum, ...]:
    return (
        estimate.n,
        estimate.value,
        estimate.se,
        estimate.low,
        estimate.high,
        letters,
        estimate.mean,
        estimate.undefined,
        estimate.reason or ("A lower bound." if estimate.lower_bound else ""),
    )


def parameter_table(
    analysis: Analysis, key: str, decimals: int | None = None, unrecorded: bool = False, down: bool = False
) -> ReportTable | None:
    title, sections = PARAMETER_TABLES[key]
    parameters = [
        parameter
        for parameter in parameters_in(analysis, sections, unrecorded)
        if headline(parameter, analysis)
    ]
    if not parameters:
        return None
    shown = analysis if unrecorded else _with_something_of(analysis, parameters)
    table = across_treatments(shown, key, worded(title, analysis.settings), parameters, decimals, down)
    if lacking := [result.name for result in analysis.treatments if result not in shown.treatments]:
        note = say("These were not recorded for {treatments}.", treatments=listed(lacking, 12))
        return replace(table, footnote=f"{table.footnote} {note}".strip())
    return table


def _with_something_of(analysis: Analysis, parameters: Sequence[Parameter]) -> Analysis:
    """Where designs are mixed, leave out the treatments whose designs give none of the parameters."""
    having = tuple(
        result
        for result in analysis.treatments
        if any(
            parameter.key in result.parameters and result[parameter.key].recorded for parameter in parameters
        )
        or result.cohort.kinds_not_counted
    )
    return analysis if len(having) == len(analysis.treatments) else replace(analysis, treatments=having)


class Line(NamedTuple):
    """One parameter in every treatment."""

    parameter: Parameter
    estimates: list[Estimate]
    letters: list[str]
    places: int

    @property
    def printed(self) -> list[str]:
        pairs = zip(self.estimates, self.letters, strict=True)
        return [wording.mean_and_error(estimate, self.places, letters) for estimate, letters in pairs]

    @property
    def with_n_in_brackets(self) -> list[str]:
        pairs = zip(self.estimates, self.printed, strict=True)
        return [text if estimate.n is None else f"{text} ({estimate.n})" for estimate, text in pairs]

    @property
    def with_columns_of_n(self) -> list[str]:
        pairs = zip(self.estimates, self.printed, strict=True)
        return [cell for estimate, text in pairs for cell in (wording.count_of(estimate), text)]


def line_of(analysis: Analysis, parameter: Parameter, decimals: int | None) -> Line:
    absent = Estimate(None, reason=say("Not every treatment has every stage or series."))
    estimates = [result.parameters.get(parameter.key, absent) for result in analysis.treatments]
    letters = analysis.compare(parameter.key).letters
    places = wording.decimals_for(parameter, estimates) if decimals is None else decimals
    return Line(
        parameter, estimates, [letters.get(result.name, "") for result in analysis.treatments], places
    )


def data_of_lines(analysis: Analysis, lines: Sequence[Line]) -> tuple[tuple[Datum, ...], ...]:
    """Give a header, and each treatment's numbers at full precision."""
    data: list[tuple[Datum, ...]] = [("Parameter", "Key", "Treatment", *DATA_HEADER, "Caution")]
    for parameter, estimates, letters, _ in lines:
        label = plain(label_of(parameter, analysis.settings, True))
        data += [
            (label, parameter.key, result.name, *data_of(estimate, own), estimate.caution)
            for result, estimate, own in zip(analysis.treatments, estimates, letters, strict=True)
        ]
    return tuple(data)


def headings_with_n(analysis: Analysis) -> tuple[tuple[Text, ...], tuple[tuple[Text, int], ...]]:
    """Give the header, and the names above it, where each treatment has a column of n."""
    pair: tuple[Text, ...] = (N, "Mean ± SE" if analysis.has_errors else "Mean")
    spanners = (("", 1), *((result.name, 2) for result in analysis.treatments))
    return ("Parameter", *pair * len(analysis.treatments)), spanners


def across_treatments(
    analysis: Analysis,
    key: str,
    title: Text,
    parameters: Sequence[Parameter],
    decimals: int | None = None,
    down: bool = False,
) -> ReportTable:
    """`down` makes the treatments its rows."""
    compared = analysis.compare_each([parameter.key for parameter in parameters])
    settings, lines = analysis.settings, [line_of(analysis, parameter, decimals) for parameter in parameters]
    shown = [estimate for line in lines for estimate in line.estimates]
    alike = sharing_a_letter("Values in a column" if down else "Values in a row", analysis.by)
    note = footnote(settings, shown, compared, alike)
    if down and any(estimate.n is not None for estimate in shown):
        note = in_turn((N_IN_BRACKETS, note))
    header, rows, spanners = (_treatments_down if down else _treatments_across)(analysis, lines)
    title = qualified(title, settings)
    return ReportTable(
        key,
        title,
        header,
        rows,
        data_of_lines(analysis, lines),
        spanners,
        note,
        cautions_of(shown, compared),
        True,
    )


_Body = tuple[tuple[Text, ...], tuple[Row, ...], tuple[tuple[Text, int], ...]]  # header, rows and spanners


def _treatments_across(analysis: Analysis, lines: Sequence[Line]) -> _Body:
    settings, results = analysis.settings, analysis.treatments
    with_n, rows = any(line.parameter.mean for line in lines), []
    for section, members in groupby(lines, lambda line: line.parameter.section):
        if lines[0].parameter.section != lines[-1].parameter.section:
            rows.append(Row((worded(wording.SECTIONS[section], settings),)))
        for line in members:
            cells: tuple[Text, ...] = (
                label_of(line.parameter, settings),
                *(line.with_columns_of_n if with_n else line.printed),
            )
            rows.append(Row(cells, _tip(line.parameter, settings, line.estimates, line.places)))
    if not with_n:
        return ("Parameter", *map(_with_size, results)), tuple(rows), ()
    header, spanners = headings_with_n(analysis)
    return header, tuple(rows), spanners


def _treatments_down(analysis: Analysis, lines: Sequence[Line]) -> _Body:
    columns = [line.with_n_in_brackets for line in lines]
    rows = {
        result.name: Row((_with_size(result, "\u00a0"), *cells))
        for result, *cells in zip(analysis.treatments, *columns, strict=True)
    }
    header: tuple[Text, ...] = (
        "Treatment",
        *(label_of(line.parameter, analysis.settings, True) for line in lines),
    )
    by_level = analysis.factors.by_level(analysis.by)
    ordered = [
        row
        for level, own in by_level.items()
        for row in (Row((f"{analysis.by}: {level}",)), *map(rows.pop, own))
    ]
    return header, (*ordered, *rows.values()), ()


def _with_size(result: Result, space: str = " ") -> Rich:
    return rich("{name} (*N*{space}={space}{n})", name=result.name, space=space, n=str(result.n))


def _tip(parameter: Parameter, settings: Settings, estimates: Sequence[Estimate], places: int) -> Tip:
    """The meaning; and, of a single treatment, what its cell has no room for."""
    estimate, more = estimates[0], []
    if estimate.value is None:
        more.append(say("Undefined: {reason}", reason=estimate.reason))
    elif estimate.low is not None:
        interval = wording.interval(estimate.low, estimate.high, places)
        more.append(say("{name}: {interval}.", name=wording.interval_name(settings), interval=interval))
        if estimate.undefined:
            more.append(say("It has no value in {count:,} resamples.", count=estimate.undefined))
    of_one = in_turn((*more, *estimate.cautions)) if len(estimates) == 1 else ""
    return Tip(
        parameter.meaning,
        wording.words_of(settings),
        of_one,
        wording.name_in_a_list(parameter, settings, True),
    )


def way_of_analysis(settings: Settings) -> str:
    """Name the settings that differ from the usual analysis, if any do."""
    model = "female age-specific table" if settings.model == "female" else ""
    return in_turn((model, "hatched eggs only" if settings.eggs == "hatched" else ""), "; ")


def qualified(title: Text, settings: Settings) -> Rich:
    """End a title, with the way of analysis if that is not the usual one."""
    way = way_of_analysis(settings)
    return rich("{title} ({way})." if way else "{title}.", title=title, way=way)
