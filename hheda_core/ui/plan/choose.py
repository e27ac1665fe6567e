"""Choosing a plan by service level, mileage budget or cost."""

from dataclasses import replace

import streamlit as st

from hheda_core.limits import MAX_NUMBER
from hheda_core.model import decision
from hheda_core.model.plan import Plan
from hheda_core.model.run import Run
from hheda_core.model.wording import counted, distance_text, percent_text
from hheda_core.ui import messages, workspace
from hheda_core.ui.plan import controls
from hheda_core.ui.plan.front_panel import costs


def show(run: Run, plan: Plan) -> None:
    with st.container(key="stacking_choose"):
        by_target, by_cost = st.columns(2, gap="medium", border=True)
    with by_target:
        _by_target(run, plan)
    with by_cost:
        _by_cost(run, plan)


def _by_target(run: Run, plan: Plan) -> None:
    space, instance, front = workspace.current(), run.instance, run.plans
    unit = f" ({instance.distance_unit})" if instance.distance_unit else ""
    finders = {"service_level": decision.at_least_as_punctual, "budget": decision.within_budget}

    def choose_by(key: str) -> None:
        st.session_state.update({other: None for other in finders if other != key})
        if st.session_state[key] is not None and (
            found := finders[key](front, st.session_state[key])
        ):
            space.choose(found)

    st.markdown("**By a target**")
    left, right = st.columns(2)
    level = left.number_input(
        "Service level (% on time)",
        0.0,
        100.0,
        None,
        1.0,
        "%g",
        "service_level",
        on_change=choose_by,
        args=("service_level",),
        placeholder="at least",
    )
    budget = right.number_input(
        f"Mileage budget{unit}",
        0.0,
        MAX_NUMBER,
        None,
        10.0,
        "%g",
        "budget",
        on_change=choose_by,
        args=("budget",),
        placeholder="at most",
    )
    if level is not None and not decision.at_least_as_punctual(front, level):
        messages.warn(
            [
                "No plan found is that punctual. The best is "
                f"{percent_text(front[-1].on_time_rate)} on time."
            ]
        )
    if budget is not None and not decision.within_budget(front, budget):
        messages.warn(
            [
                "No plan found is that short. The shortest is "
                f"{distance_text(instance, front[0].distance)}."
            ]
        )
    steps = {
        "Shorter": next((other for other in reversed(front) if other.on_time < plan.on_time), None),
        "The knee": decision.knee(front),
        "More punctual": next((other for other in front if other.on_time > plan.on_time), None),
    }
    with st.container(horizontal=True):
        for label, target in steps.items():
            st.button(label, on_click=space.choose, args=(target,), disabled=target is None)
    st.caption("Past the knee, each further on-time stop costs more than the front's average.")


def _by_cost(run: Run, plan: Plan) -> None:
    st.markdown("**By cost**")
    labels = {
        "distance": f"Per {run.instance.distance_unit or 'unit of mileage'}",
        "vehicle": "Per vehicle",
        "miss": "Per missed stop",
    }
    for column, (name, label) in zip(st.columns(3), labels.items(), strict=True):
        column.number_input(
            label,
            0.0,
            MAX_NUMBER,
            None,
            1.0,
            "%g",
            f"cost_{name}",
            placeholder="0",
            persist_state="session",
        )
    rates = costs()
    if rates != decision.Costs():
        cheapest = rates.cheapest(run.plans)
        st.markdown(
            f"The cheapest plan of the front costs **{rates.of(cheapest):,.2f}**, at "
            f"{percent_text(cheapest.on_time_rate)} on time. The chosen plan costs "
            f"{rates.of(plan):,.2f}."
        )
        st.button(
            "Show the cheapest",
            on_click=workspace.current().choose,
            args=(cheapest,),
            disabled=cheapest == plan,
        )
    st.caption("The search does not minimise vehicles, so a smaller fleet may do.")
    if plan.vehicles > 1:
        st.button(
            f"Run with one fewer: {counted(plan.vehicles - 1, 'vehicle')}",
            on_click=_run_with,
            args=(run, plan.vehicles - 1),
            help="With HHEDA+, which can keep a fleet size.",
        )


def _run_with(run: Run, vehicles: int) -> None:
    options = replace(
        run.options, algorithm="hheda-plus", vehicles=vehicles, seconds=st.session_state["seconds"]
    )
    controls.start(run.instance, options)
