"""File → grids of cells → blocks with a layout → editable records → a validated study."""
