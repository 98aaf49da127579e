"""A treatment's resamples, by the bootstrap or the jackknife."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from instar import limits
from instar.analysis.life_table.results import Result
from instar.analysis.uncertainty import cautions
from instar.analysis.uncertainty.influence import influence_of
from instar.analysis.uncertainty.intervals import summarised
from instar.analysis.uncertainty.stored_resamples import Resamples, ResampleStore
from instar.arrays import Floats, keep_freed_memory
from instar.messages import say, say_counted
from instar.problems import Problem, refusal
from instar.process_settings import one_thread

Progress = Callable[[float], None]  # takes the share done; may raise Cancelled
JACKKNIFE_CAUTION = say(
    "The jackknife gives R0 a pseudo-value of zero for every individual without offspring, so its "
    "pseudo-values are far from normal (Yu et al. 2013). Use it to reproduce older papers, "
    "and report the bootstrap."
)


def stream(seed: int, treatment: str, part: int = 0) -> np.random.Generator:
    """Give each treatment its own random numbers, so that adding or reordering others changes nothing."""
    name = int.from_bytes(hashlib.sha256(treatment.encode()).digest()[:16])
    return np.random.Generator(np.random.PCG64([seed, name]).jumped(part))


def draw(random: np.random.Generator, resamples: int, size: int, dtype: DTypeLike = float) -> Floats:
    """Count how often each individual is drawn in each resample. Blocks give the same as one draw."""
    places = random.integers(0, size, (resamples, size), dtype=np.int32)
    # Each individual's counts lie side by side in memory, which makes the products with them faster.
    places *= resamples
    places += np.arange(resamples, dtype=np.int32)[:, None]
    counts = np.zeros(places.size, dtype)
    np.add.at(counts, places.ravel(), counts.dtype.type(1))
    return counts.reshape(size, resamples).T


def drawing(result: Result, dtype: DTypeLike = float) -> Callable[[int], Floats]:
    """Return a treatment's next so many resamples. Each set of units is resampled by itself."""
    strata = result.model.records.strata
    streams = [stream(result.settings.seed, result.cohort.stream_name, part) for part in range(len(strata))]

    def more(resamples: int) -> Floats:
        parts = [draw(random, resamples, size, dtype) for random, size in zip(streams, strata, strict=True)]
        return np.hstack(parts) if len(parts) > 1 else parts[0]

    return more


def require_room(results: Sequence[Result]) -> None:
    """Refuse resamples that together would not fit in an ordinary computer's memory."""
    rows = sum(len(result.model.estimated) for result in results if result.settings.method == "bootstrap")
    if rows and rows * results[0].settings.resamples > limits.RESAMPLED_VALUES:
        raise refusal(
            say(
                "The resamples of {count} treatments would take more than 4 GB of memory.", count=len(results)
            ),
            say(
                "Use at most {resampled_values:,} resamples, or fewer treatments at a time.",
                resampled_values=limits.RESAMPLED_VALUES // rows,
            ),
        )


def store_for(result: Result) -> ResampleStore | None:
    """Make room for a treatment's bootstrap, unless it needs none."""
    settings = result.settings
    is_needed = settings.resamples and settings.method == "bootstrap" and not result.resamples
    return ResampleStore(result.model, settings.resamples) if is_needed else None


def with_errors(
    result: Result, progress: Progress | None = None, store: ResampleStore | None = None
) -> Result:
    """Return the result with the standard errors that its settings ask for."""
    if result.settings.resamples == 0 or result.resamples:
        return result
    with one_thread():
        store = store or store_for(result)
        result = _summarised(result, _bootstrap(result, store, progress) if store else _jackknife(result))
    return replace(result, problems=(*result.problems, *_without_offspring(result), *_few_mothers(result)))


def _summarised(result: Result, resamples: Resamples) -> Result:
    estimates = dict(result.parameters)
    for parameter in result.model.estimated:
        key, row = parameter.key, resamples[parameter.key]
        if result.value(key) is None:
            estimates[key] = replace(result[key], undefined=int(np.isnan(row).sum()))
            del resamples[key]
        else:
            estimates[key] = summarised(result, parameter, row)
    return replace(result, parameters=estimates, resamples=resamples)


def _bootstrap(result: Result, store: ResampleStore, progress: Progress | None) -> Resamples:
    model, total, more = result.model, result.settings.resamples, drawing(result, store.type_of_draws)
    block = max(model.block_weights // model.records.size, 500)
    keep_freed_memory()
    for first in range(0, total, block):
        store.put(slice(first, first + block), more(min(block, total - first)))
        if progress:
            progress(min((first + block) / total, 1.0))
    return store.resamples()


def _jackknife(result: Result) -> Resamples:
    """Return each parameter's pseudo-values."""
    keys = [parameter.key for parameter in result.model.estimated]
    whole = np.array([[result.value(key)] for key in keys], dtype=float)
    size, without = result.model.records.units, influence_of(result.model).values
    pseudo_values = np.where(np.isnan(whole), without, size * whole - (size - 1) * without)
    return Resamples(zip(keys, pseudo_values, strict=True))


def _without_offspring(result: Result) -> list[Problem]:
    if result.settings.method == "jackknife":
        return [Problem("note", JACKKNIFE_CAUTION)]
    rate = result["r"]
    if rate.value is None or not rate.undefined:
        return []
    needing = say("r, λ, T, Qp, ψ and ω") if result.value("psi") is not None else say("r, λ and T")
    cause = say(
        "{undefined:,} of {resamples:,} resamples had no offspring. They count as R0 = 0, and are "
        "left out of the standard errors of {needing}.",
        undefined=rate.undefined,
        resamples=result.settings.resamples,
        needing=needing,
    )
    if rate.undefined > 0.01 * result.settings.resamples:
        return [
            Problem(
                "warning",
                cause,
                say("Few females laid eggs, so interpret those with care."),
                treatment=result.name,
            )
        ]
    return [Problem("note", cause, treatment=result.name)]


def _few_mothers(result: Result) -> list[Problem]:
    rate = result["r"]
    if rate.caution_of_resamples != cautions.FEW or rate.rests_on is None:
        return []
    who = (
        say_counted("{count:,} cage", "{count:,} cages", rate.rests_on)
        if result.cohort.design.draws_cages
        else say_counted("{count:,} laying female", "{count:,} laying females", rate.rests_on)
    )
    cause = say(
        "The population parameters are based on {who}, so the usual intervals are too narrow.", who=who
    )
    remedy = say("Use the small-sample interval and the permutation test.")
    return [Problem("note", cause, remedy, treatment=result.name)]
