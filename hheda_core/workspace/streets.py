"""Actions that put a day on real streets: naming a map, or getting one."""

from dataclasses import replace
from pathlib import Path

from hheda_core.errors import InputError
from hheda_core.inputs.day import locating
from hheda_core.model.arrays import Floats
from hheda_core.server.map_job import JOB_ID, MapJob
from hheda_core.services.maps import engine, files, geofabrik
from hheda_core.workspace import days, set_up_edits
from hheda_core.workspace.history import before_changing
from hheda_core.workspace.remembering import remembered
from hheda_core.workspace.state import Action, Anchor, Message, Part, State

FOR_THE_STARTER = "Only whoever starts this dashboard can give it a map, with --map."


def checked_path(state: State, typed: str) -> str:
    """Empty for none. A path that is copied on Windows comes in quotes. Raises InputError."""
    if state.backend.settings.shared:
        raise InputError(FOR_THE_STARTER)
    return str(files.opened(path).path) if (path := typed.strip().strip("\"'")) else ""


def set_map(state: State, typed: str) -> State:
    if (path := checked_path(state, typed)) == state.day.map and state.day.use_map:
        return state
    if path:
        engine.version()
    state, stops = before_changing(state, Part.ROADS), locating.without_map(state.day.files)
    state = days.change_day(state, files=days.located(state, stops), map=path, use_map=True)
    return replace(state, lookup_faults=())


def set_usual_map(state: State, typed: str) -> State:
    return set_up_edits.set_value(state, checked_path(state, typed), "map")


def takes_a_map(state: State) -> bool:
    """A list that cannot be read yet may need one for its addresses."""
    stops = state.day.files
    is_unread = isinstance(stops.outcome, InputError) and not (stops.is_planar or stops.roads)
    return stops.is_estimated or is_unread


def map_name(state: State) -> str:
    """Of the one that the day is on, or would be on. Empty if there is none."""
    given = state.day.files.given_streets
    own, usual = days.as_allowed(state).map, state.backend.settings.map
    return Path(own).name or (given.name if given else Path(usual).name)


def paths(state: State) -> list[str]:
    """Where a run's map may be."""
    own = [] if state.backend.settings.shared else [state.day.map, remembered(state).map]
    return [*own, state.backend.settings.map]


def map_of(state: State) -> files.MapFile | None:
    """Raises MapError."""
    return days.as_allowed(state).map_to_use(state.backend.settings.map)


def is_on_map(state: State) -> bool:
    return state.day.use_map and bool(map_name(state))


def is_switched_off(state: State) -> bool:
    """Whether a map or a road server is at hand, and the day is on estimates all the same."""
    has_server, day = state.backend.settings.osrm, state.day
    is_routed = is_on_map(state) or (has_server and day.use_server)
    return not is_routed and bool(has_server or map_name(state))


def switch_on(state: State, then: Action | None = None) -> State:
    if not is_switched_off(state):  # a double click
        return state
    return replace(days.change_day(state, use_map=True, use_server=True), due=then)


def use_estimates(state: State) -> State:
    """Tomorrow's list is on the map again."""
    use_server = state.day.use_server and not state.backend.settings.osrm
    return days.change_day(state, use_map=False, use_server=use_server)


def when_routed(state: State, action: Action) -> State:
    """Now, or once the page has shown the map being prepared."""
    day = state.day
    is_unasked = day.files.is_estimated and not day.files.road_answers
    is_new = days.as_allowed(state).map or not day.files.given_streets
    return (
        replace(state, due=action) if is_on_map(state) and is_unasked and is_new else action(state)
    )


def known_places(state: State) -> Floats:
    return locating.known_places(state.day.files)


def may_get_map(state: State) -> bool:
    return not state.backend.settings.shared and len(known_places(state)) > 0


def find_map(state: State, then: Action | None = None) -> State:
    """It is only offered. `then` is for when the day is on it."""
    if state.backend.settings.shared:
        raise InputError(FOR_THE_STARTER)
    engine.version()
    if download(state):  # a double click
        return state
    region = geofabrik.region_for(state.backend.settings.map_index, known_places(state))
    return replace(state, offer=region, due=then)


def decline(state: State) -> State:
    if job := download(state):
        state.backend.downloads.cancel(job)
    return replace(state, offer=None, due=None)


def accept(state: State) -> State:
    if state.offer and not download(state):
        state.backend.downloads.discard(JOB_ID)
        state.backend.downloads.submit(MapJob(state.offer))
    return state


def take_offered(state: State) -> State:
    """Once its file is here. The stops on show may be others by now."""
    if (region := state.offer) is None:
        return state
    state = replace(state, offer=None)
    if not region.holds(known_places(state)):
        return replace(state, due=None)
    return set_map(state, str(region.path))


def download(state: State) -> MapJob | None:
    """The one that is going on. A page that is refreshed finds it again."""
    job = state.backend.downloads.get(JOB_ID)
    return job if isinstance(job, MapJob) and not (job.done.is_set() or job.is_stopped) else None


def ended(state: State) -> State:
    """Take up a download, once. It waits for stops that it holds. A failure is offered again."""
    job = state.backend.downloads.get(JOB_ID)
    if not (isinstance(job, MapJob) and job.done.is_set()):
        return state
    is_wanted = state.offer == job.region or state.day.files.is_users_list
    if job.is_whole and not (is_wanted and job.region.holds(known_places(state))):
        return state
    state.backend.downloads.discard(JOB_ID)
    if job.faults:
        return replace(state, offer=job.region, message=Message(Anchor.TOP, job.faults))
    return take_offered(replace(state, offer=job.region)) if job.is_whole else state
