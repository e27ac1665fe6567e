"""Comparing settings and algorithms over seeds."""
