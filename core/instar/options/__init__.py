"""What the user chose for figures, tables and exports. A project holds these, and reporting follows them."""
