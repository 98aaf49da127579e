"""Results go to standard output; everything else goes to standard error."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from glob import glob
from pathlib import Path

from instar.analysis.uncertainty.resampling import Progress
from instar.problems import Problem
from instar.study import Study


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # a windowed build has none
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def expanded(paths: Iterable[Path]) -> list[Path]:
    """Windows' shells leave '*.xlsx' to the program. Excel's '~$' lock files are no data."""

    def matches(path: Path) -> list[Path]:
        is_pattern = {"*", "?"} & set(str(path)) and not os.path.lexists(path)
        found = glob(str(path).replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        return sorted(each_path for each_path in map(Path, found) if not each_path.name.startswith("~$")) or [
            path
        ]

    return [other for path in paths for other in matches(path)]


def tell(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def read_back_lines(study: Study) -> list[str]:
    return [
        *filter(None, [study.read_back.summary]),
        *(f"  {example}" for example in study.read_back.examples),
    ]


def tell_notes(notes: Iterable[str]) -> None:
    tell(*(f"note: {note}" for note in notes))


def give_up_output() -> None:
    """Close the output, so that Python does not try to write the rest as it ends."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def tell_problems(problems: Iterable[Problem]) -> None:
    for problem in problems:
        tell(f"{problem.level}: {problem}", *(f"    {answer.flag}  {answer}" for answer in problem.answers))
        if problem.question == "layout":
            tell("    `instar read FILE` shows how it was read, and the flags that change that.")


@contextmanager
def progress_line(label: str) -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield lambda share: print(f"\r{label} {share:4.0%}", end="", file=sys.stderr, flush=True)
    finally:
        print("\r" + " " * (len(label) + 5) + "\r", end="", file=sys.stderr, flush=True)
