"""HHEDA+: the frame of HHEDA, with ruin and recreate, annealing and recombination inside."""
