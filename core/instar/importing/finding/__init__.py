"""Find where the tables of a sheet stand, and what the cells of each column are like."""
