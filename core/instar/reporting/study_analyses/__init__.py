"""The analyses of a whole study. A new one is a file here, a line below, and formulas in analysis/study."""

from instar.reporting.study_analyses import consumption_kinds, ratios, thermal_line, two_way, within_cohort

STUDY_ANALYSES = (
    two_way.ENTRY,
    ratios.ENTRY,
    thermal_line.ENTRY,
    consumption_kinds.ENTRY,
    within_cohort.ENTRY,
)
