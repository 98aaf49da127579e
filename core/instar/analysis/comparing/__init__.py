"""Tests between treatments, stages or sexes, and their letters."""
