"""instar check"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from instar.analysis.published_values import FIGURES, check_published
from instar.messages import say
from instar.problems import refusal
from instar.reporting.json_output import dumps

HELP = "say whether a paper's printed figures can all be true"


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "figures", metavar="NAME=VALUE", nargs="+", help=f"as printed; names are {', '.join(FIGURES)}"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> int:
    verdicts = check_published(
        {name: value or "?" for name, _, value in (figure.partition("=") for figure in arguments.figures)}
    )
    if not verdicts:
        raise refusal(say("No relation ties these figures together."), say("Give more, such as r, T and R0."))
    lines = (
        f"{'holds' if verdict.holds else 'FAILS'}  {verdict.relation}. {verdict.detail}"
        for verdict in verdicts
    )
    print(
        dumps({"checks": [asdict(verdict) for verdict in verdicts]}) if arguments.json else "\n".join(lines)
    )
    return 0
