"""The curves of a weighted cohort, by age or by age and stage. Empty cells hold 0."""

import numpy as np

from instar.analysis.growth import discounts
from instar.analysis.timeline import Timeline
from instar.arrays import Floats, ratio


def curves_of(timeline: Timeline, weights: Floats, egg_share: float, r: float | None) -> dict[str, Floats]:
    if timeline.development_only:
        return {}
    ages, stages = timeline.lifespan[weights > 0].max(), len(timeline.stages)
    stage = timeline.stage_at[:, :ages]
    who, age = np.nonzero((stage >= 0) & (weights > 0)[:, None])
    cell = age * stages + stage[who, age]

    def by_cell(values: Floats | None = None) -> Floats:
        amounts = weights[who] if values is None else weights[who] * values[who, age]
        return np.bincount(cell, amounts, ages * stages).reshape(ages, stages)

    n_xj = by_cell()
    n_x = n_xj.sum(axis=1)
    following = np.pad(stage, ((0, 0), (0, 1)), constant_values=-1)[who, age + 1]
    lives = following >= 0
    moves = np.bincount((cell * stages + following)[lives], weights[who][lives], ages * stages * stages)
    transitions = ratio(moves.reshape(ages, stages, stages), n_xj[:, :, None], 0.0)

    s_xj = n_xj / weights.sum()
    curves = {"s_xj": s_xj, "l_x": n_x / weights.sum()}
    curves["e_xj"] = _future_total((n_xj > 0) * timeline.step, transitions, 1.0)
    if timeline.eggs is not None:
        eggs = by_cell(timeline.eggs) * egg_share
        curves |= {"f_xj": ratio(eggs, n_xj, 0.0), "m_x": eggs.sum(axis=1) / n_x}
        curves["l_x_m_x"] = eggs.sum(axis=1) / weights.sum()
    if r is not None:
        curves["v_xj"] = _future_total(curves["f_xj"], transitions, np.exp(-r * timeline.step))
        stable = discounts(np.array([r]), np.arange(ages) * timeline.step, n_x).T * s_xj
        curves["a_xj"] = stable / stable.sum()
    if timeline.prey is not None:
        prey = by_cell(timeline.prey)
        k_x = prey.sum(axis=1) / n_x
        squares = np.bincount(age, weights[who] * (timeline.prey[who, age] - k_x[age]) ** 2, ages)
        q_x = prey.sum(axis=1) / weights.sum()
        curves |= {"c_xj": ratio(prey, n_xj, 0.0), "k_x": k_x, "q_x": q_x, "C_x": np.cumsum(q_x)}
        curves["k_x_sd"] = np.sqrt(ratio(squares, np.maximum(n_x - 1, 0)))
    if timeline.laid is not None and timeline.hatched is not None:
        laid, hatched = by_cell(timeline.laid).sum(axis=1), by_cell(timeline.hatched).sum(axis=1)
        curves |= {"E_x": laid, "H_x": hatched, "h_x": ratio(hatched, laid)}
    return curves


def _future_total(gain: Floats, transitions: Floats, discount: float) -> Floats:
    """u_xj = gain_xj + discount × Σ_y P_x(j→y) u_{x+1,y}, from the last age back."""
    total = gain.astype(float)
    for age in range(len(gain) - 2, -1, -1):
        total[age] += discount * (transitions[age] @ total[age + 1])
    return total
