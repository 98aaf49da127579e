"""The import form: the sheet, what Instar takes each part of it to be, and what it then understands."""
