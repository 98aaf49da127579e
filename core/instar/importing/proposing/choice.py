"""Try each answer to each doubt. The records settle some, some change nothing, and the rest are questions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from instar.cohort import Counting
from instar.importing.reading.asking import Doubt, Settled
from instar.importing.reading.description import Table
from instar.problems import Problem, errors_in
from instar.records.checking.cohorts import Checked, check, faulty_rows
from instar.records.checking.studies import Effects, gathered, with_effects
from instar.records.model import Dataset, Treatment, ages
from instar.study import Study

_CELLS = 450_000  # that are read over again, at the most, in trying answers
_BAD_RECORD, _BAD_TABLE = 3, 30  # against 1 for a series that is not as long as its female's life


@dataclass(frozen=True)
class Attempt:
    dataset: Dataset
    tables: tuple[Table, ...]
    doubts: dict[str, Doubt]

    @cached_property
    def checked(self) -> list[Checked]:
        choices = replace(self.dataset.choices, faulty="")
        return [check(treatment, choices) for treatment in self.dataset.treatments]

    @cached_property
    def study(self) -> Study:
        if self.dataset.choices.faulty:
            return gathered(
                self.dataset, [check(one, self.dataset.choices) for one in self.dataset.treatments]
            )
        return gathered(self.dataset, self.checked)

    @cached_property
    def misfit(self) -> int:
        """How badly the records hold together."""
        treatments = self.dataset.treatments
        general = [one for own in self.checked for one in errors_in(own.problems) if not one.place]
        return (
            _BAD_TABLE * (len(errors_in(self.dataset.problems)) + bool(general))
            + _BAD_RECORD * sum(len(faulty_rows(one.problems)) for one in self.checked)
            + sum(map(_series_out_of_step, treatments)) * any("eggs" in one.counting for one in treatments)
        )


def _series_out_of_step(treatment: Treatment) -> int:
    counting = treatment.counting.get("eggs") or Counting("emergence")
    laying = [
        record
        for record in treatment.records
        if record.days.values[-1] and record.sex != "M" and not record.excluded
    ]
    lives = (
        (len(record.eggs.values), *ages(record)) for record in treatment.records if any(record.eggs.values)
    )
    return sum(not record.eggs.values for record in laying) + sum(
        abs(length * counting.interval - death + emergence * (counting.origin == "emergence")) > 1.5
        for length, emergence, death in lives
    )


def _far_better(one: Attempt, other: Attempt) -> bool:
    return other.misfit - one.misfit >= _BAD_RECORD and other.misfit > 2 * one.misfit


class _Trials:
    """Readings under other answers, as many as the size of the sheets allows."""

    def __init__(self, attempt: Callable[[Mapping[str, str]], Attempt], cells: int) -> None:
        self._attempt, self._left = attempt, min(_CELLS // max(cells, 1), 60)
        self.leanings: dict[str, str] = {}
        self.contested: set[str] = set()  # doubts whose likeliest answer is not the one that fits best
        self.chosen = attempt({})
        self._tried: dict[tuple[str, str], Attempt] = {}

    def of(self, key: str) -> list[Attempt]:
        """One for each answer, the chosen first; none if that would take too long."""
        values = [answer.value for answer in self.chosen.doubts[key].question.answers[1:]]
        new = [value for value in values if (key, value) not in self._tried]
        if len(new) > self._left:
            return []
        self._left -= len(new)
        self._tried |= {(key, value): self._attempt(self.leanings | {key: value}) for value in new}
        return [self.chosen, *(self._tried[key, value] for value in values)]

    def lean(self, key: str, position: int) -> None:
        answers, before = self.chosen.doubts[key].question.answers, self.chosen
        self.leanings[key] = answers[position].value
        self.chosen = self._tried[key, answers[position].value]
        self._tried = {(key, answers[0].value): before}


def settle(attempt: Callable[[Mapping[str, str]], Attempt], cells: int, effects: Effects | None) -> Attempt:
    """`attempt` reads everything, taking the given answers where it would have taken the likeliest."""
    trials, weighed = _Trials(attempt, cells), set[str]()
    while key := next(
        (
            key
            for key, doubt in trials.chosen.doubts.items()
            if key not in weighed and doubt.settled is not Settled.BY_OWNER
        ),
        "",
    ):
        weighed.add(key)
        if trials.chosen.misfit and (tried := trials.of(key)):
            best = min(tried, key=lambda one: one.misfit)
            if _far_better(best, tried[0]) and key in best.doubts:
                trials.lean(key, next(position for position, one in enumerate(tried) if one is best))
            if best is not tried[0]:
                trials.contested.add(key)
    chosen = trials.chosen
    questions = tuple(filter(None, (_question(key, trials, effects) for key in chosen.doubts)))
    asked = replace(chosen, dataset=replace(chosen.dataset, problems=(*questions, *chosen.dataset.problems)))
    if "checked" in vars(chosen):  # the records are the same, so they need no second check
        vars(asked)["checked"] = chosen.checked
    return asked


def _question(key: str, trials: _Trials, effects: Effects | None) -> Problem | None:
    doubt = trials.chosen.doubts[key]
    if doubt.settled is Settled.UNLESS_DATA_OBJECT and key not in trials.contested:
        return None
    if not (tried := trials.of(key)):
        return doubt.question
    chosen, *others = tried
    if doubt.settled is Settled.BY_DATA and all(_far_better(chosen, other) for other in others):
        return None
    if all(_outcome(other) == _outcome(chosen) for other in others):
        return None
    return (
        with_effects(doubt.question, [(one.dataset, one.study) for one in tried], effects)
        if effects
        else doubt.question
    )


def _outcome(attempt: Attempt) -> object:
    """While there are errors there are no results to compare, so the records themselves must be the same."""
    return attempt.dataset.treatments if errors_in(attempt.study.problems) else attempt.study.cohorts
