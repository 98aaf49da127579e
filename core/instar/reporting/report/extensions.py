"""What Methods says of the analyses that build on the life tables."""

from collections.abc import Collection, Iterator

from instar.problems import listed
from instar.projection.rearing import REARING_RESAMPLES
from instar.reporting.contents import Contents
from instar.reporting.tables.rearing import harvest_text
from instar.reporting.text import Rich, Text, joined, rich


def extensions(contents: Contents, left_out: Collection[str]) -> Rich:
    shown = {item.kind for item in contents.tables(left_out)}
    parts: list[Text] = [part for one in _sentences(contents, shown) for part in (" ", one)]
    return joined(*parts[1:])


def _sentences(contents: Contents, shown: set[str]) -> Iterator[Rich]:
    analysis, settings = contents.analysis, contents.analysis.settings
    if "two-way" in shown:
        factors = " and ".join(analysis.factors.varied)
        yield rich(
            "The factors were {factors}; the two-way tables compare each one's levels with the rest held "
            "fixed.",
            factors=factors,
        )
    if "ratios" in shown:
        yield rich(
            "Each treatment's value was divided by that of the control, {control}; for *R*_{0} this is the "
            "relative fitness.",
            control=settings.relative_to,
        )
    if "thermal" in shown and (used := {one for line in analysis.thermal for one in line.used}):
        yield rich(
            "Each stage's lower threshold *T*_{0} and thermal constant *K* came from the least-squares "
            "line 1/*D* = (*T* − *T*_{0}) / *K* through its mean durations *D* at {used} °C.",
            used=listed((f"{one:g}" for one in sorted(used)), 30),
        )
    if analysis.has_errors and shown & {"ratios", "thermal"}:
        if settings.method == "bootstrap":
            yield rich("These were worked out again in each resample.")
        if settings.method == "jackknife" or settings.interval == "small-sample":
            yield rich("Their intervals came from the delta method, with Satterthwaite's degrees of freedom.")
    if analysis.has_errors and "thermal" in shown:
        yield rich(
            "Where the line's residuals gave larger errors (Campbell et al. 1974), those were used, with "
            "Student's t on two degrees of freedom fewer than there were temperatures."
        )
    if "rearing" in shown:
        yield rich(
            "Mass rearing was modelled as a colony of constant size that yields {harvest}. The harvest "
            "rate was *h* = 1 − 1/*R*_{0}, with *R*_{0} summed over the ages at which adults were kept.",
            harvest=harvest_text(contents.rearings[0].harvest),
        )
        if analysis.has_errors:
            yield rich(f"Its standard errors came from {REARING_RESAMPLES:,} bootstrap resamples.")
