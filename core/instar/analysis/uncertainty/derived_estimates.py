"""Values worked out from several treatments' estimates, with the uncertainty that they inherit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import exp, isfinite, sqrt

import numpy as np

from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.uncertainty import cautions
from instar.analysis.uncertainty.intervals import percentile_interval, t_quantile
from instar.analysis.uncertainty.standing import Claim, Standing, weakest
from instar.arrays import NOISE, Floats
from instar.messages import say

Formula = Callable[[Floats], Floats]  # of a row for each treatment; NaN or ±inf where it has no value
_ENDLESS = 1e200


def derived(formula: Formula, results: Sequence[Result], key: str, on_logs: bool = False) -> Estimate:
    """Estimate a formula of one parameter over several treatments, with its error and interval.

    The bootstrap works it out again in each resample. Pseudo-values cannot be paired, so the jackknife takes
    the delta method, and so does the small-sample interval.
    """
    estimates, settings = [result[key] for result in results], results[0].settings
    centre = np.array([estimate.value for estimate in estimates], dtype=float)
    found = Estimate.of(float(formula(centre[:, None])[0]), weakest(estimate.claim for estimate in estimates))
    caution = next(filter(None, (estimate.caution_of_resamples for estimate in estimates)), "")
    if any(estimate.se is None for estimate in estimates):
        return found.cautioned(caution) if caution else found
    if settings.method == "bootstrap":
        found = resampled(
            found, formula(np.array([result.resamples[key] for result in results])), settings.confidence
        )
    if settings.method == "jackknife" or (settings.interval == "small-sample" and found.se is not None):
        found = _by_delta(found, formula, centre, estimates, settings.confidence, on_logs)
    return found.cautioned(found.caution_of_resamples or caution)


def resampled(found: Estimate, values: Floats, confidence: float) -> Estimate:
    finite, known = values[np.isfinite(values)], values[~np.isnan(values)]
    found = replace(found, undefined=len(values) - len(finite))
    if len(finite) < 2:
        return found
    low, high = percentile_interval(np.clip(known, -_ENDLESS, _ENDLESS), confidence)
    if max(-low, high) > sqrt(_ENDLESS):
        return found.cautioned(cautions.NO_BOUND)
    se = float(finite.std(ddof=1))
    se = se if se > NOISE * abs(finite.mean()) else 0.0
    return replace(found, se=se, low=low, high=high, mean=float(finite.mean()))


def _by_delta(
    found: Estimate,
    formula: Formula,
    centre: Floats,
    estimates: Sequence[Estimate],
    level: float,
    on_logs: bool,
) -> Estimate:
    assert found.value is not None
    value, nudges = found.value, np.diag([1e-4 * (estimate.se or 0) for estimate in estimates])
    variances = ((formula(centre[:, None] + nudges) - formula(centre[:, None] - nudges)) / 2e-4) ** 2
    if not isfinite(se := sqrt(variances.sum())):
        return Estimate.of(value, found.claim).cautioned(cautions.NO_BOUND)
    freedoms = np.array([max((estimate.rests_on or 2) - 1, 1) for estimate in estimates])
    margin = se and se * t_quantile(se**4 / (variances**2 / freedoms).sum(), level)  # Satterthwaite's
    low, high = value - margin, value + margin
    if on_logs and 0 < margin < 50 * value:
        low, high = value / exp(margin / value), value * exp(margin / value)
    return replace(found, se=se if found.se is None else found.se, low=low, high=high)


def ratio_to(result: Result, control: Result, key: str, also_uncertain: bool = False) -> Estimate:
    if result.value(key) is None or control.value(key) is None:
        return Estimate(None, reason=say("The treatment or the control has no value."))
    if (control.value(key) or 0) <= 0:
        return Estimate(None, reason=say("The control's value is not above 0."))
    standing, grounds = weakest((result[key].claim, control[key].claim))
    if not standing.may_be_tested(also_uncertain or result.settings.letters == "all"):
        reason = say("No ratio is given. {grounds}", grounds=grounds)
        return Estimate.of(None, Claim(Standing.NOT_AVAILABLE, reason))
    if result is control:
        return Estimate(1.0)

    def formula(values: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(values[0] / np.maximum(values[1], 0))

    return derived(formula, (result, control), key, on_logs=key != "r")
