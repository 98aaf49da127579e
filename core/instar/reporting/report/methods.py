"""The Methods text, written from what was really run."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

from instar.analysis.life_table.prey_sources import has_gaps
from instar.analysis.life_table.results import Result
from instar.analysis.study_analysis import Analysis
from instar.messages import say_in_english
from instar.problems import listed
from instar.projection.forecast import ASSUMPTION, BAND_RESAMPLES
from instar.projection.rearing import REARING_RESAMPLES
from instar.reporting.contents import Contents
from instar.reporting.paper.words import how_it_was_reared
from instar.reporting.predation import pest_methods
from instar.reporting.report.designs import (
    by_treatment,
    events_in_gaps,
    in_each,
    size_of,
    statements,
    unhatched,
)
from instar.reporting.report.statistics import uncertainty
from instar.reporting.tables.rearing import harvest_text
from instar.reporting.text import Rich, Text, in_a_row, rich, with_and
from instar.reporting.wording import worded
from instar.version import __version__

_CAPACITIES = {
    "stage": "Σ_{*j*} *c*_{*j*} Σ_{*x*} *n*_{*xj*}(*t*), "
    "with *c*_{*j*} the mean daily rate of stage *j* ([[Mou et al. 2015]])",
    "age-stage": "Σ *c*_{*xj*}*n*_{*xj*}(*t*) / Δ",
}


def methods(contents: Contents, left_out: Collection[str] = (), also: Sequence[Rich] = ()) -> list[Rich]:
    """`left_out` are the kinds of table and figure that the reader will not see. `also` describes others."""
    analysis = contents.analysis
    further = in_a_row(dict.fromkeys((*also, *_further_analyses(contents, left_out))))
    if not analysis.treatments:
        program = say_in_english("The analysis used Instar {version}.", version=__version__)
        return [in_a_row((how_it_was_reared(contents.words), further, program))]
    pests = None if "predator and pest" in left_out else contents.pest_projection
    paragraphs = (
        in_a_row((how_it_was_reared(contents.words), *_life_table(analysis))),
        in_a_row(_consumption(analysis)),
        uncertainty(contents, left_out),
        further,
        () if "projection" in left_out else in_a_row(_projection(contents)),
        pest_methods(pests) if pests else (),
    )
    return [paragraph for paragraph in paragraphs if paragraph]


def provenance(analysis: Analysis) -> list[str]:
    files = [
        say_in_english("Source: {name} (SHA-256 {digest})", name=source.name, digest=source.sha256)
        if source.sha256
        else say_in_english("Source: {name}", name=source.name)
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
        say_in_english("Made with Instar {version}.", version=__version__),
    ]


def _life_table(analysis: Analysis) -> Iterator[Text]:
    settings, results = analysis.settings, analysis.treatments
    yield from _what_was_analysed(results)
    yield from _designs(results)
    if any(result.cohort.stages for result in results):
        yield "Stage durations are means over the individuals that completed the stage."
    if any(result.cohort.measures for result in results):
        yield "Each measurement is a mean over the individuals that have a value."
    if settings.model == "female":
        yield rich(
            "A female age-specific table was built from these records as in [[Farhadi et al. (2011)]]: the "
            "adult females, with their mean stage durations, and a share of the preadult deaths equal to the "
            "females' share of the adults, by which the eggs were multiplied too. "
            "The number of individuals in it was {analysed}.",
            analysed=in_each({result.name: str(result.n) for result in results}),
        )
    if any(result["F"].recorded for result in results):
        yield _eggs_counted(analysis)
    if any(result.value("GRR") is not None for result in results):
        yield worded(
            "From the age-stage-specific survival rate *s*_{*xj*} and fecundity *f*_{*xj*} (*x* is age, "
            "from 0, and *j* is stage) came "
            "*l*_{*x*} = Σ_{*j*} *s*_{*xj*} and *m*_{*x*} = Σ_{*j*} *s*_{*xj*}*f*_{*xj*} / *l*_{*x*}. "
            "The net reproductive rate was *R*_{0} = Σ *l*_{*x*}*m*_{*x*}. "
            "The intrinsic rate of increase *r* was the root of Σ exp(−*r*(*x* + 1)Δ) *l*_{*x*}*m*_{*x*} "
            "= 1 ([[Goodman 1982]]), the finite rate "
            "*λ* = exp(*r*), and the mean generation time *T* = ln *R*_{0} / *r*.",
            settings,
        )


def _what_was_analysed(results: Sequence[Result]) -> Iterator[Text]:
    steps = {
        result.name: "1 d" if result.step == 1 else f"1/{round(1 / result.step)} d" for result in results
    }
    sizes = {result.name: size_of(result) for result in results}
    are_alike = len(results) > 1 and len(set(sizes.values())) == 1
    who = "{sizes} individuals in each treatment" if are_alike else "{sizes} individuals"
    if all(result.cohort.design.is_of_immatures_alone for result in results):
        wording = "The records of {who} were analysed as in {method}, using Instar {version}, with {step}."
    else:
        wording = "The records of {who} were analysed by {method}, using Instar {version}, with {step}."
    yield rich(
        wording,
        who=say_in_english(who, sizes=by_treatment(sizes)),
        method=rich("the age-stage, two-sex life table ([[Chi and Liu 1985]]; [[Chi 1988]])"),
        version=__version__,
        step=say_in_english("an age step Δ of {steps}", steps=by_treatment(steps)),
    )
    lost = {result.name: str(sum(life.lost for life in result.cohort.individuals)) for result in results}
    if set(lost.values()) != {"0"}:
        yield say_in_english(
            "The number of censored individuals among these was {numbers}.", numbers=in_each(lost)
        )
    yield from _exclusions(results)


def _exclusions(results: Sequence[Result]) -> Iterator[Text]:
    def counted(ids: Mapping[str, Sequence[str]]) -> str:
        wording = "{count:,} of {name} (ID {ids})" if len(results) > 1 else "{count:,} (ID {ids})"
        return with_and(
            say_in_english(wording, count=len(own), name=name, ids=listed(own, 30))
            for name, own in ids.items()
            if own
        )

    cohorts = [result.cohort for result in results]
    if lost := counted({cohort.name: cohort.excluded_as_lost for cohort in cohorts}):
        yield say_in_english(
            "Further individuals that were not followed until death had been excluded: {lost}.", lost=lost
        )
    others = {
        cohort.name: [name for name in cohort.excluded if name not in cohort.excluded_as_lost]
        for cohort in cohorts
    }
    if excluded := counted(others):
        yield say_in_english("Further individuals had been excluded: {excluded}.", excluded=excluded)


def _designs(results: Sequence[Result]) -> Iterator[Text]:
    """Say each thing once, and name its treatments if it is not true of all."""
    said = {result.name: list(statements(result)) for result in results}

    def true_of(sentence: Text) -> list[str]:
        return [name for name, own in said.items() if sentence in own]

    distinct = dict.fromkeys(sentence for own in said.values() for sentence in own)
    for some, sentences in groupby(distinct, true_of):
        if len(some) == len(results):
            yield from sentences
        else:
            yield rich("For {names}: {sentences}", names=listed(some, 200), sentences=in_a_row(sentences))
    yield events_in_gaps(results)


def _eggs_counted(analysis: Analysis) -> Text:
    if analysis.settings.eggs == "all":
        return "All eggs laid were counted." if analysis.settings.offspring == "eggs" else ""
    dropped = {result.name: str(unhatched(result)) for result in analysis.treatments}
    if set(dropped.values()) == {"0"}:
        return rich("Only eggs that hatched were counted ([[Mou et al. 2015]]).")
    return rich(
        "Only eggs that hatched were counted, and the individuals that died as eggs, "
        "{dropped}, were left out ([[Mou et al. 2015]]).",
        dropped=in_each(dropped),
    )


def _consumption(analysis: Analysis) -> Iterator[Text]:
    settings = analysis.settings
    cohorts = [result.cohort for result in analysis.treatments if "k_x" in result.curves]
    if not cohorts:
        return
    yield worded(
        "From the age-stage-specific {word} rate *c*_{*xj*} came *k*_{*x*} = Σ_{*j*} *s*_{*xj*}*c*_{*xj*} / "
        "*l*_{*x*}, *q*_{*x*} = *l*_{*x*}*k*_{*x*}, the net {word} rate "
        "*C*_{0} = Σ *q*_{*x*} and the transformation rate *Q*_{p} = *C*_{0} / *R*_{0} "
        "([[Chi and Yang 2003]]). "
        "With *a*_{*xj*} the stable age-stage distribution, the stable "
        "{word} rate was *ψ* = Σ *a*_{*xj*}*c*_{*xj*} / Δ and the finite {word} rate *ω* = *λψ* "
        "([[Chi et al. 2011]]; [[Yu et al. 2013]]).",
        settings,
    )
    if len(analysis.kinds) > 1 and not settings.series:
        yield worded("The {word} rate is the sum of {kinds}.", settings, kinds=with_and(analysis.kinds))
    if any(cohort.prey_by_age for cohort in cohorts):
        yield worded(
            "{Word} was measured on other individuals, as means by age; ages without a count took the mean "
            "of the {days} days on each side ([[Yu et al. 2005]])."
            if any(has_gaps(cohort.prey_by_age) for cohort in cohorts)
            else "{Word} was measured on other individuals, as means by age ([[Yu et al. 2005]]).",
            settings,
            days=str(settings.gap_window),
        )
        if analysis.has_errors:
            yield "Its standard errors reflect the life table alone."
    individuals = [individual for cohort in cohorts for individual in cohort.individuals]
    if any(individual.mate or individual.colony_mate for individual in individuals):
        yield rich(
            "Where adults were kept in pairs, the count was split equally while both lived "
            "([[Yu et al. 2005]])."
            if settings.pairs == "split"
            else "Where adults were kept in pairs, the male was given the mean of males kept alone, "
            "and the female the rest ([[Farhadi et al. 2011]])."
        )
        if settings.mates_replaced or any(individual.colony_mate for individual in individuals):
            yield "Replacement mates from the colony took their share and were not analysed."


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
            yield rich(
                "Its standard errors came from {count:,} bootstrap resamples.", count=REARING_RESAMPLES
            )


def _projection(contents: Contents) -> Iterator[Text]:
    projections, settings = contents.projections, contents.analysis.settings
    if not projections:
        return
    yield rich("Population growth was projected from the life table ([[Chi and Liu 1985]]; [[Chi 1990]]).")
    yield worded(ASSUMPTION, settings)
    used = sorted({projection.scenario.capacity for projection in projections if projection.p is not None})
    if used:
        first, last = (rich(_CAPACITIES[form]) for form in (used[0], used[-1]))
        yield worded(
            "The {word} capacity was *p*(*t*) = {first}, or {last}."
            if len(used) > 1
            else "The {word} capacity was *p*(*t*) = {first}.",
            settings,
            first=first,
            last=last,
        )
    if any(projection.band for projection in projections):
        yield say_in_english(
            "Bands are percentile intervals of projections from {count:,} resampled cohorts.",
            count=BAND_RESAMPLES,
        )
    yield from dict.fromkeys(projection.caution for projection in projections)
