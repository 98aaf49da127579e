"""Tables that set treatments against each other in pairs, or two ways of analysing one."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace

from instar.analysis.comparing.comparison import compare, group_of
from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty import cautions
from instar.messages import in_turn, say, say_in_english
from instar.problems import refusal
from instar.reporting import wording
from instar.reporting.side_by_side import TITLES
from instar.reporting.tables.description import P, ReportTable, Row, Tip
from instar.reporting.tables.footnotes import cautions_of, explained, footnote
from instar.reporting.tables.parameters import DATA_HEADER, data_of
from instar.reporting.text import Text, plain, rich
from instar.reporting.wording import label_of, mean_and_error, number, p_value, places_of, words_of
from instar.settings import Settings
from instar.writing.cells import Datum


def pairs_table(
    analysis: Analysis, parameters: Sequence[Parameter], decimals: int | None = None
) -> ReportTable:
    settings, rows, shown = analysis.settings, [], []
    data: list[tuple[Datum, ...]] = [
        ("Parameter", "Key", "A", "B", "A − B", "Low", "High", "P", "t or q", "Caution")
    ]
    for parameter in parameters:
        own = {
            result.name: result[parameter.key]
            for result in analysis.treatments
            if parameter.key in result.parameters
        }
        pairs, label = analysis.compare(parameter.key).pairs, label_of(parameter, settings, True)
        places = places_of(parameter, list(own.values()), decimals)
        rows += [Row((label,))] if pairs else []
        for pair in pairs:
            both = [_bearing_on_test(estimate, settings) for estimate in (own[pair.a], own[pair.b])]
            doubts = cautions_of(both)
            marks = dict.fromkeys(map(wording.mark_of, doubts))
            interval = " ".join((wording.interval(pair.low, pair.high, places), *marks))
            rows.append(
                Row(
                    (
                        pair.a,
                        pair.b,
                        number(pair.difference, places),
                        interval,
                        wording.p_of_a_pair(pair.p, settings),
                    )
                )
            )
            data.append((plain(label), parameter.key, *astuple(pair), " ".join(doubts)))
            shown += both
    if not rows:
        raise refusal(
            say("There is nothing to compare."), say("This needs two treatments with standard errors.")
        )
    header = ("A", "B", "A − B", wording.interval_heading(settings), P)
    notes = [
        say_in_english(
            "By the {test}, with {count:,} resamples."
            if settings.test_used == "bootstrap"
            else "By the {test}; standard errors by {method}.",
            test=wording.test_name(settings),
            count=settings.resamples,
            method=wording.error_method(settings),
        )
    ]
    if analysis.by:
        notes.append(
            say_in_english("Only treatments at the same level of {factor} are compared.", factor=analysis.by)
        )
    if settings.adjusts_by_holm:
        notes.append("The intervals are not adjusted.")
    doubts = cautions_of(shown, (analysis.compare(parameter.key) for parameter in parameters))
    note = in_turn(notes + explained(doubts))
    return ReportTable(
        "pairs", "Differences between treatments.", header, tuple(rows), tuple(data), (), note, doubts
    )


def _bearing_on_test(estimate: Estimate, settings: Settings) -> Estimate:
    """Keep the cautions that bear on the test. Small groups do not trouble the permutation test."""
    of_small_groups = (cautions.FEW, cautions.FEW_FEEDERS, cautions.ALL_OR_NONE)
    is_harmless = settings.test_used == "permutation" and estimate.caution_of_resamples in of_small_groups
    return estimate.cautioned() if is_harmless else estimate


def side_table(
    side: str, both: Mapping[str, Result], decimals: int | None = None, also_uncertain: bool = False
) -> ReportTable:
    first, second = both.values()
    wording_of = replace(first.settings, eggs="all", model="two-sex")
    rows, shown = [], []
    data: list[tuple[Datum, ...]] = [("Parameter", "Key", "Analysis", *DATA_HEADER, "t", "P", "Caution")]
    for key, parameter in first.definitions.items():
        if key not in second.parameters or (
            parameter.section not in ("population", "consumption")
            and key not in ("F", "APOP", "TPOP", "preadult_survival")
        ):
            continue
        estimates, label = [first[key], second[key]], label_of(parameter, wording_of, True)
        places = places_of(parameter, estimates, decimals)
        pairs = compare(
            [group_of(result, key, name, also_uncertain) for name, result in both.items()],
            replace(first.settings, test="t", holm=False),
        ).pairs
        is_alike = side == "eggs" or (side == "model" and key != "F")  # eggs are not tested against daughters
        t, p = (pairs[0].statistic, pairs[0].p) if pairs and is_alike else (None, None)
        if side == "method":
            cells = [
                number(first[key].value, places),
                *(mean_and_error(replace(estimate, value=estimate.mean), places) for estimate in estimates),
            ]
        else:
            cells = [
                *(mean_and_error(estimate, places) for estimate in estimates),
                "" if t is None else number(t, 3),
                "" if p is None else p_value(p),
            ]
        rows.append(Row((label, *cells), Tip(parameter.meaning, words_of(wording_of))))
        data += [
            (plain(label), key, name, *data_of(estimate), t, p, estimate.caution)
            for name, estimate in zip(both, estimates, strict=True)
        ]
        shown += estimates
    if side == "method":
        header: tuple[Text, ...] = ("Parameter", "Whole cohort", *both)
        columns = say_in_english(
            "Jackknife and bootstrap ({count:,} resamples) columns give the mean of the pseudo-values or "
            "resamples ± SE.",
            count=second.settings.resamples,
        )
        notes = [columns, *explained(cautions_of(shown))]
    else:
        header = (
            "Parameter",
            *(rich("{name} (*N* = {n})", name=name, n=str(result.n)) for name, result in both.items()),
            rich("*t*"),
            P,
        )
        notes = [footnote(first.settings, shown)]
        if first.resamples:
            notes.append(
                "Student's t treats the two as independent, as the papers do, "
                "though both come from one cohort."
            )
        if side == "model":
            notes.append("The female table's fecundity counts daughters.")
    note = in_turn(notes)
    return ReportTable(
        f"side by side, {side}",
        say_in_english("{both} compared: {treatment}.", both=TITLES[side], treatment=first.name),
        header,
        tuple(rows),
        tuple(data),
        footnote=note,
    )
