"""Files in and out. Parsers take bytes or text, never paths."""
