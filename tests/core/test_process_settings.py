"""Instar leaves a script's process as it found it."""

import os
import subprocess
import sys

import lab_sheets as lab
from cohorts import random_cohort

FROM_THREADS = """
import gc, logging, sys, warnings
from concurrent.futures import ThreadPoolExecutor
import matplotlib, numpy, scipy.special, threadpoolctl
threadpoolctl.threadpool_limits(2)

def state():
    levels = [logging.getLogger(name).level for name in ("fontTools", "matplotlib.font_manager")]
    threads = {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
    return levels, threads, gc.get_threshold(), gc.isenabled(), matplotlib.rcParams["pdf.fonttype"]

before = state()
import instar

def work(number):
    analysis = instar.analyze(sys.argv[1], resamples=500 * (1 + number % 3))
    instar.figure(analysis, "s_xj").savefig(f"{sys.argv[1]}{number}.pdf")

with ThreadPoolExecutor(4) as pool:
    list(pool.map(work, range(8)))
assert state() == before, (state(), before)
"""


def test_calls_from_several_threads_change_nothing_for_good_and_embed_truetype(tmp_path):
    path = lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1, 60)))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", FROM_THREADS, path], env=environment, check=True)
    content = (tmp_path / "a.csv0.pdf").read_bytes()
    assert b"/FontFile2" in content and b"/Type3" not in content
