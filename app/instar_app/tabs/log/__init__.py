"""The Daily log tab."""
