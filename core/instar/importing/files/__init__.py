"""Each kind of file, read into grids of cells."""
