"""What the window shows and edits, with no widgets in it."""
