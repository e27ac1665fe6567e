"""Actions of the Tune page, and the experiment that its form describes."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import PurePath

from hheda_core.errors import InputError
from hheda_core.experiments import design
from hheda_core.inputs.day.files import DayFiles, NamedFile
from hheda_core.inputs.day.value import Day
from hheda_core.inputs.questions import OpenQuestionsError
from hheda_core.inputs.reading import read_source
from hheda_core.inputs.samples import samples
from hheda_core.model.instance import Instance
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.storage.ids import is_id
from hheda_core.wording import counted, listed
from hheda_core.workspace import costing, fields, keeping, remembering
from hheda_core.workspace.days import instance_of, page_lines
from hheda_core.workspace.state import COMPARE, EXPECTED, L16, PLAN_DAY, State, noted

MOST_INSTANCES = 30


def experiment_of(state: State) -> design.Experiment:
    """Raises InputError."""
    days = _days(state)
    fields.check(state, (fields.TUNE_SEEDS, fields.TUNE_SECONDS))
    return design.Experiment(days, _settings(state), state.tune.seeds)


def offers_cost(state: State) -> bool:
    """Whether every day has rates, or cost is chosen and has to be taken back."""
    if "cost" in (state.tune.objective, state.search.objective):
        return True
    try:
        return all(costing.priced_fleet(state, day).has_rates for day in _days(state))
    except InputError:
        return False


def rules_of(state: State) -> str:
    return state.tune.rules or state.search.rules


def objective_of(state: State) -> str:
    """The one that the user chose, or else that of the experiment's days."""
    with suppress(InputError):
        return experiment_of(state).objective
    return state.tune.objective or "distance"


def has_no_capacity(day: Instance) -> bool:
    return math.isinf(day.capacity) and not day.fleet


def departures(state: State) -> str:
    """Where the experiment is not the Plan page's search. Empty if it is, or is of other days."""
    form, search, objective = state.tune, state.search, costing.objective_of(state)
    differences = {
        f"{search.rules} rules": search.rules != rules_of(state),
        "cost" if objective == "cost" else "mileage": objective != objective_of(state),
        "expected punctuality": search.punctuality == EXPECTED,
        f"a curve from {search.from_on_time or 0:g}%": search.from_on_time,
    }
    other = [words for words, differs in differences.items() if differs]
    if not (other and PLAN_DAY in form.days):
        return ""
    return f"The Plan page is set to {listed(other)}, and this experiment is not."


def add_days(state: State, files: Sequence[NamedFile]) -> State:
    """They are kept as any other list is."""
    _check_count(len(state.tune.days) + len(files))
    new = [_read(state, file) for file in files]
    warnings = [f"{day.files.file_name}: {text}" for day in new for text in day.instance().warnings]
    ids = [
        state.backend.days.save(state.owner, day, day.files.file_name, {}, None).id for day in new
    ]
    return noted(fields.TUNE_DAYS.enter(state, (*state.tune.days, *ids)), *warnings)


def asks_capacity(state: State) -> bool:
    with suppress(InputError):
        lists = (name for name in state.tune.days if is_id(name))
        return any(has_no_capacity(_kept(state, day_id)) for day_id in lists)
    return False


def start(state: State) -> State:
    experiment, form = experiment_of(state), state.tune
    kind = f"{'L16' if form.kind == L16 else 'Grid'} for {ALGORITHMS[form.algorithm].label}"
    days = listed(experiment.instance_names, 2)
    title = f"{'Algorithms' if form.kind == COMPARE else kind} on {days}"
    title += ", by cost" * (experiment.objective == "cost")
    if state.experiment_id and is_live(state):  # a double click
        running = state.backend.experiments.load(state.experiment_id)
        wanted = experiment.instances, experiment.settings, experiment.seeds
        if (running.instances, running.settings, running.seeds) == wanted:
            return state
    return show_experiment(state, state.backend.start_experiment(state.owner, experiment, title))


def show_experiment(state: State, experiment_id: str | None) -> State:
    return replace(state, experiment_id=experiment_id, step=state.step + 1)


def open_quietly(state: State, experiment_id: str | None) -> State:
    """For the page's own choice, which is no step for Back."""
    return replace(state, experiment_id=experiment_id)


