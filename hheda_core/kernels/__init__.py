"""Compiled code that every algorithm uses: driving a route, tours, the front."""
