"""Records to cohorts, or every reason why not."""
