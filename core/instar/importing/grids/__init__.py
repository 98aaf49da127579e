"""Sheets as plain cells, and the notation of their numbers and dates."""
