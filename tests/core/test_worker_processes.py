"""Tasks that run in other processes."""

import os
import time
from functools import partial

import pytest

from instar.options.figure_style import Style
from instar.problems import Cancelled
from instar.reporting.printing.output import figure_bytes
from instar.worker_processes import WorkerPool


def test_a_helper_draws_the_same_bytes_in_another_process(figure):
    drawing = partial(figure_bytes, figure, Style(), "pdf")
    with WorkerPool([os.getpid, drawing], 1) as helpers:
        process, content = (helpers.result(index, lambda: None, helping=False) for index in (0, 1))
    assert process != os.getpid() and content == drawing()


def test_a_task_that_fails_in_a_helper_raises_its_error_here():
    with WorkerPool([partial(int, "x")], 1) as helpers, pytest.raises(ValueError, match="invalid literal"):
        helpers.result(0, lambda: None, helping=False)


def test_a_helper_is_ended_when_its_work_is_cancelled():
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled), WorkerPool([partial(time.sleep, 3_600)], 1) as helpers:
        helpers.result(0, cancel, helping=False)
    assert [process.poll() is not None for process in helpers._processes] == [True]
