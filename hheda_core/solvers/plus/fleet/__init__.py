"""HHEDA+ for a problem with the rules of a fleet. It is compiled when one first needs it."""
