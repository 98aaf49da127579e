import random
import re
from collections import Counter
from itertools import combinations

import pytest

from cohorts import analysis_of, laying, random_cohort
from instar.reporting.paper.results import draft_of
from instar.reporting.paper.suggesting import usual_tables
from instar.reporting.text import plain
from papers import example, is_rounded, made_of, prepared, table_of

VALUE = r"\((\S+) ± ([\d.]+)[^;)]*"
P = r"P ([=<] [\d.]+)\)\. (?:Compared with .+\. )?All values are in Table 1\."
CONTRAST = re.compile(rf".+? was (\w+) in (\w) {VALUE}\) than in (\w) {VALUE}; {P}")
NO_CONTRAST = re.compile(rf".+ did not differ significantly (?:between|among) (.+) \((?:smallest )?{P}")
# The words for more and for less.
KEYS = dict.fromkeys(("r", "R0", "F", "preadult_survival"), ("higher", "lower")) | dict.fromkeys(
    ("T", "preadult", "female_longevity"), ("longer", "shorter")
)


def draft(analysis, *keys, decimals=None, **more):
    return plain(draft_of(made_of(analysis, table_of(*keys, **more)), "Table 1", decimals))


def is_p(text, p):
    return p < 0.0001 if text == "< 0.0001" else is_rounded(text.removeprefix("= "), p)


def diets(**settings):
    """Each has 20 females, which lay in turn 2 fewer and 2 more than the mean. By hand, SE = 0.45."""
    means = {"A": 10, "B": 30, "C": 70, "D": 10}
    cohorts = (laying(*[mean - 2, mean + 2] * 10, name=name) for name, mean in means.items())
    return analysis_of(*cohorts, test="welch", **settings)


def test_the_widest_difference_is_told_or_the_widest_from_the_control():
    assert draft(diets(), "F", decimals=0, treatments=("A", "B", "C")) == (
        "Fecundity (F) was higher in C (70 ± 0 eggs/female) than in A (10 ± 0 eggs/female; P < 0.0001). "
        "Compared with C, it was lower in B (30 ± 0 eggs/female; P < 0.0001). All values are in Table 1."
    )
    found = CONTRAST.fullmatch(draft(diets(relative_to="B"), "F"))
    assert {found[2], found[5]} == {"B", "C"}
    assert (
        "Compared with B, it was lower in A (10 ± 0 eggs/female; P < 0.0001) "
        "and lower in D (10 ± 0 eggs/female; "
    ) in draft(diets(relative_to="B"), "F", decimals=0)


def test_many_differences_are_counted_and_not_listed():
    cohorts = (laying(*[10 * rank, 10 * rank + 2] * 10, name=name) for rank, name in enumerate("ABCDEFG", 1))
    assert "5 other treatments also differed from G." in draft(analysis_of(*cohorts, test="welch"), "F")


def test_equal_cohorts_do_not_differ():
    # The difference is 0, so t is 0 and P is 1.
    assert "did not differ significantly between A and D (P = 1.0000)" in draft(
        diets(), "F", treatments=("A", "D")
    )


def test_each_sentence_has_the_direction_values_and_p_of_the_analysis():
    chance, seen = random.Random(24), Counter()
    for _ in range(10):
        names = chance.sample("WXYZ", chance.randint(2, 4))
        cohorts = [
            random_cohort(
                chance.randrange(10**6), chance.choice([8, 100, 120]), 1, chance.choice([3, 4, 12]), name
            )
            for name in names
        ]
        test, holm = chance.choice(["bootstrap", "welch", "tukey"]), chance.random() < 0.3
        analysis = analysis_of(*cohorts, resamples=400, test=test, holm=holm)
        for key, (more, less) in KEYS.items():
            text, own = draft(analysis, key), {name: analysis[name][key] for name in names}
            p = {frozenset((pair.a, pair.b)): pair.p for pair in analysis.compare(key).pairs}
            if found := CONTRAST.fullmatch(text):
                how, one, value, error, other, other_value, other_error, shown = found.groups()
                told = [one, other]
                assert how == (more if own[one].value > own[other].value else less)
                assert is_rounded(value, own[one].value) and is_rounded(error, own[one].se)
                assert is_rounded(other_value, own[other].value) and is_rounded(other_error, own[other].se)
                assert is_p(shown, p[frozenset(told)]) and p[frozenset(told)] < 0.05
                seen[how] += 1
                for basis, rest in re.findall(r"Compared with (\w), it was (.+)", text):
                    for way, name, mean, _, shown in re.findall(rf"(\w+) in (\w) {VALUE}; P (.+?)\)", rest):
                        assert way == (more if own[name].value > own[basis].value else less)
                        assert is_rounded(mean, own[name].value) and is_p(shown, p[frozenset((name, basis))])
            elif found := NO_CONTRAST.fullmatch(text):
                told = re.split(", | and ", found[1])
                least = min(p[frozenset(pair)] for pair in combinations(told, 2))
                assert is_p(found[2], least) and least >= 0.05
                seen["same"] += 1
            else:
                assert text == ""
                told = []
                seen["nothing"] += 1
            assert not any(own[name].caution or own[name].lower_bound for name in told)
    assert seen.keys() >= {"higher", "lower", "same", "nothing"}, seen


@pytest.mark.parametrize("letters", ["sound", "all"])
@pytest.mark.parametrize("stem", ["Groups", "Daily log", "Adults alone"])
def test_marked_and_withheld_estimates_make_no_claim(stem, letters):
    analysis, doubtful = prepared(example(stem), letters=letters)[1].analysis, 0
    for key in (key for item in usual_tables(analysis) for key in item.keys):
        for result in analysis.treatments:
            estimate = result[key]
            if estimate.value is None or estimate.caution or estimate.lower_bound:
                doubtful += 1
                assert result.name not in draft(analysis, key)
                assert draft(analysis, key, treatments=(result.name,)) == ""
    assert doubtful


def test_nothing_is_compared_without_resamples():
    assert draft(diets(resamples=0), "F", "r") == ""
    assert "was 30 eggs/female." in draft(diets(resamples=0), "F", decimals=0, treatments=("B",))


def test_parents_are_never_compared_with_offspring():
    text = draft(prepared(example("Insecticide"))[1].analysis, "F", by="Generation")
    named = [set(re.findall(r"(F\d) ", sentence)) for sentence in text.split("). ")[:-1]]
    assert named == [{"F0"}, {"F0"}, {"F1"}]
