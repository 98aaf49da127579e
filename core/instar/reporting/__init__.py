"""Results → descriptions of tables and figures → files."""
