"""The layouts of public instances."""
