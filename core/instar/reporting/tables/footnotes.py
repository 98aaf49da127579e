"""What stands under a table: how its errors and letters were made, and what its marks mean."""

from collections.abc import Iterable, Sequence

from instar.analysis.comparing.comparison import Comparison
from instar.analysis.life_table.results import Estimate
from instar.analysis.uncertainty import cautions
from instar.messages import in_turn, say, say_in_english
from instar.reporting import wording
from instar.settings import Settings


def cautions_of(estimates: Iterable[Estimate], comparisons: Iterable[Comparison] = ()) -> tuple[str, ...]:
    found = [text for estimate in estimates for text in estimate.cautions]
    found += [text for comparison in comparisons for text in comparison.cautions]
    said = {"", cautions.FEW_TO_TEST} if cautions.FEW in found else {""}
    return tuple(text for text in dict.fromkeys(found) if text not in said)


def explained(texts: Sequence[str]) -> list[str]:
    """Each mark once, with all that it stands for; then the cautions that have no mark."""
    by_mark = {
        mark: in_turn(text for text in texts if wording.mark_of(text) == mark)
        for mark in (*wording.MARKS.values(), "")
    }
    return [in_turn((mark, text)) for mark, text in by_mark.items() if text]


def untested(settings: Settings, estimates: Iterable[Estimate]) -> list[str]:
    """Say which marks take a value out of the tests."""
    weak = (
        estimate
        for estimate in estimates
        if estimate.grounds
        and estimate.undefined is not None
        and not estimate.standing.may_be_tested(settings.letters == "all")
    )
    marks = dict.fromkeys(wording.mark_of(estimate.grounds) for estimate in weak)
    return [say("Values marked {marks} are not tested.", marks=" or ".join(marks))] if marks else []


def why_undefined(estimates: Iterable[Estimate]) -> str:
    reasons = in_turn(dict.fromkeys(estimate.reason for estimate in estimates if estimate.value is None))
    return reasons and say_in_english("{mark}, undefined: {reasons}", mark=wording.UNDEFINED, reasons=reasons)


def sharing_a_letter(values: str, by: str = "") -> str:
    """Name the values that the letters compare. `by` is the factor within whose levels they do."""
    if by:
        wording_by_level = "{values}, at the same level of {factor}, that share a letter"
        return say_in_english(wording_by_level, values=values, factor=by)
    return say_in_english("{values} that share a letter", values=values)


def footnote(
    settings: Settings,
    estimates: Sequence[Estimate],
    comparisons: Sequence[Comparison] = (),
    lettered: str = "",
) -> str:
    """`lettered` names the values that do not differ, as in 'Values in a row that share a letter'."""
    notes = []
    if any(estimate.se is not None for estimate in estimates):
        notes.append(
            say_in_english("Values are given ± SE, by {method}.", method=wording.error_method(settings))
        )
    if lettered and any(comparison.letters for comparison in comparisons):
        notes.append(
            say_in_english(
                "{values} do not differ at the {level} level ({test}).",
                values=lettered,
                level=wording.percent(1 - settings.confidence),
                test=wording.test_name(settings),
            )
        )
    notes += explained(cautions_of(estimates, comparisons))
    if lettered and len(estimates) > len(comparisons) > 0:
        notes += untested(settings, estimates)
    if any(estimate.weighted for estimate in estimates):
        notes.append("In a female table each preadult death counts as a fraction, so some shares have no n.")
    notes.append(why_undefined(estimates))
    return in_turn(notes)
