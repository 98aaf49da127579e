"""One file for each shape of table. A new shape is a file, a line here, and a name in RowIs."""

from instar.importing.shapes import (
    bioassay,
    broods,
    checks,
    counts,
    daily_log,
    durations,
    events,
    groups,
    means,
    stage_log,
)

# The shape that explains the most columns is proposed, and the earlier of equals.
SHAPES = {
    shape.row_is: shape
    for shape in (
        groups.SHAPE,
        broods.SHAPE,
        daily_log.SHAPE,
        stage_log.SHAPE,
        events.SHAPE,
        durations.SHAPE,
        checks.SHAPE,
        counts.SHAPE,
        means.PREY_BY_AGE,
        means.MALES_ALONE,
        bioassay.SHAPE,
    )
}
