"""Standard errors and intervals, by the bootstrap or the jackknife."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from instar import limits
from instar.analysis.results import Estimate, Result
from instar.arrays import Floats, Mask, keep_freed_memory, one_thread
from instar.problems import Problem, refusal

Progress = Callable[[float], None]  # takes the share done; may raise Cancelled
JACKKNIFE_CAUTION = (
    "The jackknife gives R0 a pseudo-value of zero for every individual without offspring, so its "
    "pseudo-values are far from normal (Yu et al. 2013). Use it to reproduce older papers, "
    "and report the bootstrap."
)
NOISE = 1e-12  # relative: differences below it are rounding, not variation


def stream(seed: int, treatment: str) -> np.random.Generator:
    """Each treatment's own random numbers, so that adding or reordering treatments changes nothing."""
    name = int.from_bytes(hashlib.sha256(treatment.encode()).digest()[:16])
    return np.random.Generator(np.random.PCG64([seed, name]))


def draw(random: np.random.Generator, resamples: int, size: int) -> Floats:
    """How often each individual is drawn in each resample. Drawing in blocks gives the same as at once."""
    picks = random.integers(0, size, (resamples, size))
    picks += np.arange(0, resamples * size, size)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape).astype(float)


def draw_apart(random: np.random.Generator, resamples: int, strata: Sequence[int]) -> Floats:
    """Each set of units is resampled by itself."""
    return (
        draw(random, resamples, strata[0])
        if len(strata) == 1
        else np.hstack([draw(random, resamples, size) for size in strata])
    )


def require_room(results: Sequence[Result]) -> None:
    """Refuse resamples that together would not fit in an ordinary computer's memory."""
    rows = sum(len(result.model.estimated) for result in results if result.settings.method == "bootstrap")
    if rows and rows * results[0].settings.resamples > limits.RESAMPLED_VALUES:
        raise refusal(
            f"The resamples of {len(results)} treatments would take more than 4 GB of memory.",
            f"Use at most {limits.RESAMPLED_VALUES // rows:,} resamples, or fewer treatments at a time.",
        )


def with_errors(result: Result, progress: Progress | None = None) -> Result:
    """The result with the standard errors that its settings ask for."""
    settings, model = result.settings, result.model
    if settings.resamples == 0 or result.resamples:
        return result
    size, jackknife = model.records.units, settings.method == "jackknife"
    values = np.empty((len(model.estimated), size if jackknife else settings.resamples))
    keep_freed_memory()
    with one_thread():
        for first, draws in _blocks(result, values.shape[1]):
            model.evaluate(draws, values[:, first : first + len(draws)])
            if progress:
                progress((first + len(draws)) / values.shape[1])

    estimates, resamples = dict(result.parameters), {}
    for parameter, row in zip(model.estimated, values, strict=True):
        estimate = estimates[parameter.key]
        if estimate.value is None:
            estimates[parameter.key] = replace(estimate, undefined=int(np.isnan(row).sum()))
            continue
        if jackknife:
            row[:] = size * estimate.value - (size - 1) * row
        summary = _jackknife_summary if jackknife else _bootstrap_summary
        estimates[parameter.key], resamples[parameter.key] = summary(estimate, row, settings.confidence), row
    problems = (*result.problems, *_cautions(result, estimates["r"]))
    return replace(result, parameters=estimates, resamples=resamples, problems=problems)


def _blocks(result: Result, total: int) -> Iterator[tuple[int, Floats]]:
    size, strata = result.model.records.units, result.model.records.strata
    block = max(result.model.block_weights // result.model.records.size, 500)
    random = stream(result.settings.seed, result.name)
    for first in range(0, total, block):
        count = min(block, total - first)
        leave_one_out = result.settings.method == "jackknife"
        yield first, 1 - np.eye(count, size, first) if leave_one_out else draw_apart(random, count, strata)


def percentile_interval(values: Floats, confidence: float) -> tuple[float, float]:
    """As numpy.quantile, but only the tails are sorted. The first values show roughly where those begin."""
    share, pilot = (1 - confidence) / 2, np.sort(values[:2_000])
    rank, part = divmod(share * (len(values) - 1), 1)
    needed, reach = min(int(rank) + 2, len(values)), int((share * 1.3 + 0.01) * len(pilot))

    def quantile(in_tail: Mask, direction: int) -> float:
        tail = values.compress(in_tail)
        ordered = np.sort(tail if len(tail) >= needed else values)[::direction]
        return float(ordered[int(rank)] + part * (ordered[needed - 1] - ordered[int(rank)]))

    return quantile(values <= pilot[reach], 1), quantile(values >= pilot[-1 - reach], -1)


def _spread(values: Floats, mean: float) -> float:
    deviations = values - mean
    sd = float(np.sqrt(np.einsum("i,i", deviations, deviations) / (len(values) - 1)))
    return sd if sd > NOISE * abs(mean) else 0.0


def _bootstrap_summary(estimate: Estimate, resamples: Floats, confidence: float) -> Estimate:
    defined = resamples[~np.isnan(resamples)] if np.isnan(resamples.sum()) else resamples
    estimate = replace(estimate, undefined=len(resamples) - len(defined))
    if len(defined) < 2 or estimate.n == 1:  # one individual shows no variation, which is not an SE of 0
        return estimate
    mean = float(defined.mean())
    se = _spread(defined, mean)
    low, high = percentile_interval(defined, confidence) if se else (estimate.value, estimate.value)
    return replace(estimate, se=se, low=low, high=high, mean=mean)


def _jackknife_summary(estimate: Estimate, pseudo_values: Floats, confidence: float) -> Estimate:
    from scipy.special import stdtrit

    estimate = replace(estimate, undefined=int(np.isnan(pseudo_values).sum()))
    size = len(pseudo_values)
    if estimate.undefined or size < 2:
        return estimate
    mean = float(pseudo_values.mean())
    se = _spread(pseudo_values, mean) / size**0.5
    margin = float(stdtrit(size - 1, (1 + confidence) / 2)) * se
    return replace(estimate, se=se, low=mean - margin, high=mean + margin, mean=mean)


def _cautions(result: Result, rate: Estimate) -> list[Problem]:
    if result.settings.method == "jackknife":
        return [Problem("note", JACKKNIFE_CAUTION)]
    if rate.value is None or not rate.undefined:
        return []
    share = rate.undefined / result.settings.resamples
    cause = (
        f"{rate.undefined:,} of {result.settings.resamples:,} resamples had no offspring. They count as "
        "R0 = 0, and are left out of the standard errors of r, λ, T, Qp, ψ and ω."
    )
    if share > 0.01:
        return [
            Problem("warning", cause, "Few females laid, so read those with care.", treatment=result.name)
        ]
    return [Problem("note", cause, treatment=result.name)]
