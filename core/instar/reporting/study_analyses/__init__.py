"""The analyses of a whole study. A new one is a file here, a line below, and formulas in analysis/study."""

from instar.reporting.study_analyses import (
    bioassay,
    consumption_kinds,
    contributions,
    factor_effects,
    ratios,
    sample_size,
    survival_curves,
    thermal_curves,
    thermal_line,
    two_way,
    within_cohort,
)

STUDY_ANALYSES = (
    bioassay.ENTRY,
    survival_curves.ENTRY,
    two_way.ENTRY,
    factor_effects.ENTRY,
    ratios.ENTRY,
    contributions.ENTRY,
    thermal_line.ENTRY,
    thermal_curves.ENTRY,
    consumption_kinds.ENTRY,
    within_cohort.ENTRY,
    sample_size.ENTRY,
)
