"""What a parameter or a curve needs to have been recorded, and why a cohort may lack it."""

from typing import Literal

from instar.cohort import Cohort, Start

Need = Literal[
    "stages",  # immature ones
    "deaths",  # of the immatures
    "sexes",  # of those that emerged
    "adults",
    "emergence",  # the day on which adult life began
    "ends",  # the day on which each adult died
    "eggs",
    "own eggs",  # each female's
    "prey",
    "preadult",  # its length and survival, recorded or typed
    "birth",  # a table from birth to death
    "lives",  # each individual's, from birth to death
]
CURVE_NEEDS: dict[Need, tuple[str, ...]] = {
    "adults": ("l_x", "e_xj", "f_xj", "m_x", "l_x_m_x", "R_x"),
    "ends": ("s_xj", "l_x", "e_xj", "f_xj", "m_x", "c_xj", "k_x", "k_x_sd", "q_x", "C_x"),
    "birth": ("v_xj", "a_xj"),
}
_TYPED = {
    "preadult": "preadult time",
    "preadult_survival": "preadult survival",
    "female_share": "share of females",
}


def lacks_of(cohort: Cohort, start: Start, has_deaths: bool, has_eggs: bool) -> dict[Need, str]:
    lacks: dict[Need, str] = {}

    def lack(reason: str, *needs: Need) -> None:
        for need in needs:
            lacks.setdefault(need, reason)

    if cohort.development_only:
        if not has_deaths:
            lack("Only development times were recorded; this needs every death.", "deaths")
        reason = (
            "Only immatures were followed; this needs adult days."
            if has_deaths
            else "Only development times were recorded; this needs deaths and adult days."
        )
        lack(reason, "adults", "eggs", "prey", "preadult", "birth", "lives")
    if cohort.design == "adults":
        lack("Only adults were followed.", "stages", "sexes", "birth", "lives")
        if untyped := [name for field, name in _TYPED.items() if getattr(start, field) is None]:
            lack(f"Only adults were followed; this needs the {', the '.join(untyped)}.", "preadult")
    if cohort.design == "ages":
        lack("No stages were recorded.", "stages", "sexes", "emergence")
    if cohort.design == "separate":
        lack("The immatures and the adults were different individuals.", "lives")
        if not has_deaths:
            lack("The immatures' deaths were not recorded.", "deaths", "preadult", "birth")
    if not cohort.ends_known:
        lack("The days of death were not recorded.", "ends", "birth", "lives")
    if cohort.rebuilt:
        lack("They were reared in groups, so no individual's own record is known.", "own eggs", "lives")
    if not any(
        one.sex != "N" and (one.adult or one.emerged) and any(one.durations) for one in cohort.individuals
    ):
        lack("No emerged adult was sexed.", "sexes")
    if not has_eggs:
        lack(
            "Only hatched eggs were recorded: choose to count those."
            if cohort.hatched
            else "Daily eggs were not recorded.",
            "eggs",
        )
    return lacks


def to_record(cohort: Cohort, lacks: dict[Need, str]) -> tuple[str, str]:
    """What these data are, and what to record for the rest; nothing if they give it all."""
    if cohort.development_only and "deaths" in lacks:
        return (
            "These are development times only.",
            "Survival and population parameters need every death, each adult's sex and days, and daily eggs.",
        )
    if cohort.development_only:
        return (
            "Only immatures were followed.",
            "For R0, r, λ and T, record adults' days and eggs, of these or of another batch.",
        )
    if "eggs" in lacks:
        return lacks["eggs"], "Add them for fecundity, R0, r, λ, T and a projection." * (not cohort.hatched)
    if cohort.design == "adults" and "preadult" in lacks:
        return (
            "Only adults were followed.",
            "For R0, r, λ and T, give the preadult time, its survival and the share of females.",
        )
    if cohort.design == "adults":
        return (
            "Only adults were followed, so standard errors cover them alone.",
            "For stages, GRR and a projection, add a table of immatures.",
        )
    if "preadult" in lacks:
        return lacks["preadult"], "Add those that died, for survival, R0, r, λ, T and a projection."
    if "ends" in lacks:
        return lacks["ends"], "Add each one's life span, for survival and a projection."
    return "", ""
