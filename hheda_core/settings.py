"""What whoever starts the dashboard decides. It travels in environment variables."""

import ipaddress
import os
from dataclasses import dataclass

from hheda_core.errors import InputError

VARIABLES = {
    "shared": "HHEDA_SHARED",
    "osrm": "HHEDA_OSRM_URL",
    "scheduler": "HHEDA_SCHEDULER",
    "max_seconds": "HHEDA_MAX_SECONDS",
    "max_trials": "HHEDA_MAX_TRIALS",
    "max_runs": "HHEDA_MAX_RUNS",
}
SHARED_CAPS = {"max_seconds": 60, "max_trials": 200, "max_runs": 50}
OWN_CAPS = {"max_seconds": 86_400, "max_trials": 20_000, "max_runs": 100_000}


@dataclass(frozen=True)
class Settings:
    shared: bool
    """Whether visitors are kept apart."""
    osrm: str
    scheduler: str
    max_seconds: int
    max_trials: int
    max_runs: int
    """Stored runs, and stored experiments, for each visitor."""


def read_settings(address: str | None) -> Settings:
    given = {name: os.environ.get(variable, "") for name, variable in VARIABLES.items()}
    shared = given["shared"].lower() not in ("", "0", "false", "no") or not is_loopback(address)
    caps = dict(SHARED_CAPS if shared else OWN_CAPS)
    for name in caps:
        if given[name] and not (given[name].isdecimal() and int(given[name]) > 0):
            raise InputError(f"{VARIABLES[name]} must be a whole number above 0.")
        caps[name] = int(given[name] or caps[name])
    return Settings(shared, given["osrm"], given["scheduler"], **caps)


def is_loopback(address: str | None) -> bool:
    try:
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return False


def cores() -> int:
    """HHEDA_CORES overrides the count, as in a container that may use fewer than it sees."""
    if (given := os.environ.get("HHEDA_CORES", "")).isdecimal() and int(given):
        return int(given)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
