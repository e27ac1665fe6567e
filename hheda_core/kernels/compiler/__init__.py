"""Numba, fitted to our code. It rests on private parts, so its version is pinned."""
