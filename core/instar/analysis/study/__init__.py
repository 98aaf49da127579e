"""The formulas of each analysis of a whole study. instar.reporting.study_analyses presents them."""
