"""A population projected forward from releases, under controls."""
