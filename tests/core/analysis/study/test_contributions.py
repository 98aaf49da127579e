from dataclasses import replace

import pytest

import instar
from cohorts import analysis_of, cohort_of, random_cohort
from instar.analysis.study.contributions import MERGED_PARTS, contributions_to
from instar.cohort import Individual
from instar_resources import OTHER_DESIGNS
from outside import FOLDER, expected, needs_cases


def terms(control, other, **settings):
    first, second = analysis_of(control, replace(other, name="B"), **{"resamples": 0} | settings).treatments
    (split,) = contributions_to(first, [second])
    assert sum(term.value for term in split.terms.values()) == pytest.approx(
        second.value("r") - first.value("r"), abs=1e-11
    )
    return {name: term.value for name, term in split.terms.items()}


def changed(cohort, change):
    return replace(cohort, individuals=tuple(map(change, cohort.individuals)))


@needs_cases
def test_the_terms_are_those_of_all_120_orders_worked_out_in_r():
    analysis = instar.analyze(FOLDER / "two_hosts.csv", resamples=2_000)
    (split,) = contributions_to(analysis["Bean"], [analysis["Pea"]])
    found = {name: term.value for name, term in split.terms.items()} | {"sum": split.difference.value}
    assert found == pytest.approx(expected("two_hosts.csv")["Pea_minus_Bean"], rel=1e-8)
    (pair,) = analysis.compare("r").pairs  # which has the same resamples, and solves each exactly
    assert (split.difference.low, split.difference.high) == pytest.approx((-pair.high, -pair.low), abs=5e-5)


@pytest.mark.parametrize("seed", range(4))
def test_each_change_moves_its_own_part_alone(seed):
    cohort = random_cohort(seed, 30, 1 + seed % 2)
    cohort = replace(
        changed(cohort, lambda life: replace(life, prey=(), hatched=())), prey=None, hatched=None
    )
    more_dead = (Individual("x", "N", (2.0, 0.0, 0.0)),) * 9
    others = {
        "fecundity": changed(
            cohort, lambda life: replace(life, eggs=tuple(2 * count for count in life.eggs))
        ),
        "development": changed(
            cohort, lambda life: replace(life, durations=(life.durations[0] + 3, *life.durations[1:]))
        ),
        "preadult_survival": replace(cohort, individuals=cohort.individuals + more_dead),
        "female_share": replace(
            cohort,
            individuals=tuple(
                replace(life, sex="F", eggs=()) if life.sex == "M" else life for life in cohort.individuals
            ),
        ),
    }
    for part, other in list(others.items())[:3]:
        assert [name for name, value in terms(cohort, other).items() if abs(value) > 1e-11] == [part]
    assert terms(cohort, others["female_share"])["female_share"] > 0


@pytest.mark.parametrize("settings", [{}, {"eggs": "hatched"}, {"method": "jackknife", "resamples": 100}])
def test_exchanging_the_treatments_changes_every_sign_also_with_losses(settings):
    first = changed(random_cohort(1, 40), lambda life: replace(life, lost=life.id in ("3", "7", "11")))
    second = random_cohort(2, 40, fertility=12)
    assert terms(first, second, **settings) == pytest.approx(
        {name: -value for name, value in terms(second, first, **settings).items()}, abs=1e-11
    )


def test_adults_that_would_lay_nothing_in_a_mix_are_one_part():
    early = cohort_of([("F", (1, 2, 3), 2, [5, 5])] * 3)
    late = cohort_of([("F", (1, 2, 3), 6, [0, 0, 0, 0, 9, 9])] * 3)
    assert tuple(terms(early, late)) == MERGED_PARTS


@pytest.mark.parametrize(
    "name", ["Mosquitoes reared in cages", "Fruit fly adults alone", "Fruit fly immatures alone"]
)
def test_designs_without_the_parts_are_refused(name):
    control, *others = instar.analyze(OTHER_DESIGNS[name], resamples=0).treatments
    with pytest.raises(instar.InputError):
        contributions_to(control, others)


def test_separate_cohorts_add_up_too():
    control, other, *_ = instar.read(
        OTHER_DESIGNS["Fruit fly immatures, and adults of another batch"]
    ).cohorts
    assert len(terms(control, other, resamples=200)) == 5
