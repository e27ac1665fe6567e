"""What whoever starts the dashboard decides. It travels in environment variables."""

import ipaddress
import os
import re

from pydantic import BaseModel, Field, ValidationError

from hheda_core.errors import InputError

SHARED_CAPS = {"max_seconds": 60, "max_trials": 200, "max_runs": 50}
_TILE_ADDRESS = re.compile(r"^(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})(https?:/)?/\S+$")
_TILES = (
    "The tile server's address must begin with http://, https:// or /, and hold {z}, {x} and {y}, "
    "as in https://tiles.example.org/{z}/{x}/{y}.png."
)


class Settings(BaseModel, frozen=True, alias_generator=lambda name: f"HHEDA_{name.upper()}"):
    shared: bool = False
    """Whether visitors are kept apart."""
    map: str = ""
    map_index: str = "https://download.geofabrik.de/index-v1.json"
    osrm: str = Field("", alias="HHEDA_OSRM_URL")
    geocoder: str = Field("", alias="HHEDA_GEOCODER_URL")
    geocoder_rate: float = Field(1.0, ge=0.01, le=1000)
    """Requests a second. One is what public servers allow."""
    tiles: str = Field("", alias="HHEDA_TILE_URL", pattern=_TILE_ADDRESS)
    tile_credit: str = ""
    scheduler: str = ""
    max_seconds: int = Field(86_400, gt=0)
    max_trials: int = Field(20_000, gt=0)
    max_runs: int = Field(100_000, gt=0)
    """Stored runs, lists, reports and experiments, each for each visitor."""

    @property
    def max_list_bytes(self) -> int:
        """Of the lists and road tables that are kept for each visitor."""
        return 10 * 2**20 * self.max_runs


VARIABLES = {name: str(field.alias) for name, field in Settings.model_fields.items()}


def read_settings(address: str | None = "localhost") -> Settings:
    try:
        given = Settings.model_validate({name: text for name, text in os.environ.items() if text})
    except ValidationError as error:
        name, wanted = (fault := error.errors()[0])["loc"][0], fault["msg"].partition(" ")[2]
        raise InputError(_TILES if name == VARIABLES["tiles"] else f"{name} {wanted}.") from None
    if not given.shared and is_loopback(address):
        return given
    return given.model_copy(
        update=SHARED_CAPS | given.model_dump(exclude_unset=True) | {"shared": True}
    )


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
