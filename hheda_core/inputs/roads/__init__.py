"""Distances and travel times as people keep them."""
