"""The `instar` program: a subcommand, or else the window."""

import sys
from collections.abc import Sequence
from pathlib import Path

from instar_app.commands.parser import SUBCOMMANDS, run


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments and (arguments[0] in SUBCOMMANDS or arguments[0].startswith("-")):
        return run(arguments, _self_test)
    from instar_app.launch import launch

    return launch([Path(argument) for argument in arguments])


def _self_test(folder: Path) -> int:
    from instar_app.self_test import self_test

    return self_test(folder)
