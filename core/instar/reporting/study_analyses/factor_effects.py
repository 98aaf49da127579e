"""Tests of the main effects and interactions of factors, and of trends."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.study.factor_effects import ON_LOGS, Effect, effects_on
from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.cautions import by_usual_methods
from instar.messages import say
from instar.problems import InputError, listed
from instar.reporting import wording
from instar.reporting.study_analyses.entry import Exported, StudyAnalysis, asked_for
from instar.reporting.tables.description import P, ReportTable, Row
from instar.reporting.tables.footnotes import cautions_of, explained
from instar.reporting.tables.parameters import headline, main_parameters, parameters_in
from instar.reporting.text import Rich, Text, in_a_row, joined, plain, rich
from instar.reporting.views import CompareView, Question, section_choices
from instar.writing.cells import Datum

_ON_LOGS = rich("*R*_{0} was tested on a log scale, where an interaction means unequal ratios.")
_SLOPE_ON_LOGS = rich("The slope of *R*_{0} is that of its natural logarithm.")
_NO_TREND = say("A trend needs three or more levels that are all numbers, with 0 for an untreated control.")
CHAMBERS = say("If each level had one chamber, its effect cannot be separated from that of the chamber.")


def _effects(analysis: Analysis, key: str) -> list[Effect]:
    return effects_on(key, analysis.treatments, analysis.factors, analysis.is_for_scripts)


def effects_note(analysis: Analysis, key: str) -> Text:
    """Give the tests in one line, to stand under a two-way table."""
    with suppress(InputError):
        tests = (
            joined(effect.term, ": ", wording.chi_square_text(effect.test), ".")
            for effect in _effects(analysis, key)
        )
        return in_a_row((say("Wald tests."), *tests, _ON_LOGS if key in ON_LOGS else ""))
    return ""


def effects_table(analysis: Analysis, parameters: Sequence[Parameter]) -> ReportTable:
    rows, tested, refusals = list[Row](), list[str](), dict[str, InputError]()
    data: list[tuple[Datum, ...]] = [
        ("Parameter", "Key", "Effect", "Chi-square", "df", "P", "Slope", "SE of slope")
    ]
    for parameter in parameters:
        name = wording.name_of(parameter, analysis.settings, True)
        try:
            effects = _effects(analysis, parameter.key)
        except InputError as error:
            refusals[plain(name)] = error
            continue
        tested.append(parameter.key)
        marks = (wording.marks_of(by_usual_methods(result[parameter.key])) for result in analysis.treatments)
        rows.append(Row((joined(name, f" {''.join(dict.fromkeys(''.join(marks)))}".rstrip()),)))
        for effect in effects:
            test, slope = effect.test, ""
            if effect.slope is not None and effect.slope_se:
                slope = wording.with_error(effect.slope, effect.slope_se)
            rows.append(
                Row((effect.term, wording.number(test.chi2, 2), str(test.df), wording.p_value(test.p), slope))
            )
            data.append((plain(name), parameter.key, effect.term, *test, effect.slope, effect.slope_se))
    if not rows and refusals:
        raise next(iter(refusals.values()))
    doubts = cautions_of(by_usual_methods(result[key]) for result in analysis.treatments for key in tested)
    has_slopes = any(row.cells[4] for row in rows if len(row.cells) > 1)
    notes = (
        say("Wald tests, with variances from {method}.", method=wording.error_method(analysis.settings)),
        say("A slope is the change for each unit of its factor.") if has_slopes else _NO_TREND,
        _SLOPE_ON_LOGS if has_slopes and set(tested) & set(ON_LOGS) else "",
        _ON_LOGS if set(tested) & set(ON_LOGS) else "",
        CHAMBERS if analysis.factors.temperature else "",
        say(
            "Not tested, because a value or its standard error is missing or uncertain: {names}.",
            names=listed(refusals, 12),
        )
        if refusals
        else "",
        *explained(doubts),
    )
    header = ("Effect", rich("χ^{2}"), "df", P, "Slope ± SE")[: 4 + has_slopes]
    shown = tuple(Row(row.cells[: len(header)]) for row in rows)
    return ReportTable(
        "effects", say("Effects of the factors."), header, shown, tuple(data), (), in_a_row(notes), doubts
    )


def _testable(analysis: Analysis, *sections: str) -> list[Parameter]:
    chosen = parameters_in(analysis, sections or wording.SECTIONS)
    return [
        parameter
        for parameter in chosen
        if not parameter.maximum and (headline(parameter, analysis) or not sections)
    ]


def _json(analysis: Analysis) -> dict[str, Any]:
    found, refusals = [], []
    for parameter in _testable(analysis):
        try:
            found += [
                {"parameter": parameter.key, "term": effect.term, **effect.test._asdict()}
                | ({} if effect.slope is None else {"slope": effect.slope, "se": effect.slope_se})
                | ({"scale": "log"} if parameter.key in ON_LOGS else {})
                for effect in _effects(analysis, parameter.key)
            ]
        except InputError as error:
            refusals.append(error)
    if refusals and not found:
        raise refusals[0]
    return {"effects": found}


def effects_methods(analysis: Analysis) -> Iterator[Rich]:
    yield rich(
        "The effects of factors were tested by Wald's χ^{2} on the treatments' values and their variances "
        "from "
        "resampling, with equal weights for the levels of other factors; *R*_{0} was tested on a log scale."
    )
    if any(
        analysis.factors.axis(name) and len(analysis.factors.by_level(name)) > 2
        for name in analysis.factors.varied
    ):
        yield rich("A trend was tested by the least-squares slope over a factor's numeric levels.")


ENTRY = StudyAnalysis(
    key="effects",
    view=CompareView(
        say("Tests of factors"),
        say("Tests of main effects, interactions, and trends with dose or temperature."),
        section_choices,
        lambda request: effects_table(request.analysis, _testable(request.analysis, request.first)),
        tests=False,
        question=Question.FACTORS,
        needs=say("This needs treatments with factors, such as host or dose. Choose Study ▸ Factors."),
        manual="further.md#factors",
        fits=lambda analysis: analysis.factors.varied,
    ),
    parts={"effects": say("Table: effects of factors")},
    is_exported=lambda analysis: bool(analysis.treatments and analysis.settings.effects),
    tables=lambda request: [
        Exported("effects", partial(effects_table, request.analysis, main_parameters(request.analysis)))
    ],
    json=_json,
    methods=effects_methods,
    flags=(asked_for("effects", "test the effects of factors, their interaction and trends"),),
)
