"""Tables that set two or more things against each other: treatments, stages, sexes, or ways of analysing."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace

from instar.analysis.comparing.comparison import compare, group_of
from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.study_analysis import Analysis, sex_key
from instar.analysis.uncertainty import cautions
from instar.cohort import ADULT, FEMALE, MALE
from instar.problems import refusal
from instar.reporting import wording
from instar.reporting.side_by_side import TITLES
from instar.reporting.tables.description import ReportTable, Row
from instar.reporting.tables.footnotes import cautions_of, explained, footnote
from instar.reporting.tables.parameters import DATA_HEADER, N, data_of
from instar.reporting.text import Text, joined, plain, rich
from instar.reporting.wording import label_of, mean_and_error, number, p_value, worded
from instar.settings import Settings
from instar.writing.cells import Datum

P = rich("*P*")
_STAGE_COLUMNS = {
    "duration": "Duration (d)",
    "prey": "{Word} ({unit})",
    "c_j": "Daily {word}, *c*_{*j*} ({unit}/d)",
}


def _places(parameter: Parameter, estimates: Sequence[Estimate], decimals: int | None) -> int:
    return wording.decimals_for(parameter, list(estimates)) if decimals is None else decimals


def pairs_table(
    analysis: Analysis, parameters: Sequence[Parameter], decimals: int | None = None
) -> ReportTable:
    settings, rows, shown = analysis.settings, [], []
    data: list[tuple[Datum, ...]] = [
        ("Parameter", "Key", "A", "B", "A − B", "Low", "High", "P", "t or q", "Caution")
    ]
    for parameter in parameters:
        own = {one.name: one[parameter.key] for one in analysis.treatments if parameter.key in one.parameters}
        pairs, label = analysis.compare(parameter.key).pairs, label_of(parameter, settings, True)
        places = _places(parameter, list(own.values()), decimals)
        rows += [Row((label,))] if pairs else []
        for pair in pairs:
            both = [_bearing_on_test(one, settings) for one in (own[pair.a], own[pair.b])]
            doubts = cautions_of(both)
            marks = dict.fromkeys(wording.MARKS[text] for text in doubts)
            interval = " ".join((wording.interval(pair.low, pair.high, places), *marks))
            rows.append(Row((pair.a, pair.b, number(pair.difference, places), interval, p_value(pair.p))))
            data.append((plain(label), parameter.key, *astuple(pair), " ".join(doubts)))
            shown += both
    if not rows:
        raise refusal("There is nothing to compare.", "It takes two treatments with standard errors.")
    header = ("A", "B", "A − B", f"{wording.percent(settings.confidence)} interval", P)
    notes = [f"By the {wording.test_name(settings)}; standard errors by {wording.error_method(settings)}."]
    notes += [f"Only treatments at the same level of {analysis.by} are compared."] if analysis.by else []
    notes += ["The intervals are not adjusted."] if settings.adjusts_by_holm else []
    doubts = cautions_of(shown, (analysis.compare(one.key) for one in parameters))
    note = " ".join(notes + explained(doubts))
    return ReportTable(
        "pairs", "Differences between treatments.", header, tuple(rows), tuple(data), (), note, doubts
    )


def _bearing_on_test(estimate: Estimate, settings: Settings) -> Estimate:
    """Keep the cautions that bear on the test. Small groups do not trouble the permutation test."""
    of_small_groups = (cautions.FEW, cautions.FEW_FEEDERS, cautions.ALL_OR_NONE)
    is_harmless = settings.test_used == "permutation" and estimate.caution_of_resamples in of_small_groups
    return estimate.cautioned() if is_harmless else estimate


def _count(estimate: Estimate) -> str:
    return "" if estimate.n is None else str(estimate.n)


def stages_table(analysis: Analysis, treatment: str, decimals: int | None = None) -> ReportTable:
    result, settings = analysis[treatment], analysis.settings
    if not result.cohort.stages:
        raise refusal("There are no stages to compare.", treatment=treatment)
    kinds = [kind for kind in _STAGE_COLUMNS if f"{kind}:{result.stages[0]}" in result.parameters]
    adult = ADULT if f"c_j:{ADULT}" in result.parameters else FEMALE
    rows, shown = [], []
    data: list[tuple[Datum, ...]] = [("Parameter", "Stage", *DATA_HEADER, "Caution")]
    for stage in (*result.stages[:-2], *(() if result.cohort.design.is_of_immatures_alone else (adult,))):
        cells: list[Text] = [ADULT if stage == adult else stage]
        for kind in kinds:
            key = "longevity" if (kind, stage) == ("duration", adult) else f"{kind}:{stage}"
            estimate = result[key]
            letters = analysis.compare_stages(treatment, kind).letters.get(stage, "")
            cells += [
                _count(estimate),
                mean_and_error(estimate, _places(result.definitions[key], [estimate], decimals), letters),
            ]
            data.append(
                (
                    plain(worded(_STAGE_COLUMNS[kind], settings)),
                    stage,
                    *data_of(estimate, letters),
                    estimate.caution,
                )
            )
            shown.append(estimate)
        rows.append(Row(tuple(cells)))
    header: tuple[Text, ...] = (
        "Stage",
        *(cell for kind in kinds for cell in (N, worded(_STAGE_COLUMNS[kind], settings))),
    )
    compared = [analysis.compare_stages(treatment, kind) for kind in kinds]
    note = footnote(settings.for_stages, shown, compared, "in a column")
    return ReportTable(
        "stages",
        f"The stages compared: {treatment}.",
        header,
        tuple(rows),
        tuple(data),
        footnote=note,
        cautions=cautions_of(shown, compared),
    )


def sexes_table(analysis: Analysis, treatment: str, decimals: int | None = None) -> ReportTable:
    result, settings = analysis[treatment], analysis.settings
    if settings.model == "female" or not (result.cohort.adults("F") and result.cohort.adults("M")):
        raise refusal("This needs both females and males, and the two-sex model.", treatment=treatment)
    rows, shown, compared = [], [], []
    data: list[tuple[Datum, ...]] = [("Parameter", "Sex", *DATA_HEADER, "P", "Caution")]
    for key, parameter in result.definitions.items():
        keys = [sex_key(key, sex) for sex in (FEMALE, MALE)]
        if (
            parameter.sex
            or not all(one in result.parameters for one in keys)
            or not result.value(key)
            or not result[keys[0]].recorded
            or analysis.same_for_both_sexes(treatment, key)
        ):
            continue
        estimates, label = [result[one] for one in keys], label_of(parameter, settings, True)
        compared.append(analysis.compare_sexes(treatment, key))
        pairs, places = compared[-1].pairs, _places(parameter, estimates, decimals)
        cells = (cell for one in estimates for cell in (_count(one), mean_and_error(one, places)))
        rows.append(
            Row((label, *cells, p_value(pairs[0].p) if pairs else ""), worded(parameter.meaning, settings))
        )
        data += [
            (plain(label), sex, *data_of(one), pairs[0].p if pairs else None, one.caution)
            for sex, one in zip((FEMALE, MALE), estimates, strict=True)
        ]
        shown += estimates
    note = joined(
        footnote(settings, shown, compared),
        rich(" *P* is from the {test}.", test=wording.test_name(replace(settings, holm=False)))
        if analysis.has_errors
        else "",
    )
    return ReportTable(
        "sexes",
        f"Females and males compared: {treatment}.",
        ("Parameter", N, FEMALE, N, MALE, P),
        tuple(rows),
        tuple(data),
        cautions=cautions_of(shown, compared),
        footnote=note,
    )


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
        places = _places(parameter, estimates, decimals)
        pairs = compare(
            [group_of(result, key, name, also_uncertain) for name, result in both.items()],
            replace(first.settings, test="t", holm=False),
        ).pairs
        t, p = (pairs[0].statistic, pairs[0].p) if pairs and side != "method" else (None, None)
        if side == "method":
            cells = [
                number(first[key].value, places),
                *(mean_and_error(replace(one, value=one.mean), places) for one in estimates),
            ]
        else:
            cells = [
                *(mean_and_error(one, places) for one in estimates),
                "" if t is None else number(t, 3),
                "" if p is None else p_value(p),
            ]
        rows.append(Row((label, *cells), worded(parameter.meaning, wording_of)))
        data += [
            (plain(label), key, name, *data_of(one), t, p, one.caution)
            for name, one in zip(both, estimates, strict=True)
        ]
        shown += estimates
    if side == "method":
        header: tuple[Text, ...] = ("Parameter", "Whole cohort", *both)
        note: Text = (
            f"Jackknife and bootstrap ({second.settings.resamples:,} resamples) columns give the mean of the "
            "pseudo-values or resamples ± SE."
        )
        note = " ".join((str(note), *explained(cautions_of(shown))))
    else:
        header = (
            "Parameter",
            *(rich("{name} (*N* = {n})", name=name, n=str(result.n)) for name, result in both.items()),
            rich("*t*"),
            P,
        )
        caveat = (
            " Student's t treats the two as independent, as the papers do, though both come from one cohort."
        )
        note = joined(
            footnote(first.settings, shown),
            caveat * bool(first.resamples),
            " The female table's fecundity counts daughters." * (side == "model"),
        )
    return ReportTable(
        f"side by side, {side}",
        f"{TITLES[side]} compared: {first.name}.",
        header,
        tuple(rows),
        tuple(data),
        footnote=note,
    )
