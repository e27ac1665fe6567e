"""Each is run by its path in a process of its own, and imports nothing of hheda."""
