"""An upload as an action, with the presses that new headings and questions need."""

from functools import partial

from hheda_core.inputs.mapping import TableMapping
from hheda_core.workspace import answering, reviewing


def take(state, file, *labels, kind):
    return reviewing.confirm(press(reviewing.take_file(state, file, kind), *labels))


def press(state, *labels):
    """An answer to each of the open questions in turn."""
    for label in labels:
        question = answering.open_questions(state)[0]
        assert label in [one.label for one in question.answers], question
        state = answering.answer(state, question.text, label)
    return state


def say(state, columns=None, **answers):
    """Of the table on the screen, or else of the day's list."""
    return answering.tell(state, "stops", TableMapping(columns=columns or {}, answers=answers))


take_list, take_fleet, take_customers, take_traffic, take_plan = (
    partial(take, kind=kind) for kind in ("stops", "fleet", "customers", "traffic", "plan")
)
