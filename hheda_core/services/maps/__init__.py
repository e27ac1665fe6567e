"""Streets and houses from a map's file, with no server to run: OSRM and osmium do the work."""
