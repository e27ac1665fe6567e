"""Actions of the Learn page, and the settings that it records."""

from dataclasses import replace

from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import PUBLISHED_ALGORITHM
from hheda_core.workspace import fields
from hheda_core.workspace.state import State

LEARNING, SAMPLING = 3, 4
"""The numbers of two parts."""


def options_of(state: State) -> list[Options]:
    """One setting, or the two that are compared. Raises InputError."""
    form = state.learn
    settings = [fields.LEARN_VALUES, *[fields.LEARN_OTHER_VALUES] * form.compare]
    fields.check(state, [fields.LEARN_SEED, *(field for values in settings for field in values)])
    return [
        Options(
            algorithm=PUBLISHED_ALGORITHM,
            rules=form.rules,
            seed=form.seed,
            alpha=alpha.of(state),
            theta=theta.of(state),
            repeats=repeats.of(state),
        )
        for alpha, theta, repeats in settings
    ]


def go_to_part(state: State, part: int) -> State:
    """It is a step that Back takes back."""
    is_new = part != state.learn.part
    return replace(fields.LEARN_PART.enter(state, part), step=state.step + is_new)


def compare(state: State, is_wanted: bool) -> State:
    state = fields.LEARN_COMPARE.enter(state, is_wanted)
    return go_to_part(state, LEARNING) if is_wanted else state


def another_example(state: State) -> State:
    return fields.LEARN_EXAMPLE.enter(state, state.learn.example + 1)
