"""What each table holds, as printed text and as full-precision numbers."""
