"""The run file and its parts."""
