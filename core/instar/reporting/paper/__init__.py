"""The tables, figures and text of a paper, as its author has chosen them."""
