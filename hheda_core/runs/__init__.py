"""Work in the background, and what is kept of it."""
