"""Parameters, numbers and tests in the words and forms that papers use."""

from math import floor, log10

from instar.analysis.parameters import Parameter
from instar.analysis.results import Estimate
from instar.reporting.text import Rich, joined, rich
from instar.settings import Settings

UNDEFINED = "–"
SECTIONS = {
    "population": "Population parameters",
    "development": "Stage durations",
    "survival": "Survival",
    "longevity": "Longevity",
    "reproduction": "Reproduction",
    "consumption": "{Word} parameters",
    "prey": "{Word} per stage",
    "daily_prey": "Daily {word} per stage, *c*_{*j*}",
}
_OUT_OF_SECTION = {
    "development": "{name} duration",
    "survival": "{name} survival",
    "prey": "{name} {word}",
    "daily_prey": "{name} daily {word}",
}


def worded(markup: str, settings: Settings, **more: str | Rich) -> Rich:
    """With the user's word and unit for what is consumed."""
    laid = "hatched eggs" if settings.eggs == "hatched" else "eggs"
    eggs = "daughters" if settings.model == "female" else laid
    capital = settings.word[:1].upper() + settings.word[1:]
    return rich(markup, word=settings.word, Word=capital, unit=settings.unit, eggs=eggs, **more)


def name_of(parameter: Parameter, settings: Settings, alone: bool = False) -> Rich:
    """`alone` is for a name with no section heading above it to say what is measured."""
    name = worded(parameter.name, settings, stage=parameter.stage)
    name = worded(_OUT_OF_SECTION.get(parameter.section, "{name}"), settings, name=name) if alone else name
    return joined(
        name,
        f", {parameter.sex}s" if parameter.sex else "",
        rich(f", {parameter.symbol}") if parameter.symbol else "",
    )


def label_of(parameter: Parameter, settings: Settings, alone: bool = False) -> Rich:
    return joined(
        name_of(parameter, settings, alone),
        worded(f" ({parameter.unit})", settings) if parameter.unit else "",
    )


def decimals_for(parameter: Parameter, estimates: list[Estimate]) -> int:
    """Two significant digits of the smallest SE, or one where two would pass the usual decimals."""
    errors = [estimate.se for estimate in estimates if estimate.se]
    if not errors:
        return parameter.decimals
    first_digit = -floor(log10(min(errors)))
    least = int(first_digit >= -1)  # papers print 69.7 ± 14.6, not 70 ± 15
    return max(least, min(first_digit + 1, max(parameter.decimals, first_digit), 8))


def number(value: float | None, decimals: int) -> str:
    if value is None:
        return UNDEFINED
    return f"{value:z.{decimals}f}".replace("-", "−") if abs(value) < 1e15 else f"{value:.3e}"


def mean_and_error(estimate: Estimate, decimals: int, letters: str = "") -> str:
    error = f" ± {number(estimate.se, decimals)}" if estimate.se is not None else ""
    return f"{'≥ ' * estimate.lower_bound}{number(estimate.value, decimals)}{error} {letters}".rstrip()


def p_value(p: float) -> str:
    return "< 0.0001" if p < 0.0001 else f"{p:.4f}"


def error_method(settings: Settings) -> str:
    return (
        "the jackknife"
        if settings.method == "jackknife"
        else f"the bootstrap with {settings.resamples:,} resamples"
    )


def test_name(settings: Settings) -> str:
    name = {"bootstrap": "paired bootstrap test", "tukey": "Tukey–Kramer procedure", "t": "Student's t test"}[
        settings.test_used
    ]
    return name + (" with Holm's adjustment" if settings.holm and settings.test_used != "tukey" else "")


def percent(share: float) -> str:
    return f"{share * 100:.4g}%"
