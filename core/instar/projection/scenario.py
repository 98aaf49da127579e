"""What to project. Days count from 0, and ages from birth."""

from dataclasses import dataclass
from typing import Literal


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
    mortality: tuple[
        tuple[str, float], ...
    ]  # (stage, share); a group's name or 'Adult' stands for its stages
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
