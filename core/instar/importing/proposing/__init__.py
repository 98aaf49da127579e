"""All guessing. A proposal only fills in the form, so it need be no more than good."""
