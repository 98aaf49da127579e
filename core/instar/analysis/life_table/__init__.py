"""One treatment's life table: from its individuals to its parameters and curves."""
