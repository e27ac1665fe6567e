"""Driving and scoring under the rules of a fleet. None of it is compiled for a plain day."""
