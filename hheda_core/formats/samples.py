"""The sample days that come with the program."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hheda_core.folders import app_folder
from hheda_core.formats.reading import Source, build_instance, read_source
from hheda_core.model.instance import Instance

LESSON = "Lesson, 15 stops"


@dataclass(frozen=True)
class Sample:
    file: str
    title: str
    shows: str
    capacity: float | None = None
    """For a stop list, which holds none."""

    def source(self) -> Source:
        data = (app_folder() / "sample_data" / self.file).read_bytes()
        return read_source(data, Path(self.file).stem)

    def instance(self) -> Instance:
        return build_instance(self.source(), self.capacity)


@cache
def samples() -> dict[str, Sample]:
    """By title. The first is the default."""
    index = json.loads((app_folder() / "sample_data" / "index.json").read_bytes())
    return {entry["title"]: Sample(**entry) for entry in index}
