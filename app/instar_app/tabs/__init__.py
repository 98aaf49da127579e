"""The tabs. Each redraws from the workspace, and changes it only through named edits."""

TAB_TITLES = ("Data", "Life table", "Consumption", "Projection", "Analyses", "Daily log")
