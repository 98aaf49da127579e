"""Bring together what the tables say about each individual. Like the readers, this asks nothing."""
