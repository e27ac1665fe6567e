"""Other servers that hheda can ask."""
