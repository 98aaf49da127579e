"""Propose how a sheet is to be read: strict forms first, then candidates that compete on evidence."""
