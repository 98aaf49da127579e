"""Projects, and data as Instar's own workbook."""
