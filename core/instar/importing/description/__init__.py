"""How sheets are to be read, as plain data that can be shown, changed and saved."""
