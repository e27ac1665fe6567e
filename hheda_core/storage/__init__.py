"""What is stored and read back: the run file, the set-up's file and the data folder."""
