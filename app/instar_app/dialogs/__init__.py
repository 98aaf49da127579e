"""Dialogs. They collect values and show results; whoever opens one decides what to change."""
