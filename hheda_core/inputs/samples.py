"""The sample days that come with the program."""

import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from hheda_core.inputs.day.files import DayFiles, required
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.fleet.table import FleetTable, read_fleet_table
from hheda_core.inputs.reading import read_source
from hheda_core.model.instance import Instance
from hheda_core.model.travel import Streets, Tables, on_streets
from hheda_core.services.maps.files import opened
from hheda_core.system.folders import app_folder

LESSON, RACE = "Lesson, 15 stops", "Mixed, 100 stops"


@dataclass(frozen=True)
class Sample:
    file: str
    title: str
    shows: str
    capacity: float | None = None
    """For a stop list, which holds none."""
    fleet_file: str = ""
    map_file: str = ""
    """Its tables come with it, so that nothing waits for the map to be prepared."""

    @property
    def name(self) -> str:
        return Path(self.file).stem

    @property
    def fleet(self) -> FleetTable | None:
        return read_fleet_table(_read(self.fleet_file)) if self.fleet_file else None

    def files(self) -> DayFiles:
        source = read_source(_read(self.file), self.name)
        files = DayFiles(source, sample=self.name, capacity=self.capacity, fleet=self.fleet)
        if self.map_file:
            return DayFiles(
                replace(required(files.outcome), travel=self._tables()), sample=self.name
            )
        return files.on_date(files.dates[0]) if files.dates else files

    def instance(self) -> Instance:
        return Day(self.files()).instance()

    def _tables(self) -> Tables:
        file = opened(_path(self.map_file))
        km, by_car = (
            np.loadtxt(_path(f"{self.name}.{table}.csv"), delimiter=",")
            for table in ("km", "car-minutes")
        )
        return on_streets(km, by_car, Streets(file.name, file.digest))


def _path(file: str) -> Path:
    return app_folder() / "sample_data" / file


def _read(file: str) -> bytes:
    return _path(file).read_bytes()


@cache
def samples() -> dict[str, Sample]:
    """By title. The first is the default."""
    index = json.loads(_read("index.json"))
    return {entry["title"]: Sample(**entry) for entry in index}


def sample_named(name: str) -> Sample | None:
    return next((sample for sample in samples().values() if sample.name == name), None)
