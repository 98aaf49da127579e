"""From an estimate's resamples or pseudo-values to its standard error and interval."""

from dataclasses import replace
from math import exp, inf, isnan, sqrt

import numpy as np

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.uncertainty import cautions
from instar.analysis.uncertainty.influence import influence_of
from instar.arrays import NOISE, Floats

Interval = tuple[float, float]
_PILOT = 2_000  # so many values show roughly where the tails begin
_ENDLESS = 1e200  # the doubling time of a population that does not grow


def summarised(result: Result, parameter: Parameter, resamples: Floats) -> Estimate:
    settings, estimate = result.settings, result[parameter.key]
    jackknife = settings.method == "jackknife"
    defined, total = resamples, resamples.sum()
    if np.isnan(total):
        defined = resamples[~np.isnan(resamples)]
        total = defined.sum()
    rests_on = influence_of(result.model).rests_on(parameter)
    estimate = replace(estimate, undefined=len(resamples) - len(defined), rests_on=rests_on)
    if not estimate.standing.has_error:
        return estimate
    # One individual shows no variation, which is not an SE of 0, and leaves no degree of freedom.
    if rests_on == 1 and (parameter.of_mothers != "mostly" or settings.interval == "small-sample"):
        return estimate.cautioned(cautions.ONE)
    if jackknife and estimate.undefined:
        return estimate.cautioned(cautions.UNBOUNDED if parameter.kind == "DT" else cautions.ONE)
    if len(defined) < 2:
        return estimate
    assert estimate.value is not None
    value, mean, (least, most) = estimate.value, float(total / len(defined)), parameter.bounds
    se = _spread(defined, mean) / (sqrt(len(defined)) if jackknife else 1)
    estimate = replace(estimate, se=se, mean=min(max(mean, least), most) if parameter.is_share else mean)
    if parameter.kind == "DT" and estimate.undefined:
        defined = np.nan_to_num(resamples, nan=_ENDLESS)
    if settings.interval == "small-sample":
        low, high = _small_sample(result, parameter, estimate, defined)
    elif jackknife:
        low, high = _about(mean, se * t_quantile(len(defined) - 1, settings.confidence))
    else:
        low, high = percentile_interval(defined, settings.confidence) if se else (value, value)
    if jackknife and parameter.kind == "DT" and low <= 0:  # so the interval of r holds 0
        return replace(estimate, se=None, mean=None).cautioned(cautions.UNBOUNDED)
    low, high = max(min(low, value), least), min(max(high, value), most)
    if high > sqrt(_ENDLESS):
        return replace(estimate, se=None, mean=None, low=low).cautioned(cautions.UNBOUNDED)
    estimate = replace(estimate, low=low, high=high)
    return estimate.cautioned(cautions.caution_of(parameter, estimate, settings))


def t_quantile(freedom: float, confidence: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + confidence) / 2))


def _about(centre: float, margin: float) -> Interval:
    return centre - margin, centre + margin


def _small_sample(result: Result, parameter: Parameter, estimate: Estimate, resamples: Floats) -> Interval:
    from scipy.special import ndtr

    assert estimate.value is not None and estimate.se is not None and estimate.rests_on is not None
    value, confidence, size = estimate.value, result.settings.confidence, max(estimate.rests_on, 2)
    if parameter.is_share:
        return wilson_interval(value, _trials(result, estimate), confidence)
    t = t_quantile(size - 1, confidence)
    if parameter.interval == "expanded" and result.settings.method == "bootstrap":
        return percentile_interval(resamples, 2 * float(ndtr(t * sqrt(size / (size - 1)))) - 1)
    se = influence_of(result.model).error(parameter, value)
    margin = t * (estimate.se if isnan(se) or not estimate.se else se)
    if parameter.interval == "log t" and value > 0:
        return value / exp(margin / value), value * exp(margin / value)
    return _about(value, margin)


def _trials(result: Result, estimate: Estimate) -> float:
    """Return the number of trials behind a proportion, for its interval.

    Where individuals were lost, weighted or caged, it is as many as would give the same standard error.
    """
    assert estimate.value is not None and estimate.rests_on is not None
    records, n = result.model.records, estimate.n or estimate.rests_on
    if not (result.cohort.design.draws_cages or records.lost.any() or result.settings.model == "female"):
        return n
    if not estimate.se:
        return min(n, estimate.rests_on)
    as_many = estimate.value * (1 - estimate.value) / estimate.se**2
    widening = t_quantile(estimate.rests_on - 1, 0.95) / t_quantile(max(n - 1, 1), 0.95)
    return min(n, max(as_many / widening**2, 1))


def wilson_interval(share: float, trials: float, confidence: float) -> Interval:
    z2 = t_quantile(inf, confidence) ** 2 / trials
    margin = sqrt(z2 * max(share * (1 - share), 0) + z2**2 / 4)
    return _about((share + z2 / 2) / (1 + z2), margin / (1 + z2))


def percentile_interval(values: Floats, confidence: float) -> tuple[float, float]:
    """Return the percentile interval as numpy.quantile would, but faster, by looking only at the tails."""
    share, pilot = (1 - confidence) / 2, np.sort(values[:_PILOT])
    rank, part = divmod(share * (len(values) - 1), 1)
    needed, expected = min(int(rank) + 2, len(values)), share * len(pilot)
    # This seldom falls short. numpy also picks out a tenth of an array faster than it picks out less.
    reach = min(int(max(expected + 2.5 * sqrt(expected), 0.06 * len(pilot))), len(pilot) - 1)
    lowest, highest = pilot[reach], pilot[-1 - reach]
    tails = values.take(np.flatnonzero((values <= lowest) | (values >= highest)))

    def quantile(cut: float, direction: int) -> float:
        for candidates in (tails, values):
            ordered = np.partition(direction * candidates, min(needed, len(candidates)) - 1)
            if len(ordered) >= needed and ordered[needed - 1] <= direction * cut:
                break
        before, after = direction * ordered[: int(rank) + 1].max(), direction * ordered[needed - 1]
        return float(before + part * (after - before))

    return quantile(lowest, 1), quantile(highest, -1)


def _spread(values: Floats, mean: float) -> float:
    deviations = values - mean
    sd = float(np.sqrt(deviations @ deviations / (len(values) - 1)))
    return sd if sd > NOISE * abs(mean) else 0.0
