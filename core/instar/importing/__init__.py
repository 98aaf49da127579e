"""files → grids → (proposing) → reading → layouts → joining → records. source.py drives them."""
