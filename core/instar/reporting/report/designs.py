"""What Methods says of a design: which was used, and what it assumes."""

from collections.abc import Iterator, Sequence

from instar.analysis.life_table.results import Result
from instar.cohort import LogFacts, PreadultValues
from instar.design import Counted, Followed
from instar.messages import in_turn, say, say_in_english
from instar.reporting.text import Text, rich, with_and


def by_treatment(values: dict[str, str]) -> str:
    """Once, if all are the same."""
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return with_and(f"{value} ({name})" for name, value in values.items())


def in_each(counts: dict[str, str]) -> str:
    """Give a count for each treatment, so that nobody takes it for their total."""
    if len(counts) > 1 and len(set(counts.values())) == 1:
        return say_in_english("{count} in each treatment", count=by_treatment(counts))
    return by_treatment(counts)


def size_of(result: Result) -> str:
    """The records that were analysed, such as '100', or '100 immature and 40 adult'."""
    records = result.model.records
    born, adults = (round(records.share[rows].sum()) for rows in (records.born, ~records.born))
    return (
        say_in_english("{born} immature and {adults} adult", born=born, adults=adults)
        if result.cohort.design.is_of_separate_cohorts
        else str(born + adults)
    )


def unhatched(result: Result) -> int:
    """The individuals that were dropped, as only hatched eggs count."""
    return len(result.cohort.individuals) - round(result.model.records.share.sum())


def why_this_size(result: Result) -> str:
    """Say why N is below the number of records, if it is."""
    reasons = []
    if dropped := unhatched(result):
        reasons.append(
            say("Only hatched eggs count, so the {dropped} that died as eggs are left out.", dropped=dropped)
        )
    if result.settings.model == "female" and result.n != round(result.model.records.share.sum()):
        reasons.append(
            say(
                "The female table contains the adult females and their share of the preadult deaths, "
                "and no males."
            )
        )
    size = say("N is {size}, not {count}.", size=result.n, count=len(result.cohort.individuals))
    return in_turn((size, *reasons)) if reasons else ""


def _typed_errors(start: PreadultValues) -> Text:
    if not start.preadult_n:
        return "Those three were taken as exact."
    if start.preadult_sd is None:
        return rich(
            "*S* and *W* were resampled as from {n:g} newborns, and *a* was taken as exact.",
            n=start.preadult_n,
        )
    return say_in_english(
        "Those three were resampled as from {n:g} newborns, with an SD of {sd:g} d among the females' "
        "preadult times, over whose normal spread the equation was averaged.",
        n=start.preadult_n,
        sd=start.preadult_sd,
    )


def _about_the_log(log: LogFacts) -> Iterator[str]:
    if log.checks_a_day == 1:
        yield "The insects were checked once a day."
    else:
        yield say_in_english("The insects were checked {count} times a day.", count=log.checks_a_day)
    if log.has_gaps:
        yield "Where checks were missed, the next count was shared evenly over the time since the last one."
        if log.gap_rule == "middle":
            yield "A moult or death in such a gap was dated to the middle of the gap."
        else:
            yield "A moult or death in such a gap was dated to the check that found it."
    if log.shares_prey:
        yield "The prey of a pair was split equally, from its pairing and while both lived."
    if log.still_alive:
        yield "The rearing was still running, so these results are interim."


def events_in_gaps(results: Sequence[Result]) -> str:
    """Say how many moults and deaths were dated by the rule for gaps, if any treatment has gaps."""
    logs = {result.name: result.cohort.log for result in results if not result.cohort.design.is_of_groups}
    if not any(log and log.has_gaps for log in logs.values()):
        return ""
    counts = {name: str(log.events_in_gaps) for name, log in logs.items() if log}
    return say_in_english("The number of moults and deaths in gaps was {numbers}.", numbers=in_each(counts))


def statements(result: Result) -> Iterator[Text]:
    """Describe a design in sentences."""
    cohort, start, lacks = result.cohort, result.model.records.start, result.model.records.lacks
    design = cohort.design
    if cohort.log:
        yield from _about_the_log(cohort.log)
        if (cohort.prey or cohort.kinds) and any(individual.lost for individual in cohort.individuals):
            yield (
                "Prey that was not counted at the end of a record was estimated as the mean for that age "
                "and stage."
            )
    if design.is_of_groups:
        yield (
            "The insects were reared in groups, and the table was built from the numbers alive in each "
            "stage at each age."
        )
        if design.counted is Counted.IN_GROUPS and cohort.stages:
            yield (
                "Values by stage or by sex, life expectancy, reproductive value and projections assume the "
                "fewest moults that fit the counts."
            )
        if not design.draws_cages and result.resamples and "eggs" not in lacks:
            yield (
                "For standard errors, individuals were rebuilt who shared each day's eggs equally, which "
                "leaves out the variation among females."
            )
    if design.is_of_separate_cohorts:
        yield (
            "Immatures and adults came from separate cohorts. Every immature that emerged was continued, "
            "in equal shares, "
            "as every adult of its sex, which assumes that adult life does not depend on development time."
        )
    if result.model.records.has_typed_share:
        yield say_in_english(
            "The immatures were not sexed. A share of {share:g} was taken to be female.",
            share=start.female_share,
        )
    if design.is_of_adults_alone:
        yield "Only adults were followed, and ages count from their emergence."
        if "preadult" not in lacks and "eggs" not in lacks:
            yield rich(
                "With a preadult time *a* of {days} d, a preadult survival *S* of {survival} and a share of "
                "females *W* of {share}, *R*_{0} was *SWF*, and *r* the root of "
                "*SW* Σ exp(−*r*(*a* + (*x* + 1)Δ)) *E*_{*x*} = 1, with *E*_{*x*} the eggs at adult age "
                "*x* per initial female.",
                days=f"{start.preadult:g}",
                survival=f"{start.preadult_survival:g}",
                share=f"{start.female_share:g}",
            )
            yield _typed_errors(start)
            if result.settings.eggs == "hatched" and cohort.eggs:
                yield rich("As only hatched eggs count, *S* was divided by the share of eggs that hatched.")
    if design.followed is Followed.AGES:
        yield "No stages were told apart, so the table has one."
    if design.is_of_immatures_alone:
        yield "Only the immature stages were followed."
    if lost := [individual for individual in cohort.individuals if individual.lost]:
        yield (
            "Individuals that were not followed until death were censored: "
            "each counted at every age at which it was seen."
        )
        if not all(individual.outlived for individual in lost):
            yield (
                "An individual that went missing was not used to estimate survival and development "
                "from its last age to the next."
            )
        if any(individual.outlived for individual in lost):
            yield "An individual that was alive when it was last seen counted as having survived that age."
        yield "Censoring assumes that the censored individuals had the same prospects as the others."
    if any(estimate.lower_bound for estimate in result.parameters.values()):
        yield "The table stops where none was followed further, so values marked ≥ are lower bounds."
    if any(individual.adult and individual.sex == "N" for individual in cohort.individuals):
        yield "Adults that were not sexed were shared between the sexes as the sexed ones were."
