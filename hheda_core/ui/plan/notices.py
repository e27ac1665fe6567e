"""What a planner must know about the run on show, above all where it is not of today's set-up."""

import streamlit as st

from hheda_core.model.instance import Instance
from hheda_core.provenance import limits_text
from hheda_core.ui import messages, tab, widgets
from hheda_core.wording import counted
from hheda_core.workspace import saved_runs
from hheda_core.workspace.showing import Showing


def show(instance: Instance | None, showing: Showing | None) -> None:
    if showing is None:
        if instance and tab.state().set_aside:
            with _row():
                st.info("The day has changed, so run it again. The last front is on the Runs page.")
                widgets.button("Go back to its day", saved_runs.take_set_up)
        return
    if job := showing.opened.job:
        messages.refuse(job.faults)
        messages.warn([job.save_problem] if job.save_problem else [])
    messages.warn(showing.run.notes)
    if not showing.is_mine:
        st.info("This is somebody else's run, open to read. Run starts one of your own.")
    if showing.run.instance != instance:
        with _row():
            messages.warn(
                ["This run's stops, capacity or roads are not the sidebar's, which Run would plan."]
            )
            widgets.button("Use this run's set-up", saved_runs.take_set_up)
    elif showing.run.plans:
        _changed_limits(showing)


def _changed_limits(showing: Showing) -> None:
    run = showing.run
    if showing.wanted == run.problem and tab.state().search.rules == run.options.rules:
        return
    broken = sum(plan.feasible for plan in run.plans) - len(showing.offered)
    text = f"This front was found with other limits: {limits_text(run.problem)}. "
    if broken:
        text += (
            f"Those set now rule out {broken:,} of its {counted(len(run.plans), 'plan')} (grey). "
        )
    with _row():
        messages.warn([f"{text}Press Run or Keep searching."])
        widgets.button("Use its limits", saved_runs.take_limits)


def _row() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center")
