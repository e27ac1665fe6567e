"""Stops, travel, fleet, rules and plans: plain data."""
