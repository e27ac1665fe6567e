"""Every day that a user has uploaded or changed is kept, with its fleet, limits and rates."""

from dataclasses import replace

from hheda_core.inputs.day.value import Day
from hheda_core.storage.days import KeptDay
from hheda_core.workspace import fields
from hheda_core.workspace.state import OF_NO_DAY, Memory, Placing, State, noted, recalled

_SETTINGS = (fields.CAPACITY, fields.USE_MAP, *fields.REMEMBERED, *fields.MEMORY)


def saved(state: State) -> State:
    """After each action. Raises InputError where a visitor's room is used up."""
    kept, day = state.kept, state.day
    if not (kept or _is_users(state)):
        return state
    settings = {field.key: field.text_of(state) for field in _SETTINGS}
    if kept and (kept.stored.settings, *_tables(kept.day)) == (settings, *_tables(day)):
        return state
    title = day.files.file_name or f"{day.files.source.name}, changed"
    state = replace(
        state, kept=(now := state.backend.days.save(state.owner, day, title, settings, kept))
    )
    if kept and now.id != kept.id and not state.message:
        return noted(state, "Another tab has changed or deleted this list, so yours is now a copy.")
    return state


def with_day(state: State, day: Day, kept: KeptDay | None = None) -> State:
    """Another day in place of this one, which stays kept."""
    done, undone = (
        tuple(step for step in steps if step.part in OF_NO_DAY)
        for steps in (state.done, state.undone)
    )
    state = replace(
        state, day=day, kept=kept, placing=Placing(), lookup_faults=(), offer=None, due=None
    )
    return recalled(replace(state, done=done, undone=undone, memory=Memory()))


def with_kept_day(state: State, day_id: str) -> State:
    """Raises InputError."""
    kept = state.backend.days.load(state.owner, day_id)
    return fields.restored(with_day(state, kept.day, kept), _SETTINGS, kept.stored.settings)


def _tables(day: Day) -> tuple[object, ...]:
    return day.files, day.fleet, day.traffic


def _is_users(state: State) -> bool:
    files, saved_day = state.day.files, state.saved_day
    is_given = files.sample or (saved_day and saved_day.files is files)
    return not is_given or any(step.part not in OF_NO_DAY for step in state.done)
