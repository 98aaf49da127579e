"""Find the tables on a sheet, and guess how each is to be read."""
