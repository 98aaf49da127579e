"""instar rear"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from instar.analysis.study_analysis import analyze_study
from instar.messages import say
from instar.problems import refusal
from instar.projection.forecast import ASSUMPTION
from instar.projection.rearing import Harvest, rear
from instar.reporting.export import export_all
from instar.reporting.json_output import dumps, rearing_json
from instar.reporting.project_contents import contents_of
from instar.reporting.tables.rearing import rearing_table
from instar_app.commands import options
from instar_app.commands.console import tell, tell_notes, tell_problems

HELP = "mass rearing: the colony that yields a daily harvest"


def add_options(parser: ArgumentParser) -> None:
    options.add_shared(parser)
    add = parser.add_argument_group("the harvest").add_argument
    add("--treatment", metavar="NAME", help="needed if the file has several")
    add(
        "--harvest",
        type=options.around_stage("STAGE:NUMBER", 0, 1),
        metavar="STAGE:NUMBER",
        help="each day, on entry",
    )
    add(
        "--discard-age",
        type=options.number,
        metavar="D",
        help="from birth; default: adults are kept until they die",
    )
    add(
        "--cost",
        type=options.around_stage("STAGE:COST", 0, 1),
        metavar="STAGE:COST",
        nargs="+",
        action="extend",
        default=[],
        help="of keeping one for a day; gives the cheapest discard age",
    )
    add("--resamples", type=int, metavar="N", help="0 skips standard errors")


def run(arguments: Namespace) -> int:
    project = options.project_of(arguments)
    harvest = Harvest(*arguments.harvest) if arguments.harvest else project.harvest
    if harvest is None:
        raise refusal(
            say("There is nothing to harvest."), say("Add --harvest STAGE:NUMBER, such as Pupa:10000.")
        )
    discard_age = harvest.discard_age if arguments.discard_age is None else arguments.discard_age
    harvest = replace(harvest, discard_age=discard_age, costs=tuple(arguments.cost) or harvest.costs)
    settings = project.settings
    analysis = analyze_study(
        options.one_treatment(arguments, project),
        settings if arguments.out else replace(settings, resamples=0),
    )
    tell_problems(analysis.problems)
    rearing = rear(replace(analysis[0], settings=settings), harvest)
    tell(ASSUMPTION)
    if arguments.out:
        contents = contents_of(replace(project, harvest=None), analysis)
        tell_notes(export_all(replace(contents, rearings=(rearing,)), arguments.out, project.export))
    print(
        dumps(rearing_json(rearing))
        if arguments.json
        else rearing_table(rearing, settings, project.decimals).as_text()
    )
    return 0
