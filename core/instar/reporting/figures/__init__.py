"""What each figure shows, as plain descriptions that the window and matplotlib both draw."""
