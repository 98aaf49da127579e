"""Dialogs. They collect values, and leave the acting to whoever opened them."""
