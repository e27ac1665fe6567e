"""Stop lists."""
