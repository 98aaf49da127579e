"""instar size"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from instar import api
from instar.analysis.study.sample_size import PLANNABLE
from instar.analysis.study_analysis import analyze_study
from instar.reporting.export import export_all
from instar.reporting.json_output import dumps, problems_json
from instar.reporting.project_contents import contents_of
from instar.reporting.study_analyses.sample_size import PREADULT_DEATHS, size_table
from instar_app.commands import options
from instar_app.commands.console import tell_notes, tell_problems

HELP = "how many insects would show a given difference, from a pilot cohort"


def add_options(parser: ArgumentParser) -> None:
    options.add_shared(parser)
    add = parser.add_argument_group("the plan").add_argument
    add("--treatment", metavar="NAME", help="the pilot; needed if the file has several")
    add("--parameter", dest="size_of", choices=PLANNABLE, help="default: r")
    add("--difference", type=options.number, metavar="D", required=True, help="the smallest that matters")
    add("--power", type=options.number, metavar="P", help="default: 0.8")


def run(arguments: Namespace) -> int:
    project = options.project_of(arguments)
    settings = project.settings if arguments.out else replace(project.settings, resamples=0)
    analysis = analyze_study(options.one_treatment(arguments, project), settings)
    tell_problems(analysis.problems)
    size = api.sample_size(analysis[0], settings.size_of, arguments.difference, power=settings.power)
    if arguments.out:
        tell_notes(export_all(contents_of(project, analysis), arguments.out, project.export))
    plan = {"parameter": settings.size_of, "difference": arguments.difference, "power": settings.power}
    content = {"n": size, **plan, "caution": PREADULT_DEATHS, "problems": problems_json(analysis.problems)}
    print(dumps(content) if arguments.json else size_table(analysis).as_text())
    return 0
