"""What the tables say about each individual, brought together as records."""
