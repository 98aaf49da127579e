"""From a cohort to its curves, parameters, standard errors and comparisons."""
