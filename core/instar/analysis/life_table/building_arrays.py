"""From weighted lives to a table.

One that was found missing counts where it was seen, but not in what came next. One that outlived its last
step counts also among those that could have died in it, and goes on as the other survivors do.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from instar.analysis.life_table.arrays import LifeTableArrays, Moults, StageArrays
from instar.analysis.life_table.timeline import Timeline
from instar.arrays import Floats, Ints, Mask

_TINY = 1e-300  # where nobody is, every mass is 0, so this floor only keeps 0 / 0 away


class _Stage(NamedTuple):
    """Each matrix has a column for each of its members, and a row for each age or for each age listed."""

    members: Ints
    first: int
    present: Floats
    staying: Floats
    amounts: dict[str, Floats]
    losses: "_Losses"
    entries: tuple[Ints, Floats]
    exits: dict[int, tuple[Ints, Floats]]  # by the next stage


class _Losses(NamedTuple):
    """Each matrix has a row for each age at which someone was lost."""

    ages: Ints
    missing: Floats
    outliving: Floats
    going_on: Floats  # seen again a step later
    stops: Mask  # for each age: nobody was followed further, though not all had died


def _losses(leaving: Mask, going_on: Mask, lost: Mask, outlived: Mask) -> _Losses:
    ages = np.flatnonzero((leaving & lost).any(axis=1))
    cells = (leaving & lost & ~outlived, leaving & outlived, going_on)
    missing, outliving, followed, dead = (own[ages].sum(axis=1) for own in (*cells, leaving & ~lost))
    # A few deaths beside many that went missing do not show that those died too.
    stops = (followed == 0) & ((outliving > 0) | (missing > dead))
    return _Losses(ages, cells[0][ages] * 1.0, cells[1][ages] * 1.0, going_on[ages] * 1.0, stops)


def _listed(cells: Mask) -> tuple[Ints, Floats]:
    ages = np.flatnonzero(cells.any(axis=1))
    return ages, cells[ages].astype(float)


class Tabulator:
    def __init__(self, timeline: Timeline, rows: Mask) -> None:
        self._rows, self._per_day = rows.astype(float), timeline.per_day
        stage_at = np.pad(timeline.stage_at, ((0, 0), (1, 2)), constant_values=-1)
        # One that emerged and was not followed is seen as an adult for a step.
        emerged = np.flatnonzero(timeline.matured & ~timeline.followed)
        stage_at[emerged, timeline.lifespan[emerged] + 1] = timeline.immature + ~timeline.as_female[emerged]
        series = {name: np.pad(values, ((0, 0), (0, 1))) for name, values in timeline.series.items()}
        self._stages = {}
        for stage in range(len(timeline.stages)):
            members = np.flatnonzero(rows & (stage_at == stage).any(axis=1))
            if not len(members):
                continue
            ages = np.flatnonzero((stage_at[members] == stage).any(axis=0))
            before, now, after = (
                stage_at[members, ages[0] + step : ages[-1] + 1 + step].T for step in (-1, 0, 1)
            )
            present = now == stage
            amounts = {
                name: values[members, ages[0] - 1 : ages[-1]].T * present for name, values in series.items()
            }
            self._stages[stage] = _Stage(
                members,
                int(ages[0]) - 1,
                present.astype(float),
                (present & (after == stage)).astype(float),
                {name: values for name, values in amounts.items() if values.any()},
                _losses(
                    present & (after < 0),
                    present & (after >= 0),
                    timeline.lost[members],
                    timeline.outlived[members],
                ),
                _listed(present & (before != stage)),
                {
                    int(target): _listed(present & (after == target))
                    for target in np.unique(after[present])
                    if target > stage
                },
            )

    def __call__(self, weights: Floats, full: bool = True) -> LifeTableArrays:
        """Build the age-stage table for each row of `weights`, which is weightings × individuals.

        Unless `full`, the table has just what the parameters need.
        """
        by_row = np.ascontiguousarray(weights.T) / np.maximum(weights @ self._rows, _TINY)
        blocks, moults, any_lost = {}, list[Moults](), False
        for stage, own in self._stages.items():
            members, series = (
                by_row[own.members],
                [name for name in own.amounts if full or name in ("eggs", "prey")],
            )
            counted = np.vstack([own.present, *(own.amounts[name] for name in series)])
            runs = (counted @ members).reshape(-1, len(own.present), len(weights))
            staying = own.staying @ members if full else None
            exits = [
                Moults(stage, target, ages + own.first, cells @ members)
                for target, (ages, cells) in own.exits.items()
            ]
            stopped: Floats | float = 0.0
            if any_lost := any_lost or bool(len(own.losses.ages)):
                onward, stopped = _stand_in_for_the_lost(
                    own, members, runs, _arriving(stage, own.first, moults)
                )
                staying = None if staying is None else staying * np.array(onward)
                for way in exits:
                    for age, flow in zip(way.ages.tolist(), way.flow, strict=True):
                        flow *= onward[age - own.first]
            amounts = dict(zip(series, runs[1:], strict=True))
            blocks[stage], moults = StageArrays(own.first, runs[0], amounts, staying, stopped), moults + exits
        return LifeTableArrays(blocks, moults, self._per_day)

    def cut_short(self) -> set[int]:
        """Find the stages with a cell from which nobody was followed further, though not all had died."""
        return {stage for stage, stage_cells in self._stages.items() if stage_cells.losses.stops.any()}


def _arriving(stage: int, first: int, moults: list[Moults]) -> dict[int, Floats]:
    """Sum the shares that moult into a stage, by its ages from the first."""
    arriving: dict[int, Floats] = {}
    for way in (moult for moult in moults if moult.target == stage):
        for age, flow in zip((way.ages + 1 - first).tolist(), way.flow, strict=True):
            arriving[age] = arriving[age] + flow if age in arriving else flow
    return arriving


def _stand_in_for_the_lost(
    own: _Stage, members: Floats, runs: Floats, arriving: dict[int, Floats]
) -> tuple[list[Floats], Floats | float]:
    """Multiply `runs`, the first of which is of those seen, by the number that each of them stands for.

    It changes only where some arrive or are lost, so only those ages are worked out. What is returned is
    that number at each age, once the lost have passed theirs on; and the share that had nobody to pass it to.
    """
    losses = own.losses
    weighed = zip(*(cells @ members for cells in losses[1:4]), losses.stops, strict=True)
    lost = dict(zip(losses.ages.tolist(), weighed, strict=True))
    stopped: Floats | float = 0.0
    entering = dict(zip(own.entries[0].tolist(), own.entries[1] @ members, strict=True))
    seen, onward = runs[0], []
    changes = sorted({*entering, *(age + 1 for age in lost)} - {len(seen)})
    factor = np.ones(seen.shape[1])
    for age, end in pairwise([*changes, len(seen)]):
        if age in arriving:
            factor = (factor * (seen[age] - entering[age]) + arriving[age]) / (seen[age] + _TINY)
        passed_on = factor
        if end - 1 in lost:
            missing, outliving, going_on, stops = lost[end - 1]
            at_risk = seen[end - 1] - missing
            passed_on = factor * seen[end - 1] / np.where(going_on > 1e-12, at_risk, np.inf)
            if outliving.any():
                passed_on *= 1 + outliving / np.maximum(going_on, 1e-12)
            if stops:
                stopped = stopped + factor * (missing + outliving)
        runs[:, age:end] *= factor
        onward += [*[factor] * (end - age - 1), passed_on]
        factor = passed_on
    return onward, stopped
