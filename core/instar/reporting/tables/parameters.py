"""The tables that papers print: parameters down, treatments across."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from instar.analysis.parameters import Parameter
from instar.analysis.results import Estimate
from instar.analysis.whole import Analysis
from instar.reporting import wording
from instar.reporting.tables.description import Datum, Row, Table
from instar.reporting.tables.footnotes import cautions_of, footnote
from instar.reporting.text import Rich, Text, joined, plain, rich
from instar.reporting.wording import label_of, worded
from instar.settings import Settings

# key: title, sections
PARAMETER_TABLES = {
    "population": ("Population parameters", ("population",)),
    "development": ("Development and survival", ("development", "survival")),
    "reproduction": ("Longevity and reproduction", ("longevity", "reproduction")),
    "consumption": ("{Word} parameters", ("consumption",)),
    "prey": ("{Word} by stage", ("prey", "daily_prey")),
}
N = rich("*n*")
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
    """In the order of the sections, without those of a sex that no treatment had, or that none recorded."""
    known = {key: one for result in reversed(analysis.treatments) for key, one in result.definitions.items()}
    found = [known[key] for section in sections for key in analysis.keys if known[key].section == section]
    recorded = {
        key for result in analysis.treatments for key, one in result.parameters.items() if one.recorded
    }
    found = [one for one in found if one.key in recorded or unrecorded]
    has_males = any(result.cohort.adults("M") for result in analysis.treatments)
    return [
        one
        for one in found
        if has_males
        or not (one.sex == "male" or one.stage in ("Male", "Adult") or (one.sex and one.kind != "longevity"))
    ]


def headline(parameter: Parameter, analysis: Analysis) -> bool:
    """Whether a paper's main table has it. The rest are in the table by sex, and in the workbook."""
    if parameter.kind == "sex_ratio":  # elsewhere the table shows the numbers of each sex
        return any(
            one.cohort.development_only or one.cohort.design == "separate" for one in analysis.treatments
        )
    if parameter.kind == "longevity":
        return bool(parameter.sex) or all(not result.cohort.adults("F") for result in analysis.treatments)
    took_nothing = parameter.kind in ("prey", "c_j") and not any(
        result.value(parameter.key) for result in analysis.treatments
    )
    return not parameter.sex and not took_nothing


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
        estimate.reason or "A lower bound." * estimate.lower_bound,
    )


def parameter_table(
    analysis: Analysis, key: str, decimals: int | None = None, unrecorded: bool = False
) -> Table | None:
    title, sections = PARAMETER_TABLES[key]
    parameters = [one for one in parameters_in(analysis, sections, unrecorded) if headline(one, analysis)]
    return (
        across_treatments(analysis, key, worded(title, analysis.settings), parameters, decimals)
        if parameters
        else None
    )


def across_treatments(
    analysis: Analysis, key: str, title: Text, parameters: Sequence[Parameter], decimals: int | None = None
) -> Table:
    settings, results = analysis.settings, analysis.treatments
    with_n = any(one.mean for one in parameters)
    rows: list[Row] = []
    data: list[tuple[Datum, ...]] = [("Parameter", "Key", "Treatment", *DATA_HEADER, "Caution")]
    shown: list[Estimate] = []
    for section, members in groupby(parameters, lambda one: one.section):
        if parameters[0].section != parameters[-1].section:
            rows.append(Row((worded(wording.SECTIONS[section], settings),)))
        for parameter in members:
            estimates = [
                result.parameters.get(
                    parameter.key, Estimate(None, reason="Not every treatment has every stage.")
                )
                for result in results
            ]
            places = wording.decimals_for(parameter, estimates) if decimals is None else decimals
            letters = analysis.compare(parameter.key).letters
            cells: list[Text] = [label_of(parameter, settings)]
            for result, estimate in zip(results, estimates, strict=True):
                cells += ["" if estimate.n is None else str(estimate.n)] * with_n + [
                    wording.mean_and_error(estimate, places, letters.get(result.name, ""))
                ]
                data.append(
                    (
                        plain(label_of(parameter, settings, True)),
                        parameter.key,
                        result.name,
                        *data_of(estimate, letters.get(result.name, "")),
                        estimate.caution,
                    )
                )
            rows.append(Row(tuple(cells), _tip(parameter, settings, estimates, places)))
            shown += estimates
    mean = "Mean ± SE" if analysis.has_errors else "Mean"
    header: list[Text] = ["Parameter"]
    for result in results:
        header += [N, mean] if with_n else [rich("{name} (*N* = {n})", name=result.name, n=str(result.n))]
    compared = [analysis.compare(one.key) for one in parameters]
    spanners = (("", 1), *((result.name, 2) for result in results)) if with_n else ()
    return Table(
        key,
        joined(title, _qualifier(settings), "."),
        tuple(header),
        tuple(rows),
        tuple(data),
        spanners,
        footnote(settings, shown, compared, "in a row"),
        cautions_of(shown, compared),
    )


def _tip(parameter: Parameter, settings: Settings, estimates: Sequence[Estimate], places: int) -> Rich:
    """The meaning; and, of a single treatment, what its cell has no room for."""
    meaning = worded(parameter.meaning, settings)
    if len(estimates) > 1:
        return meaning
    (estimate,), more = estimates, ""
    if estimate.value is None:
        more = f" Undefined: {estimate.reason}"
    elif estimate.low is not None:
        more = f" {wording.interval_name(settings)}: {wording.interval(estimate.low, estimate.high, places)}."
        more += f" It has no value in {estimate.undefined:,} resamples." if estimate.undefined else ""
    return joined(meaning, f"{more} {estimate.caution}".rstrip())


def _qualifier(settings: Settings) -> str:
    parts = ["female age-specific table"] * (settings.model == "female") + ["hatched eggs only"] * (
        settings.eggs == "hatched"
    )
    return f" ({'; '.join(parts)})" if parts else ""
