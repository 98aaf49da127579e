"""The Methods text, written from what was really run."""

from collections.abc import Collection, Iterator, Sequence

from instar.analysis.life_table.prey_sources import has_gaps
from instar.analysis.study_analysis import Analysis
from instar.messages import say_counted
from instar.problems import listed
from instar.projection.forecast import ASSUMPTION, BAND_RESAMPLES
from instar.projection.rearing import REARING_RESAMPLES
from instar.reporting.contents import Contents
from instar.reporting.paper.words import how_it_was_reared
from instar.reporting.predation import pest_methods
from instar.reporting.report.designs import by_treatment, events_in_gaps, size_of, statements, unhatched
from instar.reporting.report.statistics import uncertainty
from instar.reporting.tables.rearing import harvest_text
from instar.reporting.text import Rich, Text, in_a_row, joined, rich, with_and
from instar.reporting.wording import worded
from instar.version import __version__

HOW_TO_CITE = f"Instar {__version__}, with the method of Chi and Liu (1985) and Chi (1988)."


def methods(contents: Contents, left_out: Collection[str] = (), also: Sequence[Rich] = ()) -> list[Rich]:
    """`left_out` are the kinds of table and figure that the reader will not see. `also` describes others."""
    analysis = contents.analysis
    further = in_a_row(dict.fromkeys((*also, *_further_analyses(contents, left_out))))
    if not analysis.treatments:
        return [
            in_a_row((how_it_was_reared(contents.words), further, f"The analysis used Instar {__version__}."))
        ]
    pests = None if "predator and pest" in left_out else contents.pest_projection
    paragraphs = (
        in_a_row((how_it_was_reared(contents.words), _life_table(analysis))),
        _consumption(analysis),
        uncertainty(contents, left_out),
        further,
        () if "projection" in left_out else _projection(contents),
        pest_methods(pests) if pests else (),
    )
    return [paragraph for paragraph in paragraphs if paragraph]


def provenance(analysis: Analysis) -> list[str]:
    files = [
        f"Source: {source.name}" + (f" (SHA-256 {source.sha256})" if source.sha256 else "")
        for source in analysis.study.sources
    ]
    confirmation = (
        "How the sheets were read was confirmed."
        if analysis.study.confirmed
        else "Nobody has confirmed how the sheets were read."
    )
    return [
        *files,
        *analysis.study.summary,
        *([confirmation] if files else []),
        f"Made with Instar {__version__}.",
    ]


def _life_table(analysis: Analysis) -> Rich:
    settings, results = analysis.settings, analysis.treatments
    steps = {
        result.name: "1 d" if result.step == 1 else f"1/{round(1 / result.step)} d" for result in results
    }
    sizes = {result.name: size_of(result) for result in results}
    step, each = (
        by_treatment(steps),
        (" in each treatment" if len(results) > 1 == len(set(sizes.values())) else ""),
    )
    analysed = f"{by_treatment(sizes)} individuals{each}"
    parts: list[Text] = [
        rich(
            "The records of {analysed} were analysed {how} the age-stage, two-sex life table "
            "([[Chi and Liu 1985]]; [[Chi 1988]]), using Instar {version}, with an age step Δ of {step}. ",
            analysed=analysed,
            how="as in" if all(result.cohort.design.is_of_immatures_alone for result in results) else "by",
            version=__version__,
            step=step,
        )
    ]
    parts += [
        say_counted(
            "{count:,} further individual of {name} had been excluded (ID {ids}). ",
            "{count:,} further individuals of {name} had been excluded (ID {ids}). ",
            len(result.cohort.excluded),
            name=result.name,
            ids=listed(result.cohort.excluded, 30),
        )
        for result in results
        if result.cohort.excluded
    ]
    lost = {result.name: str(sum(life.lost for life in result.cohort.individuals)) for result in results}
    parts += [] if set(lost.values()) == {"0"} else [f"Of these, {by_treatment(lost)} were censored. "]
    said = {result.name: list(statements(result)) for result in results}
    for sentence in dict.fromkeys(sentence for own in said.values() for sentence in own):
        some = [name for name, own in said.items() if sentence in own]
        parts += [(f"For {listed(some, 200)}: " if len(some) < len(results) else ""), rich(sentence), " "]
    parts += [gaps, " "] if (gaps := events_in_gaps(results)) else []
    if any(result.cohort.stages for result in results):
        parts.append("Stage durations are means over the individuals that completed the stage. ")
    if any(result.cohort.measures for result in results):
        parts.append("Each measurement is a mean over the individuals that have a value. ")
    if settings.model == "female":
        analysed = by_treatment({result.name: str(result.n) for result in results})
        parts.append(
            rich(
                "A female age-specific table was built from these records as in [[Farhadi et al. (2011)]]: "
                "the adult "
                "females, with their mean stage durations, and a share of the preadult deaths equal to the "
                "females' share of the adults, by which the eggs were multiplied too. "
                "It held {analysed} individuals. ",
                analysed=analysed,
            )
        )
    if any(result["F"].recorded for result in results):
        parts.append(_eggs_counted(analysis))
    if any(result.value("GRR") is not None for result in results):
        parts.append(
            worded(
                "From the age-stage-specific survival rate *s*_{*xj*} and fecundity *f*_{*xj*} (*x* is age, "
                "from 0, and *j* is stage) came "
                "*l*_{*x*} = Σ_{*j*} *s*_{*xj*} and *m*_{*x*} = Σ_{*j*} *s*_{*xj*}*f*_{*xj*} / *l*_{*x*}. "
                "The net reproductive rate was *R*_{0} = Σ *l*_{*x*}*m*_{*x*}. "
                "The intrinsic rate of increase *r* was the root of Σ exp(−*r*(*x* + 1)Δ) *l*_{*x*}*m*_{*x*} "
                "= 1 ([[Goodman 1982]]), the finite rate "
                "*λ* = exp(*r*), and the mean generation time *T* = ln *R*_{0} / *r*.",
                settings,
            )
        )
    return joined(*parts)


