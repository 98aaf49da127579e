"""From files to records. Detection fills in a description, its owner confirms it, and readers follow it."""
