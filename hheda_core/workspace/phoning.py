"""A customer phones: the hours that the plan on show can offer, and taking one."""

import threading
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from hheda_core.analysis.decision import missed_stops
from hheda_core.analysis.fleet_proofs import why_hopeless
from hheda_core.analysis.lateness import eased_for
from hheda_core.analysis.offers import Offer, offers_for
from hheda_core.errors import InputError
from hheda_core.inputs.day import locating
from hheda_core.inputs.stops.sheet import Sheet
from hheda_core.inputs.stops.sheet_edits import edited_rows, with_new_column
from hheda_core.inputs.tables.degrees import parse_pair
from hheda_core.inputs.tables.fields import numbered
from hheda_core.inputs.tables.numbers import CellError, unmistakable
from hheda_core.inputs.text import quoted
from hheda_core.kernels.visits import visit_of
from hheda_core.model.geocodes import Point
from hheda_core.model.instance import Instance
from hheda_core.model.stops import Window
from hheda_core.solvers.run import Run
from hheda_core.wording import window_text
from hheda_core.workspace import days, locking, saved_runs
from hheda_core.workspace.showing import keep_for_addresses, showing_of
from hheda_core.workspace.state import PhoneCall, State

NEW_CUSTOMER = 0


def enter(state: State, **values: Any) -> State:
    return replace(state, phone=replace(state.phone, booked="", **values))


def amount_fields(instance: Instance) -> dict[str, tuple[str, str]]:
    """A new order's figures by their fields in a stop list, each with its title and its unit."""
    sides = ["delivery", *["pickup"] * bool(instance.loads()[1].any())]
    loads = {
        numbered(side, kind): (side.capitalize(), unit)
        for side in sides
        for kind, unit in enumerate(instance.load_units, 1)
    }
    return loads | {"service": ("Service", "min" * instance.clock)}


def usual_service(instance: Instance, stop: int | None) -> float:
    return float(
        instance.service[stop] if stop else np.median(instance.service[1 : instance.size + 1])
    )


def is_complete(instance: Instance, call: PhoneCall) -> bool:
    if not call.is_new:
        return bool(call.stop)
    typed, fields = dict(call.amounts), amount_fields(instance)
    # Kilograms without their cages would be put on a vehicle that has no room.
    sides = {fields[field][0] for field in typed if field != "service" and typed[field]}
    has_load = bool(sides) and all(
        typed.get(field) is not None for field, (side, _) in fields.items() if side in sides
    )
    is_known = bool(call.stop or (call.stop == NEW_CUSTOMER and call.name and call.place))
    return is_known and (has_load or not np.any(instance.loads()))


def _key(state: State) -> tuple[object, ...]:
    plan = state.shown and state.shown.key
    return state.owner, state.run_id, plan, state.phone, state.baseline, state.spreads


@cached(LRUCache(8), key=_key, lock=threading.Lock())
def offers(state: State) -> list[Offer]:
    """Raises InputError."""
    showing, plan, call = showing_of(state), state.shown, state.phone
    assert plan is not None and call.stop is not None
    run, baseline = showing.run, locking.baseline_to_lock(_with_those_gone_locked(state))
    day = _with_new_order(state, run.instance) if call.is_new else run.instance
    problem = Run(day, run.options, (), baseline=baseline, eased=run.eased).problem
    orders = [day.size] if call.is_new else visit_of(problem, plan, call.stop)
    for duty in plan.duties:
        if duty.vehicle.number in problem.fleet.locked and orders[0] in duty.visits:
            raise InputError(f"It is on {duty.vehicle.label}, which is locked or has left.")
    missed = set(np.flatnonzero(missed_stops(run.problem, [plan])[0]).tolist())
    found = offers_for(problem, plan, missed, orders, showing.delays)
    if not found and (reason := why_hopeless(problem).get(orders[0])):
        raise InputError(f"It cannot be served: {reason.cause}. {reason.remedy.capitalize()}.")
    return found


def take(state: State, windows: tuple[Window, ...]) -> State:
    """As a run of its own, which knows what has changed."""
    showing, call = showing_of(state), state.phone
    if not is_complete(showing.run.instance, call):  # a double click
        return state
    if (offer := next((one for one in offers(state) if one.windows == windows), None)) is None:
        raise InputError("That hour no longer fits the order, and is not booked. Offer another.")
    state, day = _with_those_gone_locked(state), offer.instance
    keep_for_addresses(state, showing, state.shown)
    # The changes add up until the drivers are given a new plan to start from.
    is_same = state.baseline and state.baseline == showing.run.baseline
    baseline = state.baseline if is_same else locking.baseline_to_lock(state)
    stop = day.size if call.is_new else call.stop or 0
    name = f"{day.name}, after a call from {day.names[stop] or day.label(stop)}"
    run = Run(day, showing.run.options, (offer.plan,), name=name, baseline=baseline)
    run = replace(run, eased=eased_for(run.problem, run.plans))
    booked = f"Booked: {day.label(stop)}, {window_text(day, stop)}, with {offer.vehicle.label}."
    state = saved_runs.open_run(state, state.backend.add(state.owner, run))
    return replace(state, phone=PhoneCall(booked=booked))


def _with_those_gone_locked(state: State) -> State:
    """A call changes one route, so the others leave as planned."""
    return locking.lock_those_gone(state) if locking.gone_by_now(state) else state


def _with_new_order(state: State, instance: Instance) -> Instance:
    """It is read as a row of the run's own list, so that it is checked and routed as any other."""
    call, state = state.phone, saved_runs.take_day_of(state, state.run_id or "")
    texts = dict.fromkeys(amount_fields(instance), "0")
    texts["service"] = unmistakable(usual_service(instance, call.stop))
    texts |= {field: unmistakable(amount) for field, amount in call.amounts if amount is not None}
    texts["id"] = next(new for n in count(1) if (new := f"phone {n}") not in instance.ids)
    texts |= {"needs": "; ".join(call.needs)} if call.needs or any(instance.needs) else {}
    if call.stop == NEW_CUSTOMER:
        axes = ("lon", "lat") if instance.geographic else ("x", "y")
        texts |= {
            "name": call.name,
            **dict(zip(axes, map(str, _place(state, instance)), strict=True)),
        }

    def added(sheet: Sheet) -> Sheet:
        for field in texts.keys() - sheet.columns.keys():
            sheet = with_new_column(sheet, field)
        cells = dict(enumerate(sheet.rows[call.stop].cells)) if call.stop else {}
        if "date" in sheet.columns:
            texts["date"] = instance.date
        cells |= {sheet.columns[field]: text for field, text in texts.items()}
        return replace(sheet, rows=edited_rows(sheet, {}, (), [cells]))

    return days.instance_of(days.edit_sheet(state, added))


def _place(state: State, instance: Instance) -> Point:
    text, settings = state.phone.place, state.backend.settings
    with suppress(CellError):
        return parse_pair(text, not instance.geographic)
    file = days.as_allowed(state).map_to_use(settings.map) if instance.geographic else None
    point = locating.place_called(
        text, days.book_of(state), file, settings.geocoder, settings.geocoder_rate
    )
    if point is None:
        raise InputError(
            f"{quoted(text)} was not found. Type its coordinates, as in 51.389, 12.381."
        )
    return point
