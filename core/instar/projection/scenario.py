"""What to project. Days count from 0, and ages from birth."""

from dataclasses import dataclass, replace
from typing import Any, Literal


@dataclass(frozen=True)
class Release:
    day: float
    stage: str
    age: float
    number: float


@dataclass(frozen=True)
class Control:
    """Kills a share of each named stage on `day`, and on each further day that it lasts."""

    day: int
    mortality: tuple[tuple[str, float], ...]  # (stage, share); a group or 'Adult' stands for its stages
    duration: int = 1


@dataclass(frozen=True, kw_only=True)
class Scenario:
    name: str = "Scenario 1"
    days: int = 60
    releases: tuple[Release, ...] = ()
    controls: tuple[Control, ...] = ()
    field_count: tuple[tuple[str, float], ...] = ()  # (stage, number) on day 0
    stable_start: float = 0.0  # individuals in the stable distribution on day 0
    capacity: Literal["stage", "age-stage"] = "stage"  # whether p(t) uses c_j or c_xj
    weights: tuple[tuple[str, float], ...] = ()  # (stage, weight); with none, every stage weighs 1
    threshold: float | None = None
    response: Control | None = None  # applied whenever the threshold is reached; its day is not used


def moved(scenario: Scenario, kind: str, number: int, day: int) -> Scenario:
    """Move a 'release' or 'control' to another day within the scenario's length."""
    entries = list(getattr(scenario, f"{kind}s"))
    entries[number] = replace(entries[number], day=min(max(day, 0), scenario.days))
    changed: dict[str, Any] = {f"{kind}s": tuple(entries)}
    return replace(scenario, **changed)


@dataclass(frozen=True)
class Attack:
    """How a predator meets a pest. With no rate, it finds every prey that it can eat."""

    stages: tuple[str, ...]  # of the pest
    rate: float | None = None  # the area that one predator searches in a day
    area: float = 1.0  # that holds both populations, in the same unit
    handling_time: float | None = None  # days for each prey; otherwise it follows from p(t)


@dataclass(frozen=True, kw_only=True)
class PestControl:
    """Two treatments of a project, as a predator and its pest."""

    predator: str
    pest: str
    scenario: Scenario  # the predator's
    pest_scenario: Scenario
    attack: Attack
