"""instar project"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict, replace

from instar import api
from instar.analysis.life_table.results import Result
from instar.analysis.study_analysis import analyze_study
from instar.messages import say
from instar.problems import listed, refusal
from instar.projection.forecast import ASSUMPTION
from instar.projection.planner import Plan, plan_releases
from instar.projection.scenario import Release, Scenario
from instar.reporting.export import export_all
from instar.reporting.json_output import dumps, projection_json
from instar.reporting.predation import ASSUMPTIONS, cautions_about, pest_json, pest_table
from instar.reporting.project_contents import contents_of
from instar.reporting.tables.listings import projection_rows, scenario_text
from instar.storage.project import Project
from instar_app.commands import options, pest
from instar_app.commands.console import tell, tell_notes, tell_problems

HELP = "project a population from releases and sprays"


def _period(text: str) -> tuple[int, int]:
    first, _, last = text.partition(":")
    if not (first.isdecimal() and last.isdecimal()):
        raise ArgumentTypeError("write it as FIRST:LAST")
    return int(first), int(last)


def add_options(parser: ArgumentParser) -> None:
    options.add_shared(parser)
    add = parser.add_argument_group("the scenario").add_argument

    def add_list(name: str, form: str, before: int, after: int, meaning: str) -> None:
        add(
            name,
            type=options.around_stage(form, before, after),
            metavar=form,
            nargs="+",
            action="extend",
            default=[],
            help=meaning,
        )

    add("--treatment", metavar="NAME", help="needed if the file has several")
    add("--scenario", metavar="NAME", help="start from one that a project holds")
    add("--days", type=int, metavar="D", help="default: 60")
    add_list("--release", "DAY:STAGE:AGE:NUMBER", 1, 2, "the age counts from birth")
    add_list("--count", "STAGE:NUMBER", 0, 1, "a field count on day 0")
    add("--stable", type=options.number, metavar="NUMBER", help="start from the stable distribution")
    add(
        "--control",
        type=options.spray,
        metavar="DAY:STAGE:MORTALITY[:DAYS]",
        nargs="+",
        action="extend",
        default=[],
        help="mortality is a share, such as 0.8",
    )
    add("--capacity", choices=("stage", "age-stage"), help="whether p(t) uses c_j (the default) or c_xj")
    add_list("--weight", "STAGE:WEIGHT", 0, 1, "stages not named then weigh 0")
    add("--threshold", type=options.number, metavar="SIZE", help="of the weighted size")
    add(
        "--response",
        type=lambda text: options.spray(text, 0),
        metavar="STAGE:MORTALITY[:DAYS]",
        nargs="+",
        action="extend",
        default=[],
        help="the control to apply whenever the threshold is reached",
    )
    add("--band", action="store_true", help="add a confidence band")
    add = parser.add_argument_group("the release planner").add_argument
    add(
        "--plan",
        type=options.around_stage("STAGE:AGE", 0, 1),
        metavar="STAGE:AGE",
        help="find further releases of these",
    )
    add("--period", type=_period, metavar="FIRST:LAST", help="the days on which p(t) matters")
    add("--further", type=int, default=1, metavar="N", help="how many releases; default: 1")
    add("--number", type=options.number, help="release this many each time, on the best days")
    add("--hold", type=options.number, metavar="P", help="or release the fewest that hold this p(t)")
    pest.add_options(parser)


def _scenario(arguments: Namespace, project: Project) -> Scenario:
    saved = {scenario.name: scenario for scenario in project.scenarios}
    starts = arguments.release or arguments.count or arguments.stable is not None
    if arguments.scenario and arguments.scenario not in saved:
        raise refusal(
            say("There is no scenario '{scenario}'.", scenario=arguments.scenario),
            say("Use one of {saved}.", saved=listed(saved))
            if saved
            else say("Only projects hold scenarios."),
        )
    if not (starts or saved or arguments.plan):
        raise refusal(
            say("There is nothing to project."),
            say("Add --release DAY:STAGE:AGE:NUMBER, --count or --stable."),
        )
    first_saved = None if starts else next(iter(saved.values()), None)
    base = saved.get(arguments.scenario) or first_saved or Scenario()
    given = {
        "days": arguments.days,
        "stable_start": arguments.stable,
        "capacity": arguments.capacity,
        "threshold": arguments.threshold,
    }
    return replace(
        base,
        releases=(*base.releases, *(Release(*values) for values in arguments.release)),
        controls=(*base.controls, *arguments.control),
        field_count=tuple(arguments.count) or base.field_count,
        weights=tuple(arguments.weight) or base.weights,
        response=options.as_one_spray(arguments.response) or base.response,
        **{name: value for name, value in given.items() if value is not None},
    )


def _plan(arguments: Namespace, result: Result, scenario: Scenario) -> Plan:
    if not arguments.period:
        raise refusal(
            say("The planner needs the days on which p(t) matters."), say("Add --period FIRST:LAST.")
        )
    stage, age = arguments.plan
    return plan_releases(
        result,
        scenario,
        stage=stage,
        age=age,
        period=arguments.period,
        count=arguments.further,
        number=arguments.number,
        hold=arguments.hold,
    )


def run(arguments: Namespace) -> int:
    project = options.project_of(arguments)
    study = options.one_treatment(arguments, project)
    analysis = analyze_study(
        study, replace(project.settings, resamples=project.settings.resamples if arguments.out else 0)
    )
    tell_problems(analysis.problems)
    scenario = _scenario(arguments, project)
    plan = _plan(arguments, analysis[0], scenario) if arguments.plan else None
    if plan:
        scenario = replace(scenario, releases=(*scenario.releases, *plan.releases))
        tell(plan.summary)
    projection = api.project(analysis[0], scenario, band=arguments.band)
    tell(f"{ASSUMPTION} {projection.caution}".strip())
    if pests := pest.pest_projection(arguments, analysis[0], scenario):
        tell(ASSUMPTIONS, *cautions_about(pests))
    if arguments.out:
        contents = replace(contents_of(project, analysis), projections=(projection,), pest_projection=pests)
        tell_notes(export_all(contents, arguments.out, project.export))
    if arguments.json:
        print(
            dumps(
                projection_json(projection)
                | ({"plan": asdict(plan)} if plan else {})
                | ({"pest": pest_json(pests)} if pests else {})
            )
        )
        return 0
    rows = [
        [cell if isinstance(cell, str) else "–" if cell is None else f"{cell:.6g}" for cell in row]
        for row in projection_rows(projection, project.settings.unit)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(scenario_text(projection), *("  ".join(map(str.rjust, row, widths)) for row in rows), sep="\n")
    if pests:
        print(f"\n{pest_table(pests).as_text()}")
    return 0
