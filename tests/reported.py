"""Helpers that list the errors and the questions that reading a file gives."""

import pytest

import instar


def errors_of(*paths):
    with pytest.raises(instar.InputError) as caught:
        instar.analyze(instar.read(*paths), resamples=0)
    return [problem for problem in caught.value.problems if problem.level == "error"]


def questions_of(path):
    return [problem for problem in instar.read(path).problems if problem.is_open_question]
