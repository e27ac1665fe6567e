"""What the user's files and tables were before each change. `undoing` brings them back."""

from contextlib import suppress
from dataclasses import replace

from hheda_core.errors import InputError
from hheda_core.workspace.state import Part, State, Step

MOST_STEPS = 100


def step_of(state: State, part: Part) -> Step:
    # Without what was read from the files, which is large.
    step = Step(part, replace(state.day, files=replace(state.day.files)), state.rates)
    with suppress(InputError):  # a damaged file is never written over
        if part is Part.FLEET:
            return step._replace(fleet=state.backend.fleets.load(state.owner))
        if part is Part.SET_UP:
            fleet = state.backend.fleets.load(state.owner)
            return step._replace(fleet=fleet, set_up=state.backend.set_ups.load(state.owner))
        if part in (Part.CUSTOMERS, Part.STOPS):  # moving a stop sets a pin
            return step._replace(book=state.backend.books.load(state.owner))
    return step


def before_changing(state: State, part: Part) -> State:
    done = (*state.done, step_of(state, part))[-MOST_STEPS:]
    return replace(state, done=done, undone=tuple(s for s in state.undone if s.part is not part))


def last(steps: tuple[Step, ...], part: Part) -> Step | None:
    return next((step for step in reversed(steps) if step.part is part), None)
