"""The main window: its frame, its menus, and what the menus do with files."""
