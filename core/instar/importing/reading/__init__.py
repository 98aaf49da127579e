"""What the readers of all shapes share. They follow a description: they guess nothing and ask nothing."""
