"""Saved experiments: a folder each, with its design and one small file for each finished trial."""

import shutil
import time
from array import array
from functools import lru_cache
from pathlib import Path

from pydantic import Field

from hheda_core.errors import InputError
from hheda_core.experiments.design import Experiment, Result
from hheda_core.storage import run_file
from hheda_core.storage.ids import checked, is_id
from hheda_core.system.folders import write_atomically


class StoredDesign(run_file.Versioned):
    owner: str
    title: str
    created_at: float = Field(ge=0, le=1e11)
    instances: int = Field(gt=0, le=100)
    settings: list[run_file.StoredOptions]
    seeds: int


class _StoredResult(run_file.Versioned):
    points: list[tuple[int, float]]
    generations: int
    unserved: int = 0
    evaluations: int = 0
    growth: list[list[float]] = Field(default_factory=list)
    eased: int = 0


class ExperimentStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def create(self, experiment_id: str, experiment: Experiment, owner: str, title: str) -> None:
        """Raises OSError."""
        folder = self._folder(experiment_id)
        for index, instance in enumerate(experiment.instances):
            write_atomically(folder / f"instance-{index}.json", run_file.instance_json(instance))
        design = StoredDesign(
            format_version=run_file.FORMAT_VERSION,
            owner=owner,
            title=title,
            created_at=time.time(),
            instances=len(experiment.instances),
            settings=list(experiment.settings),
            seeds=experiment.seeds,
        )
        write_atomically(folder / "design.json", design.model_dump_json().encode())

    def design(self, experiment_id: str) -> StoredDesign:
        data = _read(self._folder(experiment_id) / "design.json")
        return run_file.validated(StoredDesign, data, "experiment")

    def load(self, experiment_id: str) -> Experiment:
        design, folder = self.design(experiment_id), self._folder(experiment_id)
        files = (_read(folder / f"instance-{index}.json") for index in range(design.instances))
        instances = tuple(map(run_file.read_stored_instance, files))
        return Experiment(instances, tuple(design.settings), design.seeds)

    def add_result(self, experiment_id: str, trial: int, result: Result) -> None:
        fields = {"format_version": run_file.FORMAT_VERSION, **result._asdict()}
        path = self._folder(experiment_id) / f"trial-{trial}.json"
        write_atomically(path, run_file.as_json(fields))

    def results(self, experiment_id: str) -> dict[int, Result]:
        """By trial. One whose file is damaged counts as not yet run."""
        found = {}
        for path in self._folder(experiment_id).glob("trial-*.json"):
            number = path.stem.removeprefix("trial-")
            if number.isdecimal() and (result := _read_result(path, path.stat().st_mtime_ns)):
                found[int(number)] = result
        return found

    def list(self, owner: str) -> tuple[dict[str, StoredDesign], list[str]]:
        """An owner's experiments, newest first, and what is wrong with those of no known owner."""
        designs, problems = {}, []
        for path in self.folder.glob("*/design.json"):
            try:
                if is_id(name := path.parent.name) and (design := self.design(name)).owner == owner:
                    designs[name] = design
            except InputError as error:
                problems.append(f"experiments/{path.parent.name}: {error}")
        return dict(sorted(designs.items(), key=lambda item: -item[1].created_at)), problems

    def delete(self, experiment_id: str) -> None:
        shutil.rmtree(self._folder(experiment_id))

    def _folder(self, experiment_id: str) -> Path:
        return self.folder / checked(experiment_id)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        raise InputError("This experiment is not here: it was deleted, or never saved.") from None


@lru_cache(maxsize=20_000)
def _read_result(path: Path, _modified: int) -> Result | None:
    try:
        stored = run_file.validated(_StoredResult, _read(path))
    except InputError:
        return None
    growth = tuple(array("f", front) for front in stored.growth)
    return Result(**stored.model_dump(exclude={"format_version", "growth"}), growth=growth)
