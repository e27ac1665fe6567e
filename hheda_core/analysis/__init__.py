"""What can be read from a problem and its plans."""
