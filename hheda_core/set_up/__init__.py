"""What holds from one day to the next, and its file."""
