"""What every design supplies: s_xj, f_xj and P_x(j→y), for many weightings side by side.

They are held as masses, which add up: the share of the cohort in a cell, what that share lays and eats, and
the share that takes each way out. A rate or a chance is one mass over another.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from instar.arrays import Floats, Ints


class StageArrays(NamedTuple):
    """One stage, from the first age at which anyone is in it. Each array is ages × weightings."""

    first: int
    living: Floats
    amounts: dict[str, Floats]  # by series; those that nobody in the stage has are absent
    staying: Floats | None = None  # still in the stage a step later; only in a full table
    stopped: Floats | float = 0.0  # the share that was alive where the table stops in this stage

    @property
    def ages(self) -> slice:
        return slice(self.first, self.first + len(self.living))


class Moults(NamedTuple):
    """From one stage to another. `ages` are the last in the old one."""

    source: int
    target: int
    ages: Ints
    flow: Floats


@dataclass(frozen=True, eq=False)
class LifeTableArrays:
    blocks: dict[int, StageArrays]  # by stage
    moults: Sequence[Moults]
    per_day: int

    @cached_property
    def ages(self) -> int:
        return max(block.ages.stop for block in self.blocks.values())

    @cached_property
    def _nothing(self) -> Floats:
        return np.zeros(next(iter(self.blocks.values())).living.shape[1])

    def with_eggs_times(self, share: Floats | float) -> "LifeTableArrays":
        blocks = {
            stage: block._replace(
                amounts={name: run * share if name == "eggs" else run for name, run in block.amounts.items()}
            )
            for stage, block in self.blocks.items()
        }
        return LifeTableArrays(blocks, self.moults, self.per_day)

    def by_age(self, series: str = "") -> Floats:
        """Sum the living, or else the named series, over the stages, as ages × weightings."""
        total = np.zeros((self.ages, len(self._nothing)))
        for block in self.blocks.values():
            if not series or series in block.amounts:
                total[block.ages] += block.amounts[series] if series else block.living
        return total

    def by_cell(self, stages: int, series: str = "") -> Floats:
        """Return the living, or else the named series, as ages × stages × weightings."""
        cells = np.zeros((self.ages, stages, len(self._nothing)))
        for stage, block in self.blocks.items():
            cells[block.ages, stage] = block.amounts.get(series, 0.0) if series else block.living
        return cells

    def ways(self) -> list[Moults]:
        """List every flow from one age and stage to the next age, both staying in a stage and moulting."""
        stays = (
            Moults(stage, stage, np.arange(block.first, block.ages.stop - 1), block.staying[:-1])
            for stage, block in self.blocks.items()
            if block.staying is not None
        )
        return [*stays, *self.moults]

    @cached_property
    def _sums(self) -> dict[tuple[int, str], Floats]:
        runs = ((stage, {"": block.living, **block.amounts}) for stage, block in self.blocks.items())
        return {(stage, series): _sum(run) for stage, own in runs for series, run in own.items()}

    @cached_property
    def _flows(self) -> list[tuple[int, int, Floats]]:
        return [(moult.source, moult.target, _sum(moult.flow)) for moult in self.moults]

    def total(self, stages: Sequence[int], series: str) -> Floats:
        return self._added([self._sums[stage, series] for stage in stages if (stage, series) in self._sums])

    def days(self, stages: Sequence[int]) -> Floats:
        return self.total(stages, "") / self.per_day

    def entering(self, stages: Sequence[int]) -> Floats:
        born = [
            block.living[0] for stage, block in self.blocks.items() if stage in stages and not block.first
        ]
        moulted = [flow for source, target, flow in self._flows if target in stages and source not in stages]
        return self._added(born + moulted)

    def completing(self, stages: Sequence[int]) -> Floats:
        return self._added(
            [flow for source, target, flow in self._flows if source in stages and target not in stages]
        )

    def dying(self, stages: Sequence[int]) -> Floats:
        stopped = sum(self.blocks[stage].stopped for stage in stages if stage in self.blocks)
        return np.maximum(self.entering(stages) - self.completing(stages) - stopped, 0)

    def _added(self, masses: list[Floats]) -> Floats:
        return sum(masses[1:], masses[0]) if masses else self._nothing


def _sum(run: Floats) -> Floats:
    return np.ones(len(run)) @ run  # quicker than run.sum(axis=0)


def joined(immatures: LifeTableArrays, adults: LifeTableArrays, sexes: Sequence[int]) -> LifeTableArrays:
    """Join a table of immatures to a table of adults from another batch.

    Each immature that emerged goes on, in equal shares, as every adult of its sex.
    """
    blocks = dict(immatures.blocks)
    for sex in sexes:
        if sex in blocks and sex in adults.blocks:
            emerging, own = blocks[sex], adults.blocks[sex]  # there, each adult lives for one step
            shares = emerging.living / np.maximum(own.living[0], 1e-300)
            amounts = {series: _convolved(shares, run) for series, run in own.amounts.items()}
            staying = None if own.staying is None else _convolved(shares, own.staying)
            blocks[sex] = StageArrays(emerging.first, _convolved(shares, own.living), amounts, staying)
    return LifeTableArrays(blocks, immatures.moults, immatures.per_day)


def _convolved(shares: Floats, run: Floats) -> Floats:
    padded = np.zeros((len(run) + 2 * len(shares) - 2, run.shape[1]))
    padded[len(shares) - 1 : len(shares) - 1 + len(run)] = run
    windows = np.lib.stride_tricks.sliding_window_view(padded, len(shares), axis=0)
    return np.einsum("xbk,kb->xb", windows, shares[::-1])
