"""The records that the user edits and saves. They know nothing of sheets but addresses."""
