"""The fleet file: a row for each vehicle, or for several alike."""
