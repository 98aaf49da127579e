"""The tabs. Each redraws from the workspace, and changes it only through named edits."""

from instar_app.language import tr

TAB_TITLES = (
    tr("Data"),
    tr("Life table"),
    tr("Consumption"),
    tr("Projection"),
    tr("Analyses"),
    tr("Paper"),
    tr("Daily log"),
)
