"""An upload as an action, with the one press that new headings need."""

from functools import partial

from hheda_core.workspace import reviewing


def take(state, file, kind):
    return reviewing.confirm(reviewing.take_file(state, file, kind))


take_list, take_fleet, take_customers, take_traffic, take_plan = (
    partial(take, kind=kind) for kind in ("stops", "fleet", "customers", "traffic", "plan")
)
