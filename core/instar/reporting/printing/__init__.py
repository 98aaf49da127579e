"""Figures for print, drawn with matplotlib. Import it when first needed: it is slow to load."""
