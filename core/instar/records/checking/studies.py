"""Checked treatments as one study, whose problems are few enough to read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from instar.messages import say, say_counted
from instar.problems import Answer, InputError, Problem, by_kind, errors_in, refusal
from instar.records.checking.cohorts import Checked, check
from instar.records.checking.findings import ANSWERS
from instar.records.doses import checked_bioassays
from instar.records.model import Dataset
from instar.records.read_back import read_back
from instar.study import Study

Effects = Callable[[Sequence[Study]], list[str]]  # a few words on how each differs from the others
_FEWEST_MISREAD, _MISREAD_SHARE = 10, 3  # more than a third of the records, and at least ten
NO_ERRORS = say("then there are no errors")
_LEAVE_OUT = (Answer(ANSWERS["faulty"]["exclude"], "faulty", "exclude"),)


def gathered(dataset: Dataset, checked: Sequence[Checked]) -> Study:
    """Make a study of the checked treatments, with every problem and the account of their import.

    The study may hold errors.
    """
    bioassays, about_doses = checked_bioassays(dataset.doses)
    return Study(
        tuple(other.cohort for other in checked if other.cohort),
        (*by_kind(dataset.problems), *_digest(dataset, checked), *by_kind(about_doses)),
        dataset.sources,
        (*(other.summary for other in checked), *dataset.reading),
        dataset.confirmed,
        bioassays=bioassays,
    )


def _digest(dataset: Dataset, checked: Sequence[Checked]) -> list[Problem]:
    problems = by_kind(problem for other in checked for problem in other.problems)
    faulty = sum(other.faulty for other in checked)
    records = sum(len(treatment.records) for treatment in dataset.treatments)
    if faulty < _FEWEST_MISREAD or _MISREAD_SHARE * faulty <= records:
        return problems + offer_to_leave_out(0 if dataset.choices.faulty else faulty)
    # Leaving so many out would give results from a wrong reading, so no choice gets past this.
    faults = [problem for other in checked for problem in other.faults]
    commonest = max(by_kind(faults), key=lambda problem: len(problem.cells))
    example = next(
        each_problem
        for each_problem in faults
        if (each_problem.sheet, each_problem.cell) == (commonest.sheet, commonest.cell)
    )
    cause = say(
        "{faulty:,} of {records:,} records have errors, so the table is probably misread. "
        "For example: {example}",
        faulty=faulty,
        records=records,
        example=example.cause,
    )
    misread = replace(
        commonest, cause=cause, remedy=say("Check what each column contains."), question="layout"
    )
    return [misread, *(each_problem for each_problem in problems if each_problem.is_question)]


def offer_to_leave_out(faulty: int) -> list[Problem]:
    cause = say_counted("1 record has errors.", "{count:,} records have errors.", faulty)
    remedy = say("Correct the errors, or leave those individuals out; the report then lists them.")
    return [Problem("note", cause, remedy, question="faulty", answers=_LEAVE_OUT)] if faulty else []


def draft_study(dataset: Dataset) -> Study:
    return gathered(dataset, [check(treatment, dataset.choices) for treatment in dataset.treatments])


def require_sound(study: Study) -> Study:
    if errors_in(study.problems):
        raise InputError(study.problems)
    if not (study.cohorts or study.bioassays):
        raise refusal(
            say("Every individual is excluded, or none has been entered."), say("Restore or enter some.")
        )
    return study


def _faults(study: Study) -> int:
    return sum(len(problem.cells) or 1 for problem in errors_in(study.problems))


def with_effects(question: Problem, tried: Sequence[tuple[Dataset, Study]], effects: Effects) -> Problem:
    """Add to each answer of a question what it would do to the results.

    Where errors remain under every answer, the best answers are shown without the faulty records.
    """
    studies, fewest = [study for _, study in tried], 0
    if len(studies) > 1 and all(errors_in(study.problems) for study in studies):
        fewest = min(map(_faults, studies))
        studies = [
            draft_study(replace(data, choices=replace(data.choices, faulty="exclude")))
            if _faults(study) == fewest
            else study
            for data, study in tried
        ]
    said = (
        say_counted("{count:,} error", "{count:,} errors", fewest)
        if fewest and effect is NO_ERRORS
        else effect
        for effect in effects(studies)
    )
    pairs = zip(question.answers, said, strict=True)
    return replace(question, answers=tuple(replace(answer, effect=effect) for answer, effect in pairs))


def explained_study(dataset: Dataset, effects: Effects, draft: Study | None = None) -> Study:
    """Return the draft study, with its read-back and what each answer about the records would do."""
    study = draft or draft_study(dataset)

    def under(answer: Answer) -> tuple[Dataset, Study]:
        choice: dict[str, Any] = {answer.option: answer.value}
        answered = replace(dataset, choices=replace(dataset.choices, **choice))
        return answered, study if answer.taken else draft_study(answered)

    problems = []
    for problem in study.problems:
        if problem.question in ANSWERS.keys() - {"cages"} and problem.answers:
            tried = [under(answer) for answer in problem.answers]
            if problem.is_open_question and all(other.cohorts == study.cohorts != () for _, other in tried):
                continue
            problem = with_effects(problem, tried, effects)
        problems.append(problem)
    told = read_back(dataset)
    doubts = () if dataset.confirmed else (Problem("warning", doubt) for doubt in told.doubts)
    return replace(study, problems=(*problems, *doubts), read_back=told)
