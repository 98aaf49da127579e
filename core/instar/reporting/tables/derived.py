"""Tables of ratios to a control, thermal lines, and kinds of consumption."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate
from instar.analysis.study_analysis import Analysis
from instar.problems import capitalised, listed
from instar.reporting import wording
from instar.reporting.tables.description import ReportTable, Row
from instar.reporting.tables.factorial import without_level
from instar.reporting.tables.footnotes import cautions_of, footnote
from instar.reporting.tables.parameters import DATA_HEADER, data_of, lettered, parameters_in
from instar.reporting.text import Text, joined, plain, rich
from instar.reporting.wording import label_of, mean_and_error, worded
from instar.writing.cells import Datum


def interval_of(estimate: Estimate, places: int) -> str:
    return "" if estimate.low is None else wording.interval(estimate.low, estimate.high, places)


def ratios_table(
    analysis: Analysis, parameters: Sequence[Parameter], decimals: int | None = None
) -> ReportTable:
    settings, rows, shown = analysis.settings, [], list[Estimate]()
    data: list[tuple[Datum, ...]] = [("Parameter", "Key", "Treatment", *DATA_HEADER, "Caution")]
    for parameter in parameters:
        ratios = {
            name: one for name, one in analysis.ratios(parameter.key).items() if name != settings.relative_to
        }
        places = wording.places_for(2, list(ratios.values())) if decimals is None else decimals
        label = joined(
            wording.name_of(parameter, settings, True), ": relative fitness" if parameter.key == "R0" else ""
        )
        rows.append(Row((label,)))
        for name, one in ratios.items():
            rows.append(Row((name, mean_and_error(one, places), interval_of(one, places))))
            data.append((plain(label), parameter.key, name, *data_of(one), one.caution))
        shown += ratios.values()
    return ReportTable(
        "ratios",
        f"Each treatment relative to the control, {settings.relative_to}.",
        ("Treatment", "Ratio", wording.interval_name(settings)),
        tuple(rows),
        tuple(data),
        footnote=footnote(settings, shown),
        cautions=cautions_of(shown),
    )


def thermal_table(analysis: Analysis, decimals: int | None = None) -> ReportTable:
    settings, lines, rows = analysis.settings, analysis.thermal, []
    columns = [[line.threshold for line in lines], [line.constant for line in lines]]
    places = [
        wording.places_for(usual, own) if decimals is None else decimals
        for usual, own in zip((2, 1), columns, strict=True)
    ]
    data: list[tuple[Datum, ...]] = [("Group", "Stage", "Parameter", *DATA_HEADER, "R²", "Caution")]
    for group, members in groupby(lines, lambda line: line.group):
        rows += [Row((group,))] if group else []
        for line in members:
            both = {"Threshold (°C)": line.threshold, "Thermal constant (degree-days)": line.constant}
            cells = (
                cell
                for one, own in zip(both.values(), places, strict=True)
                for cell in (mean_and_error(one, own), interval_of(one, own))
            )
            rows.append(Row((line.stage, *cells, wording.number(line.r_squared, 3))))
            data += [
                (group, line.stage, name, *data_of(one), line.r_squared, one.caution)
                for name, one in both.items()
            ]
    used = listed((f"{one:g}" for one in sorted({one for line in lines for one in line.used})), 30) or "no"
    interval, shown = f"{wording.percent(settings.confidence)} interval", [*columns[0], *columns[1]]
    note = rich(
        "From the line 1/*D* = (*T* − *T*_{0}) / *K* through the mean durations *D* at {used} °C. Each "
        "error is the larger of that from the durations and that from the line's residuals. {rest}",
        used=used,
        rest=f"{footnote(settings, shown)} {without_level(analysis, analysis.factors.temperature)}".strip(),
    )
    header = ("Stage", rich("*T*_{0} (°C)"), interval, rich("*K* (degree-days)"), interval, rich("*R*^{2}"))
    title = rich("Lower threshold of development, *T*_{0}, and thermal constant, *K*.")
    return ReportTable("thermal", title, header, tuple(rows), tuple(data), (), note, cautions_of(shown))


def kind_name(kind: str, analysis: Analysis) -> str:
    return capitalised(kind) or f"All kinds ({analysis.settings.word})"


def kinds_table(by_kind: Mapping[str, Analysis], decimals: int | None = None) -> ReportTable:
    """`by_kind` is what Analysis.by_kind gives."""
    whole = by_kind[""]
    parameters, rows, shown = parameters_in(whole, ["consumption"]), [], list[Estimate]()
    data: list[tuple[Datum, ...]] = [("Treatment", "Kind", "Key", *DATA_HEADER, "Caution")]
    absent = Estimate(None, reason="This kind was not recorded.")

    def places_of(parameter: Parameter, analysis: Analysis) -> int:
        column = [result.parameters.get(parameter.key, absent) for result in analysis.treatments]
        return wording.decimals_for(parameter, column) if decimals is None else decimals

    for name in (result.name for result in whole.treatments):
        rows += [Row((name,))] if len(whole.treatments) > 1 else []
        for kind, analysis in by_kind.items():
            cells: list[Text] = [kind_name(kind, whole)]
            for parameter in parameters:
                one = analysis[name].parameters.get(parameter.key, absent)
                letters = analysis.compare(parameter.key).letters.get(name, "")
                cells.append(mean_and_error(one, places_of(parameter, analysis), letters))
                data.append(
                    (name, kind_name(kind, whole), parameter.key, *data_of(one, letters), one.caution)
                )
                shown.append(one)
            rows.append(Row(tuple(cells)))
    compared = [analysis.compare(one.key) for analysis in by_kind.values() for one in parameters]
    labels = (
        label_of(replace(one, name=one.name.replace("{word} ", "")), whole.settings) for one in parameters
    )
    return ReportTable(
        "kinds",
        worded("Each kind of consumption, and their sum, the {word} rate.", whole.settings),
        ("Kind", *labels),
        tuple(rows),
        tuple(data),
        footnote=footnote(whole.settings, shown, compared, lettered(whole, "of one kind in a column")),
        cautions=cautions_of(shown, compared),
    )
