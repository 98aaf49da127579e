"""The import preview: the user's own sheet, with how it is read in colour."""
