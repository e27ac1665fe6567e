"""What users bring. Readers take bytes or text, never paths."""
