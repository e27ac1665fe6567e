"""The algorithms, their registry, and what runs them."""
