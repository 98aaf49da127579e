"""Draft sentences for the Results. They state only what the tests support."""

import re
from collections.abc import Callable, Iterator, Sequence

from instar.analysis.comparing.comparison import Difference
from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate
from instar.analysis.study_analysis import Analysis
from instar.messages import say_in_english
from instar.reporting import wording
from instar.reporting.paper.making import Made
from instar.reporting.paper.tables import parameters_of
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.tables.parameters import line_of
from instar.reporting.text import Rich, Text, in_a_row, joined, rich, with_and
from instar.settings import Settings
from instar.vocabulary import words

# A paragraph tells of these first, if its table has them.
_FIRST = (
    "r",
    "R0",
    "T",
    "preadult",
    "preadult_survival",
    "female_longevity",
    "longevity",
    "F",
    "C0",
    "omega",
)
_MOST_PARAMETERS = 4
_MOST_CONTRASTS = 4
_AN_AMOUNT = re.compile(r"[\d.,]+ ?[^\d\s]+")


def draft_of(made: Made, number: str, decimals: int | None) -> Rich:
    """Write a short paragraph on a table. Return nothing where there is nothing to claim."""
    item, analysis = made.item, made.analysis
    if item.source == "rows":
        parameters = parameters_of(analysis, item)
        chosen = [parameter for parameter in parameters if parameter.key in _FIRST] or parameters
        sentences = [
            sentence
            for parameter in chosen[:_MOST_PARAMETERS]
            for names in analysis.sets
            for sentence in _about(analysis, parameter, names, decimals)
        ]
    else:
        entries = (entry for entry in STUDY_ANALYSES if entry.key == item.keys[0] and not item.is_figure)
        sentences = [sentence for entry in entries for sentence in entry.results(analysis)]
    return in_a_row((*sentences, rich("All values are in {table}.", table=number))) if sentences else ()


def _is_sound(estimate: Estimate | None) -> bool:
    if estimate is None or estimate.value is None:
        return False
    return estimate.standing.is_right and not estimate.cautions and not estimate.lower_bound


def _about(
    analysis: Analysis, parameter: Parameter, names: Sequence[str], decimals: int | None
) -> Iterator[Rich]:
    key, settings = parameter.key, analysis.settings
    sound = {name: analysis[name][key] for name in names if _is_sound(analysis[name].parameters.get(key))}
    places, unit = line_of(analysis, parameter, decimals).places, wording.unit_of(parameter, settings)
    subject = wording.subject_of(parameter, settings)

    def value(name: str) -> Rich:
        return in_a_row((wording.mean_and_error(sound[name], places), unit))

    if len(names) == 1 and sound:
        sentence = (
            "{subject} was {value} {where}." if len(analysis.treatments) > 1 else "{subject} was {value}."
        )
        yield rich(sentence, subject=subject, value=value(names[0]), where=_where(names[0]))
    comparison = analysis.compare(key)
    pairs = [pair for pair in comparison.pairs if pair.a in sound and pair.b in sound]
    if not pairs or comparison.cautions:
        return
    differing = [
        pair for pair in pairs if set(comparison.letters[pair.a]).isdisjoint(comparison.letters[pair.b])
    ]
    if not differing:
        yield rich(
            "{subject} did not differ significantly between {names} ({p})."
            if len(pairs) == 1
            else "{subject} did not differ significantly among {names} (smallest {p}).",
            subject=subject,
            names=with_and(sound),
            p=wording.p_text(min(pair.p for pair in pairs)),
        )
        return
    # The widest difference from the control is told first, or else the widest of all.
    controls = {settings.relative_to} if settings.relative_to in names else set(filter(_is_a_control, names))
    with_control = [pair for pair in differing if not controls.isdisjoint((pair.a, pair.b))]
    widest = max(with_control or differing, key=lambda pair: abs(pair.difference))
    yield _contrast(widest, parameter, subject, value, settings)
    higher_first = (widest.a, widest.b) if widest.difference > 0 else (widest.b, widest.a)
    basis = next((name for name in higher_first if name in controls), higher_first[0])
    if others := [pair for pair in differing if basis in (pair.a, pair.b) and pair is not widest]:
        yield _further_contrasts(others, basis, parameter, value, settings)


def _further_contrasts(
    pairs: Sequence[Difference],
    basis: str,
    parameter: Parameter,
    value: Callable[[str], Rich],
    settings: Settings,
) -> Rich:
    """Tell of the other treatments that differ from `basis`, or a reader would think that they do not."""
    if len(pairs) > _MOST_CONTRASTS:
        return rich("{count} other treatments also differed from {basis}.", count=len(pairs), basis=basis)
    parts = []
    for pair in pairs:
        other, gap = (pair.b, -pair.difference) if pair.a == basis else (pair.a, pair.difference)
        parts.append(
            rich(
                "{how} {where} ({value}; {p})",
                how=_more_or_less(parameter, gap),
                where=_where(other),
                value=value(other),
                p=wording.p_text(pair.p, settings),
            )
        )
    listing = parts[0]
    for position, part in enumerate(parts[1:], 2):
        listing = joined(listing, " and " if position == len(parts) else ", ", part)
    return rich("Compared with {basis}, it was {listing}.", basis=basis, listing=listing)


def _more_or_less(parameter: Parameter, difference: float) -> str:
    more, less = ("longer", "shorter") if parameter.unit == "d" else ("higher", "lower")
    return more if difference > 0 else less


def _contrast(
    pair: Difference, parameter: Parameter, subject: Text, value: Callable[[str], Rich], settings: Settings
) -> Rich:
    return rich(
        "{subject} was {how} {second} ({of_second}) than {first} ({of_first}; {p}).",
        subject=subject,
        how=_more_or_less(parameter, -pair.difference),
        second=_where(pair.b),
        of_second=value(pair.b),
        first=_where(pair.a),
        of_first=value(pair.a),
        p=wording.p_text(pair.p, settings),
    )


def _is_a_control(name: str) -> bool:
    return words.mentions(name, words.CONTROL)


def _where(name: str) -> str:
    """Say 'at 25 °C' and 'at 2 mg/L', but 'in Control'."""
    return say_in_english("at {name}" if _AN_AMOUNT.fullmatch(name) else "in {name}", name=name)