def _eggs_counted(analysis: Analysis) -> Text:
    if analysis.settings.eggs == "all":
        return "All eggs laid were counted. " if analysis.settings.offspring == "eggs" else ""
    dropped = {result.name: str(unhatched(result)) for result in analysis.treatments}
    if set(dropped.values()) == {"0"}:
        return rich("Only eggs that hatched were counted ([[Mou et al. 2015]]). ")
    return rich(
        "Only eggs that hatched were counted, and the individuals that died as eggs, "
        "{dropped}, were left out ([[Mou et al. 2015]]). ",
        dropped=by_treatment(dropped),
    )


def _consumption(analysis: Analysis) -> Rich:
    settings, cohorts = (
        analysis.settings,
        [result.cohort for result in analysis.treatments if "k_x" in result.curves],
    )
    if not cohorts:
        return ()
    text = (
        "From the age-stage-specific {word} rate *c*_{*xj*} came *k*_{*x*} = Σ_{*j*} *s*_{*xj*}*c*_{*xj*} / "
        "*l*_{*x*}, *q*_{*x*} = *l*_{*x*}*k*_{*x*}, the net {word} rate "
        "*C*_{0} = Σ *q*_{*x*} and the transformation rate *Q*_{p} = *C*_{0} / *R*_{0} "
        "([[Chi and Yang 2003]]). "
        "With *a*_{*xj*} the stable age-stage distribution, the stable "
        "{word} rate was *ψ* = Σ *a*_{*xj*}*c*_{*xj*} / Δ and the finite {word} rate *ω* = *λψ* "
        "([[Chi et al. 2011]]; [[Yu et al. 2013]])."
    )
    if len(analysis.kinds) > 1 and not settings.series:
        text += " The {word} rate is the sum of {kinds}."
    if any(cohort.prey_by_age for cohort in cohorts):
        text += " {Word} was measured on other individuals, as means by age"
        if any(has_gaps(cohort.prey_by_age) for cohort in cohorts):
            text += f"; ages without a count took the mean of the {settings.gap_window} days on each side"
        text += " ([[Yu et al. 2005]])."
        text += " Its standard errors reflect the life table alone." if analysis.has_errors else ""
    if any(
        individual.mate or individual.colony_mate for cohort in cohorts for individual in cohort.individuals
    ):
        text += " Where adults were kept in pairs, " + (
            "the count was split equally while both lived ([[Yu et al. 2005]])."
            if settings.pairs == "split"
            else "the male was given the mean of males kept alone, "
            "and the female the rest ([[Farhadi et al. 2011]])."
        )
        if settings.mates_replaced or any(
            individual.colony_mate for cohort in cohorts for individual in cohort.individuals
        ):
            text += " Replacement mates from the colony took their share and were not analysed."
    return worded(
        text,
        settings,
        kinds=with_and(analysis.kinds),
    )


def _further_analyses(contents: Contents, left_out: Collection[str]) -> Iterator[Rich]:
    shown = {item.kind for item in contents.tables(left_out)}
    for entry in contents.study_analyses:
        if shown & entry.parts.keys():
            yield from entry.methods(contents.analysis)
    if "rearing" in shown:
        yield rich(
            "Mass rearing was modelled as a colony of constant size that yields {harvest}. The harvest "
            "rate was *h* = 1 − 1/*R*_{0}, with *R*_{0} summed over the ages at which adults were kept.",
            harvest=harvest_text(contents.rearings[0].harvest),
        )
        if contents.analysis.has_errors:
            yield rich(f"Its standard errors came from {REARING_RESAMPLES:,} bootstrap resamples.")


def _projection(contents: Contents) -> Rich:
    if not contents.projections:
        return ()
    text = "Population growth was projected from the life table ([[Chi and Liu 1985]]; [[Chi 1990]]). "
    text += ASSUMPTION
    forms = {
        "stage": "Σ_{*j*} *c*_{*j*} Σ_{*x*} *n*_{*xj*}(*t*), "
        "with *c*_{*j*} the mean daily rate of stage *j* ([[Mou et al. 2015]])",
        "age-stage": "Σ *c*_{*xj*}*n*_{*xj*}(*t*) / Δ",
    }
    if used := sorted(
        {projection.scenario.capacity for projection in contents.projections if projection.p is not None}
    ):
        text += " The {word} capacity was *p*(*t*) = " + ", or ".join(forms[form] for form in used) + "."
    text += (
        f" Bands are percentile intervals of projections from {BAND_RESAMPLES:,} resampled cohorts."
        if any(projection.band for projection in contents.projections)
        else ""
    )
    cautions = dict.fromkeys(projection.caution for projection in contents.projections)
    return in_a_row((worded(text, contents.analysis.settings), *cautions))
