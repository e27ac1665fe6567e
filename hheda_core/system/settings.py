"""What whoever starts the dashboard decides. It travels in environment variables."""

import ipaddress
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from hheda_core.errors import InputError

VARIABLES = {
    "shared": "HHEDA_SHARED",
    "osrm": "HHEDA_OSRM_URL",
    "geocoder": "HHEDA_GEOCODER_URL",
    "geocoder_rate": "HHEDA_GEOCODER_RATE",
    "tiles": "HHEDA_TILE_URL",
    "tile_credit": "HHEDA_TILE_CREDIT",
    "scheduler": "HHEDA_SCHEDULER",
    "max_seconds": "HHEDA_MAX_SECONDS",
    "max_trials": "HHEDA_MAX_TRIALS",
    "max_runs": "HHEDA_MAX_RUNS",
}
_TILE_ADDRESS = r"(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})(https?:/)?/\S+"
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
    """Stored runs, lists, reports and experiments, each for each visitor."""
    geocoder: str = ""
    geocoder_rate: float = 1.0
    tiles: str = ""
    tile_credit: str = ""

    @property
    def max_list_bytes(self) -> int:
        """Of the lists and road tables that are kept for each visitor."""
        return 10 * 2**20 * self.max_runs


def read_settings(address: str | None) -> Settings:
    given = {name: os.environ.get(variable, "") for name, variable in VARIABLES.items()}
    shared = given["shared"].lower() not in ("", "0", "false", "no") or not is_loopback(address)
    caps = dict(SHARED_CAPS if shared else OWN_CAPS)
    for name in caps:
        if given[name] and not (given[name].isdecimal() and int(given[name]) > 0):
            raise InputError(f"{VARIABLES[name]} must be a whole number above 0.")
        caps[name] = int(given[name] or caps[name])
    if given["tiles"] and not re.fullmatch(_TILE_ADDRESS, given["tiles"]):
        raise InputError(
            "The tile server's address must begin with http://, https:// or /, and hold {z}, {x} "
            "and {y}, as in https://tiles.example.org/{z}/{x}/{y}.png."
        )
    texts = ("osrm", "scheduler", "geocoder", "tiles", "tile_credit")
    chosen: dict[str, Any] = {name: given[name] for name in texts} | caps
    return Settings(shared, geocoder_rate=geocoder_rate(), **chosen)


def geocoder_rate() -> float:
    """Requests a second. One is what public servers allow."""
    with suppress(ValueError):
        if 0.01 <= (rate := float(os.environ.get(VARIABLES["geocoder_rate"]) or 1)) <= 1000:
            return rate
    raise InputError(f"{VARIABLES['geocoder_rate']} must be a number from 0.01 to 1,000.")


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