def is_live(state: State) -> bool:
    job = state.backend.trials.get(state.experiment_id or "")
    return job is not None and not job.done.is_set()


def stop(state: State) -> State:
    if state.experiment_id:
        state.backend.stop_experiment(state.owner, state.experiment_id)
    return state


def resume(state: State) -> State:
    if state.experiment_id and not is_live(state):
        state.backend.resume_experiment(state.owner, state.experiment_id)
    return state


def delete(state: State, experiment_id: str) -> State:
    if state.experiment_id != experiment_id:
        return state
    state.backend.delete_experiment(state.owner, experiment_id)
    return replace(state, experiment_id=None)


def _days(state: State) -> tuple[Instance, ...]:
    form = state.tune
    if not form.days or (form.kind == COMPARE and not form.algorithms):
        raise InputError("Choose at least one algorithm and one day.")
    _check_count(len(form.days))
    try:
        return tuple(_day(state, name) for name in form.days)
    except OpenQuestionsError as error:
        raise InputError(*page_lines(error, "Answer with that list on the Plan page.")) from None


def _day(state: State, name: str) -> Instance:
    if name == PLAN_DAY:
        return instance_of(state)
    if name in samples():
        return _sample(name)
    if not has_no_capacity(day := _kept(state, name)):
        return day
    fields.check(state, [fields.TUNE_CAPACITY])
    # As on the Plan page, a capacity that was typed holds for the next list, and 0 lifts it.
    capacity = state.day.capacity if state.tune.capacity is None else state.tune.capacity
    return replace(day, capacity=capacity or math.inf)


def _kept(state: State, day_id: str) -> Instance:
    return instance_of(keeping.with_kept_day(state, day_id))


def _settings(state: State) -> tuple[Options, ...]:
    form = state.tune
    base = Options(algorithm=form.algorithm, rules=rules_of(state), seconds=form.seconds)
    if form.kind == COMPARE:  # or the algorithm of another kind of experiment might refuse a limit
        base = replace(base, algorithm=form.algorithms[0])
    if PLAN_DAY in form.days:
        fields.check(state, fields.LIMITS)
        _check_fleet_size(state, form.algorithms if form.kind == COMPARE else [form.algorithm])
        limits = (*fields.LIMITS, *fields.WAYS)
        base = replace(base, **{field.name: field.of(state) for field in limits})
    objective = form.objective or (state.search.objective if form.days == (PLAN_DAY,) else None)
    base = replace(base, objective=objective)
    if objective != "distance":  # rates do not change a front of mileage
        fields.check(state, fields.VEHICLE_RATES)
        base = replace(base, **state.rates.as_options)
    if form.kind == COMPARE:
        return design.contenders(base, form.algorithms)
    if form.kind == L16:
        return design.l16(base)
    names = "theta", "alpha", "repeats"
    return design.grid(base, *(design.read_values(name, getattr(form, name)) for name in names))


def _check_fleet_size(state: State, names: Sequence[str]) -> None:
    unable = [ALGORITHMS[name].label for name in names if not ALGORITHMS[name].keeps_fleet_size]
    if unable and state.search.vehicles is not None:
        raise InputError(
            f"The Plan page allows at most {counted(state.search.vehicles, 'vehicle')}, and "
            f"{listed(unable)} cannot keep to that. Empty {fields.VEHICLES.label} there, under "
            "Vehicles, or try HHEDA+ alone."
        )


def _check_count(days: int) -> None:
    if days > MOST_INSTANCES:
        raise InputError(f"An experiment takes at most {MOST_INSTANCES} days. Remove some.")


@cache
def _sample(title: str) -> Instance:
    return samples()[title].instance()


def _read(state: State, file: NamedFile) -> Day:
    try:
        known = remembering.mappings(state)
        day = Day.of(
            DayFiles(read_source(file.data, PurePath(file.name).stem, None, known), file.name)
        )
        day.instance()
    except OpenQuestionsError:
        raise InputError(
            f"No day was added, as {file.name} raises questions. Upload it on the Plan page and "
            "answer them; then it is among the days here."
        ) from None
    except InputError as error:
        faults = (f"{file.name}: {fault}" for fault in error.faults)
        raise InputError("No day was added.", *faults) from None
    return day
