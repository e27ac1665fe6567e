"""How large an input may be. Readers check these before they take the memory."""

MAX_STOPS = 5_000
"""Customers in one instance, the depot not counted."""

MAX_DAYS = 62
MAX_LIST_ROWS = 50_000
"""In a stop list, all its days together."""

MAX_PLACES = 200
"""Depots and bases in one instance."""

MAX_LOAD_KINDS = 8
MAX_WINDOWS = 8
"""Of one stop."""

MAX_VEHICLES = 10_000
"""In a fleet, all its rows together."""

MAX_VEHICLE_KINDS = 500
"""Vehicles of a fleet that differ in more than their names."""

MAX_PERIODS = 100
"""Of traffic."""

TRAFFIC_FACTORS = 0.2, 10.0
"""The least and the most."""

MAX_REPLAY_ROWS = 1_000_000
MAX_SPREAD = 1.0
"""Of delays, as a coefficient of variation."""

MAX_FILE_BYTES = 400 * 2**20
"""Any file but a map. A road table for 5,000 stops is about 150 MB."""

MAX_MAP_BYTES = 5 * 10**9
"""A map of streets, which is never held in memory."""

MAX_LIST_BYTES = 20 * 2**20
"""A stop list or a plan: the file, and for a workbook what it unpacks to."""

MAX_UNPACKED_BYTES = 200 * 2**20
"""A workbook with its empty rows, which do not count towards `MAX_LIST_BYTES`."""

MAX_CUSTOMERS = 50_000
"""In a list of customers, and places that one user has set by hand."""

MAX_COLUMNS = 200
"""Columns of a stop list or a plan."""

MAX_NUMBER = 1e12
"""The size of any coordinate, load, time or distance, so that sums stay finite."""

MAX_OWN_PLANS = 500
"""Brought or adjusted plans that are saved with one run."""

FRONT_VISITS = 1_000_000
"""In all plans of a search's front. Past 1,000 stops it has no plan for each count on time."""

MAX_THREADS = 64
MAX_THETA = 100
MAX_REPEATS = 100
