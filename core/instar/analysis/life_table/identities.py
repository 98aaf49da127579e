"""The identities that hold for every cohort. Each sets the curves against the parameters."""

from dataclasses import dataclass
from math import exp, isclose, log

import numpy as np

from instar.analysis.life_table.design_models import AdultsModel
from instar.analysis.life_table.results import Result
from instar.arrays import Floats


@dataclass(frozen=True)
class Check:
    statement: str  # in the markup of instar.reporting.text
    left: float
    right: float
    holds: bool


def _equal(statement: str, left: float | Floats, right: float) -> Check:
    return Check(statement, float(left), float(right), isclose(left, right, rel_tol=1e-8, abs_tol=1e-10))


def _at_most(statement: str, left: float, right: float) -> Check:
    return Check(statement, float(left), float(right), bool(left <= right * (1 + 1e-9)))


def identities(result: Result) -> list[Check]:
    curves, table = result.curves, result.model.table
    R0, GRR, F, r, T, C0 = (result.value(key) for key in ("R0", "GRR", "F", "r", "T", "C0"))
    checks = []
    if result.has_curve("l_x"):
        newborn = curves["s_xj"][0] @ curves["e_xj"][0]
        checks.append(_equal("*e*_{0} = Δ Σ *l*_{*x*}", newborn, curves["l_x"].sum() * result.step))
    whole = result.model.whole
    if R0 is not None and F is not None and isinstance(result.model, AdultsModel):
        share = np.sum(result.model.females_per_egg(np.ones((1, table.units))))
        checks.append(_equal("*R*_{0} = *S* × *W* × *F*", R0, share * F))
    if R0 is not None and GRR is not None and F is not None:
        females = whole.entering([table.immature])[0]
        l_a = curves["l_x"][np.argmax(curves["s_xj"][:, table.immature :].any(axis=1))]
        checks += [
            _equal("*R*_{0} = *F* × *N*_{f} / *N*", curves["l_x"] @ curves["m_x"], F * females),
            _at_most("*R*_{0} ≤ *l*_{a} × GRR", R0, l_a * GRR),
            _at_most("*l*_{a} × GRR ≤ GRR", l_a * GRR, curves["m_x"].sum()),
        ]
    if R0 and r is not None and T is not None and "v_xj" in curves:
        laying = curves["l_x_m_x"] > 0
        lotka = np.exp(-r * (result.ages[laying] + result.step)) @ curves["l_x_m_x"][laying]
        checks += [
            _equal("Σ exp(−*r*(*x*+1)Δ) *l*_{*x*}*m*_{*x*} = 1", lotka, 1),
            _equal("*T* × *r* = ln *R*_{0}", T * r, log(curves["l_x_m_x"].sum())),
            _equal("Σ *a*_{*xj*} = 1", curves["a_xj"].sum(), 1),
            _equal("*v*_{0} = *λ*^{Δ}", curves["s_xj"][0] @ curves["v_xj"][0], exp(r * result.step)),
        ]
    if C0 is not None and table.prey is not None and table.born.all() and not table.lost.any():
        eaten = result.model.weights @ table.prey.sum(axis=1)
        checks.append(_equal("*C*_{0} × *N* = all prey", curves["C_x"][-1] * result.n, eaten))
    if (psi := result.value("psi")) is not None:
        stable = (curves["a_xj"] * curves["c_xj"]).sum() / result.step
        checks.append(_equal("*ψ* = Σ *a*_{*xj*}*c*_{*xj*} / Δ", psi, stable))
    return checks
