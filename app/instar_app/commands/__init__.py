"""The subcommands. They need no display, and load no Qt."""
