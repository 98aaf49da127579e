"""From weighted lives to a table. One that was lost counts where it was seen, but not in what came next."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from instar.analysis.tables import Block, Moults, Table
from instar.analysis.timeline import Timeline
from instar.arrays import Floats, Ints, Mask

_TINY = 1e-300  # where nobody is, every mass is 0, so this floor only keeps 0 / 0 away


class _Stage(NamedTuple):
    """Each matrix has a column for each of its members, and a row for each age or for each age listed."""

    members: Ints
    first: int
    present: Floats
    staying: Floats
    amounts: dict[str, Floats]
    losses: tuple[Ints, Floats]
    entries: tuple[Ints, Floats]
    exits: dict[int, tuple[Ints, Floats]]  # by the next stage


def _listed(cells: Mask) -> tuple[Ints, Floats]:
    ages = np.flatnonzero(cells.any(axis=1))
    return ages, cells[ages].astype(float)


class Tabulator:
    def __init__(self, timeline: Timeline, rows: Mask) -> None:
        self._rows, self._per_day = np.flatnonzero(rows), timeline.per_day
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
                _listed(present & (after < 0) & timeline.lost[members]),
                _listed(present & (before != stage)),
                {
                    int(target): _listed(present & (after == target))
                    for target in np.unique(after[present])
                    if target > stage
                },
            )

    def __call__(self, weights: Floats, full: bool = True) -> Table:
        """`weights` is weightings × individuals. Unless `full`, it has just what the parameters need."""
        by_row = np.ascontiguousarray(weights.T)
        each = 1 / np.maximum(by_row[self._rows].sum(axis=0), _TINY)
        blocks, moults = {}, list[Moults]()
        for stage, own in self._stages.items():
            members = by_row[own.members]
            heads = own.present @ members
            arriving = {0: heads[0] * each} if own.first == 0 else {}
            for way in (one for one in moults if one.target == stage):
                for age, flow in zip((way.ages + 1 - own.first).tolist(), way.flow, strict=True):
                    arriving[age] = arriving.get(age, 0.0) + flow
            mass, onward = _mass_per_head(own, members, heads, arriving)
            amounts = {
                name: (values @ members) * mass
                for name, values in own.amounts.items()
                if full or name in ("eggs", "prey")
            }
            staying = (own.staying @ members) * onward(np.arange(len(heads))) if full else None
            blocks[stage] = Block(own.first, heads * mass, amounts, staying)
            moults += [
                Moults(stage, target, ages + own.first, (cells @ members) * onward(ages))
                for target, (ages, cells) in own.exits.items()
            ]
        return Table(blocks, moults, self._per_day)

    def cut_short(self) -> set[int]:
        """The stages with a cell from which everyone was lost, so that the table stops there."""
        return {
            stage
            for stage, own in self._stages.items()
            if (own.losses[1].sum(axis=1) == own.present[own.losses[0]].sum(axis=1)).any()
        }


def _mass_per_head(
    own: _Stage, members: Floats, heads: Floats, arriving: dict[int, Floats]
) -> tuple[Floats, Callable[[Ints], Floats]]:
    """The share of the cohort that each head stands for; and the same once the lost have passed theirs on.

    It changes only where some arrive or are lost, so only those ages are worked out.
    """
    lost = dict(zip(own.losses[0].tolist(), own.losses[1] @ members, strict=True))
    entering = dict(zip(own.entries[0].tolist(), own.entries[1] @ members, strict=True))
    changes = sorted({*entering, *(age + 1 for age in lost)} - {len(heads)})
    mass, passed_on = np.empty_like(heads), {}
    value = np.zeros(heads.shape[1])
    for age, end in pairwise([*changes, len(heads)]):
        if age in entering:
            value = (value * (heads[age] - entering[age]) + arriving[age]) / np.maximum(heads[age], _TINY)
        mass[age:end] = value
        if end - 1 in lost:
            seen = heads[end - 1] - lost[end - 1]
            value = passed_on[end - 1] = value * heads[end - 1] / np.where(seen > 1e-9, seen, np.inf)
    return mass, lambda ages: np.array([passed_on.get(age, mass[age]) for age in ages.tolist()])
