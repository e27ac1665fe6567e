"""The one owner of a tab's state."""

from collections.abc import Iterable
from dataclasses import replace

from cachetools import LRUCache

from hheda_core.errors import InputError, NoPlanError
from hheda_core.model.plan import Plan
from hheda_core.storage.ids import new_id
from hheda_core.workspace import address, choosing, days, keeping, remembering, saved_runs
from hheda_core.workspace.showing import (
    Showing,
    addressed_plan,
    followed,
    keep_for_addresses,
    showing_of,
)
from hheda_core.workspace.state import Action, Anchor, Message, State

DRAWN_STOPS = 20_000_000
"""How many stops the remembered plans may hold together, at two bytes each."""


class Workspace:
    def __init__(self, state: State) -> None:
        self.id, self.state = new_id(), state
        self.showing: Showing | None = None
        """As of the last `look`."""
        self._drawn: LRUCache[tuple[str | None, str], Plan] = LRUCache(
            DRAWN_STOPS, getsizeof=lambda plan: max(plan.customers, 4000)
        )

    def act(self, action: Action, anchor: Anchor = Anchor.TOP) -> bool:
        """Whether it was done. If not, the message at `anchor` says why."""
        self.state = replace(self.state, message=None)
        return self.carry_out(action, anchor)

    def carry_out(self, action: Action, anchor: Anchor = Anchor.TOP) -> bool:
        """As `act`, but an earlier message stays."""
        try:
            self.state = keeping.saved(remembering.after(self.state, action(self.state)))
        except (InputError, OSError) as error:
            may_leave_out = isinstance(error, NoPlanError) and error.may_leave_out
            message = Message(anchor, faults_of(error), may_leave_out=may_leave_out)
            self.state = replace(self.state, message=message)
            return False
        return True

    def look(self) -> Showing | None:
        """Bring the shown plan up to date with the run, which may be searching, or be gone."""
        state, self.showing = self.state, None
        if state.run_id is None:
            return None
        try:
            showing = showing_of(state)  # which also tells the queue that the run is still wanted
        except InputError as error:
            message = Message(Anchor.TOP, error.faults)
            self.state = replace(saved_runs.show_run(state, None), step=state.step, message=message)
            return None
        if not state.set_aside:
            self.state, self.showing = (state := followed(state, showing)), showing
            keep_for_addresses(state, showing, addressed_plan(state, showing), state.pinned)
        return self.showing

    def address(self) -> dict[str, str]:
        return address.address_of(self.state, self.showing)

    def remember_drawn(self, plans: Iterable[Plan]) -> None:
        """A click arrives a moment after its chart was drawn, when its plan may be beaten."""
        for plan in plans:
            self._drawn[self.state.run_id, plan.key] = plan

    def pick(self, state: State, key: str) -> State:
        return choosing.choose(state, self._drawn.get((state.run_id, key)))


def faults_of(error: InputError | OSError) -> tuple[str, ...]:
    if isinstance(error, InputError):
        return days.page_lines(error)
    return (
        f"The data folder cannot be written ({error.strerror}). Make room, or set HHEDA_DATA_DIR.",
    )
