"""The bootstrap and the jackknife, against the plain analysis and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from cohorts import analysis_of, cohort_of, random_cohort, result_of
from instar.analysis.uncertainty.intervals import percentile_interval
from instar.analysis.uncertainty.resampling import draw, stream, with_errors
from instar.problems import Cancelled


def drawn(cohort, counts):
    return replace(
        cohort,
        individuals=tuple(
            one for one, count in zip(cohort.individuals, counts, strict=True) for _ in range(int(count))
        ),
    )


@pytest.mark.parametrize("model", ["two-sex", "female"])
@pytest.mark.parametrize(
    ("seed", "size", "per_day", "fertility"), [(1, 24, 1, 6), (2, 7, 2, 0.3), (3, 12, 3, 50)]
)
def test_each_resample_equals_the_plain_analysis_of_its_individuals(model, seed, size, per_day, fertility):
    cohort = random_cohort(seed, size, per_day, fertility)
    result = analysis_of(cohort, resamples=30, model=model)[0]
    assert len(result.resamples) > 35
    for index, counts in enumerate(draw(stream(1, cohort.name), 30, size)):
        resample = drawn(cohort, counts)
        if model == "female" and not resample.adults("F"):
            assert np.isnan(result.resamples["r"][index])
            continue
        plain = result_of(resample, model=model, step=result.step)
        expected = {key: np.nan if plain.value(key) is None else plain.value(key) for key in result.resamples}
        assert {key: row[index] for key, row in result.resamples.items()} == pytest.approx(
            expected, rel=1e-9, abs=1e-11, nan_ok=True
        )


@pytest.mark.parametrize("fertility", [0.02, 0.4, 5_000])
def test_r_is_exact_in_every_resample(fertility):
    """Against Brent's method, in declining and explosive cohorts too."""
    cohort = random_cohort(5, 15, fertility=fertility)
    rates, eggs = analysis_of(cohort, resamples=300)[0].resamples["r"], np.zeros((15, 40))
    for row, one in zip(eggs, cohort.individuals, strict=True):
        row[int(sum(one.durations)) :][: len(one.eggs)] = one.eggs

    def root(births):
        return (
            brentq(lambda r: np.exp(-r * np.arange(1, 41)) @ births - 1, -2, 3, xtol=1e-14)
            if births.any()
            else np.nan
        )

    expected = [root(births) for births in draw(stream(1, "A"), 300, 15) @ eggs / 15]
    assert rates == pytest.approx(expected, abs=1e-10, nan_ok=True)


def test_the_standard_error_of_R0_matches_its_closed_form():
    """R0 is a mean: its bootstrap SE tends to σ/√N, and its jackknife SE is s/√N."""
    cohort = random_cohort(7, 60)
    eggs = np.array([sum(one.eggs) for one in cohort.individuals])
    bootstrap, jackknife = (
        analysis_of(cohort, resamples=100_000, method=method)[0] for method in ("bootstrap", "jackknife")
    )
    assert bootstrap["R0"].se == pytest.approx(eggs.std() / 60**0.5, rel=0.007)  # 3 Monte Carlo SDs
    assert [bootstrap["R0"].low, bootstrap["R0"].high] == pytest.approx(
        np.quantile(bootstrap.resamples["R0"], [0.025, 0.975])
    )
    assert jackknife["R0"].se == pytest.approx(eggs.std(ddof=1) / 60**0.5, rel=1e-10)
    assert jackknife.resamples["R0"] == pytest.approx(eggs, abs=1e-9)  # zero without offspring (Yu 2013)


@pytest.mark.parametrize("size", [1, 2, 7, 50_000])
@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_percentiles_agree_with_numpy_in_any_order_and_with_ties(size, confidence):
    values = np.random.default_rng(1).normal(size=size)
    for arranged in (values, np.sort(values), np.sort(values)[::-1], values.round()):
        expected = np.quantile(arranged, [(1 - confidence) / 2, (1 + confidence) / 2])
        assert percentile_interval(arranged, confidence) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("size", [1, 7, 100, 5_000])
def test_the_draws_are_those_of_earlier_releases_in_blocks_of_any_size(size):
    """Published standard errors can be repeated from their seed. Release 894d8aa drew like this."""
    expected = [np.bincount(row, minlength=size) for row in stream(1, "A").integers(0, size, (50, size))]
    random = stream(1, "A")
    blocks = [draw(random, 7, size), draw(random, 43, size, np.float32)]
    assert np.array_equal(np.vstack(blocks), expected)


def test_parameters_that_are_compared_together_get_what_each_gets_alone():
    cohorts = [random_cohort(seed, 30, fertility=3 * seed, name=f"T{seed}") for seed in range(1, 5)]
    together, alone = (analysis_of(*cohorts, resamples=3_000) for _ in range(2))
    comparisons = together.compare_each(together.keys)
    assert len(set(together.compare("r").letters.values())) > 1
    for key, comparison in zip(alone.keys, comparisons, strict=True):
        assert (comparison.letters, comparison.pairs) == (
            alone.compare(key).letters,
            alone.compare(key).pairs,
        )


def test_resamples_without_offspring_are_counted():
    cohort = cohort_of([("F", (1, 1, 1), 2, (30, 5))] + [("M", (1, 1, 1), 2)] * 9)
    result = analysis_of(cohort, resamples=20_000)[0]
    assert result["r"].undefined == np.count_nonzero(result.resamples["R0"] == 0)
    assert result["r"].undefined / 20_000 == pytest.approx(0.9**10, abs=0.01)
    assert result["R0"].undefined == 0
    assert [problem.level for problem in result.problems if "no offspring" in problem.cause] == ["warning"]


def test_a_treatment_has_its_own_stream():
    a, b = random_cohort(1, name="A"), random_cohort(1, name="B")
    assert analysis_of(a)["A"].parameters == analysis_of(b, a)["A"].parameters
    assert analysis_of(a)["A"]["r"].se not in (
        analysis_of(b)["B"]["r"].se,
        analysis_of(a, seed=2)["A"]["r"].se,
    )


def test_progress_can_cancel():
    seen = []

    def progress(share):
        seen.append(share)
        raise Cancelled

    with pytest.raises(Cancelled):
        with_errors(result_of(random_cohort(1)), progress)
    assert len(seen) == 1 and seen[0] < 1


def test_resamples_behave_as_a_dict_of_arrays():
    resamples = analysis_of(random_cohort(1))[0].resamples
    for copy in (
        dict(resamples),
        {**resamples},
        dict(resamples.items()),
        resamples.copy(),
        {} | resamples,
        resamples | {},
    ):
        assert copy["F"].tolist() == resamples.get("F").tolist()
    assert {one.shape for one in resamples.values()} == {(1_000,)}
