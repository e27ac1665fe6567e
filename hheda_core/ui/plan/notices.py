"""What a planner must know about the run on show, above all where it is not of today's set-up."""

import streamlit as st

from hheda_core.analysis.breaches import broken_limits
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.provenance import capacity_text, limits_text
from hheda_core.ui import messages, tab, widgets
from hheda_core.wording import counted, distance_text, percent_text, plain_number
from hheda_core.workspace import saved_runs
from hheda_core.workspace.showing import Showing
from hheda_core.workspace.state import Target

FAULTS_IN_VIEW = 3


def show(instance: Instance | None, showing: Showing | None) -> None:
    if showing is None:
        if instance and tab.state().set_aside:
            with _row():
                st.info("The day has changed, so run it again. The last front is on the Runs page.")
                widgets.button("Use that run's set-up", saved_runs.take_set_up)
        return
    if job := showing.opened.job:
        messages.refuse(job.faults)
        messages.warn([job.save_problem] if job.save_problem else [])
    messages.warn(showing.run.notes)
    if not showing.is_mine:
        st.info("This is somebody else's run, open to read. Run starts one of your own.")
    if showing.run.instance != instance:
        with _row():
            messages.warn([_other_day(showing.run.instance, instance)])
            widgets.button("Use this run's set-up", saved_runs.take_set_up)
    elif showing.run.plans:
        _changed_limits(showing)


def unmet_target(showing: Showing) -> list[str]:
    state, front, instance = tab.state(), showing.offered, showing.run.instance
    target = state.target
    if target == Target() or showing.meeting(target) or not (front and state.follows):
        return []
    none = "No plan found so far" if showing.opened.live else "No plan found"
    if target.service is not None:
        best = percent_text(front[-1].on_time_rate)
        return [f"{none} is {target.service:g}% on time. The best, shown here, is {best}."]
    budget = f"{plain_number(target.budget or 0)} {instance.distance_unit}".rstrip()
    shortest = distance_text(instance, front[0].distance)
    return [f"{none} is within {budget}. The shortest, shown here, is {shortest}."]


def broken_by(showing: Showing, plan: Plan) -> None:
    faults = broken_limits(showing.wanted, plan)
    messages.refuse(faults[:FAULTS_IN_VIEW])
    if rest := faults[FAULTS_IN_VIEW:]:
        with st.expander(f"{len(rest):,} more"):
            messages.refuse(rest)


def _other_day(made_for: Instance, now: Instance | None) -> str:
    if now and made_for.capacity != now.capacity and made_for.ids == now.ids:
        then, today = capacity_text(made_for), capacity_text(now)
        return f"This run was made with {then}. Run would now plan with {today}."
    if now and made_for.name != now.name:
        return f"This run is of {made_for.name}. Run would now plan {now.name}."
    return "The stops or roads have changed since this run. Run would plan the new ones."


def _changed_limits(showing: Showing) -> None:
    run = showing.run
    if showing.wanted == run.problem and tab.state().search.rules == run.options.rules:
        return
    broken = sum(plan.feasible for plan in run.plans) - len(showing.offered)
    is_open = (run.options.vehicles, run.options.max_late) == (None, None)
    text = f"This front was found under {limits_text(run.problem)}"
    text += ", with no limit on vehicles or lateness. " if is_open else ". "
    if broken:
        plans = counted(len(run.plans), "plan")
        text += f"The limits now set rule out {broken:,} of its {plans} (grey). "
    with _row():
        messages.warn([f"{text}Press Run or Keep searching."])
        widgets.button("Use its limits", saved_runs.take_limits)


def _row() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", key="notice")
