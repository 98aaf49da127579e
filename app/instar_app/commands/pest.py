"""The flags of `instar project` that put a pest beside the projected predator."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from instar.analysis.life_table.estimating import life_table
from instar.analysis.life_table.results import Result
from instar.messages import say
from instar.problems import refusal
from instar.projection.inputs import occupied_stages
from instar.projection.predation import PestProjection, project_pest
from instar.projection.scenario import Attack, Release, Scenario
from instar.storage.opening import open_files, ticked_study
from instar_app.commands import options
from instar_app.commands.console import tell_problems


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("a pest for this predator").add_argument
    add("--pest", type=Path, metavar="FILE", help="the pest's own life table")
    add("--pest-treatment", metavar="NAME", help="needed if that file has several")
    for name, form, parse, meaning in (
        (
            "release",
            "DAY:STAGE:AGE:NUMBER",
            options.around_stage("DAY:STAGE:AGE:NUMBER", 1, 2),
            "pests that arrive",
        ),
        ("count", "STAGE:NUMBER", options.around_stage("STAGE:NUMBER", 0, 1), "a field count on day 0"),
        (
            "control",
            "DAY:STAGE:MORTALITY[:DAYS]",
            options.spray,
            "a spray; --control is its effect on the predator",
        ),
        (
            "weight",
            "STAGE:WEIGHT",
            options.around_stage("STAGE:WEIGHT", 0, 1),
            "stages not named then weigh 0",
        ),
        (
            "response",
            "STAGE:MORTALITY[:DAYS]",
            lambda text: options.spray(text, 0),
            "the spray at the threshold",
        ),
    ):
        add(f"--pest-{name}", type=parse, metavar=form, nargs="+", action="extend", default=[], help=meaning)
    add(
        "--pest-stable", type=options.number, default=0.0, metavar="NUMBER", help="in the stable distribution"
    )
    add("--pest-threshold", type=options.number, metavar="SIZE", help="of the pest's weighted size")
    add("--attacks", type=options.listing, metavar="STAGE,…", help="the pest's stages; default: all")
    add(
        "--attack-rate",
        type=options.number,
        metavar="AREA",
        help="searched a day; without it, the most control possible",
    )
    add("--area", type=options.number, default=1.0, help="that holds both, in the same unit; default: 1")
    add("--handling-time", type=options.number, metavar="DAYS", help="for each prey; default: from p(t)")


def pest_projection(arguments: Namespace, predator: Result, scenario: Scenario) -> PestProjection | None:
    if not arguments.pest:
        given = (
            value
            for name, value in vars(arguments).items()
            if name.startswith(("pest_", "attack", "handling"))
        )
        if any(given):
            raise refusal(say("The options for a pest need its life table."), say("Add --pest FILE."))
        return None
    if not (arguments.pest_release or arguments.pest_count or arguments.pest_stable):
        raise refusal(
            say("There are no pests to start with."),
            say("Add --pest-count, --pest-release or --pest-stable."),
        )
    project = open_files([arguments.pest])
    study = options.only_treatment(
        ticked_study(replace(project, unticked=())), arguments.pest_treatment, "--pest-treatment"
    )
    pest = life_table(study.cohorts[0], project.settings)
    tell_problems((*study.problems, *pest.problems))
    pest_scenario = Scenario(
        releases=tuple(Release(*values) for values in arguments.pest_release),
        controls=tuple(arguments.pest_control),
        field_count=tuple(arguments.pest_count),
        stable_start=arguments.pest_stable,
        weights=tuple(arguments.pest_weight),
        threshold=arguments.pest_threshold,
        response=options.as_one_spray(arguments.pest_response),
    )
    stages = arguments.attacks or tuple(occupied_stages(pest))
    attack = Attack(stages, arguments.attack_rate, arguments.area, arguments.handling_time)
    return project_pest(predator, scenario, pest, pest_scenario, attack)
