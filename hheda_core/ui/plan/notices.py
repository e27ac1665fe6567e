"""What a planner must know about the run on show, above all where it is not of today's set-up."""

from collections import defaultdict
from functools import partial

import streamlit as st

from hheda_core.analysis.breaches import broken_limits
from hheda_core.analysis.forecast import forecast_of
from hheda_core.analysis.forecast_text import delays_text
from hheda_core.analysis.unserved import deliveries_left, reasons
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, price_of
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.ui import messages, tab, undo, widgets
from hheda_core.views.provenance import baseline_text, cap_text, shortfall_text
from hheda_core.wording import (
    counted,
    listed,
    on_time_words,
    percent_text,
    plain_number,
    price_text,
    rate_text,
)
from hheda_core.workspace import locking, outdated, saved_runs, searching
from hheda_core.workspace.showing import Showing, assumed_delays, showing_of
from hheda_core.workspace.state import Anchor, Target

FAULTS_IN_VIEW = 3


def show(instance: Instance | None, showing: Showing | None) -> None:
    state = tab.state()
    undo.unsaved()
    if state.baseline:
        _planning_again(state.baseline, instance, showing)
    if showing is None:
        if instance and state.set_aside and not state.baseline and _is_same_date(instance):
            with widgets.notice_row("set_aside"):
                st.info("The day has changed, so run it again. The last run is on the Runs page.")
                if state.shown:
                    widgets.button("Start from the last plan", locking.begin)
                widgets.button("Use that run's set-up", saved_runs.take_set_up)
        return
    if job := showing.opened.job:
        if job.may_leave_out and job.faults:
            with widgets.notice_row("not_found"):
                messages.refuse(job.faults)
                _offer_to_leave_out()
        else:
            messages.refuse(job.faults)
    messages.warn(showing.run.notes)
    if not showing.opened.live:
        messages.warn(list(filter(None, [shortfall_text(showing.run), cap_text(showing.run)])))
    if not showing.is_mine:
        st.info("This is somebody else's run, open to read. Run starts one of your own.")
    _out_of_date(showing, instance)


def _is_same_date(instance: Instance) -> bool:
    """The next morning's list is no edit of the last."""
    dates = instance.date, showing_of(tab.state()).run.instance.date
    return not all(dates) or dates[0] == dates[1]


def _planning_again(baseline: Baseline, day: Instance | None, showing: Showing | None) -> None:
    apart = baseline_text(baseline, day) or "nothing locked"
    is_done = showing is not None and showing.run.baseline == baseline
    text = (
        f"Planned again, with {apart}. The Re-plan tab has what changes for each driver."
        if is_done
        else f"Run will start from the earlier plan, with {apart}."
    )
    with widgets.notice_row("baseline"):
        st.info(messages.plain(text), icon=":material/lock:")
        label = "Unlock all, and use every vehicle" if baseline.off_road else "Unlock all"
        widgets.button(label, locking.drop, help="The next run plans the whole day afresh.")


def refusal(anchor: Anchor) -> None:
    """What the last action left to say here, with the press that gets a plan all the same."""
    state = tab.state()
    message, now = state.message, state.search
    if message is None or message.anchor != anchor:
        return
    if message.may_leave_out:
        with widgets.notice_row("refusal"):
            messages.refuse(message.lines)
            _offer_to_leave_out(key=f"leave_out_{anchor.name}")
    elif able := searching.stand_in(state):
        changes = [ALGORITHMS[able.algorithm].label] * (able.algorithm != now.algorithm)
        changes += [f"{able.rules} rules"] * (able.rules != now.rules)
        run = partial(searching.run_with, algorithm=able.algorithm, rules=able.rules)
        with widgets.notice_row("refusal"):
            messages.refuse(message.lines)
            widgets.button(f"Run with {listed(changes)}", run, type="primary")
    else:
        messages.show(anchor)


def left_out(showing: Showing, plan: Plan) -> None:
    problem = showing.run.problem
    why = reasons(problem, plan)
    alike = defaultdict[str, list[str]](list)
    for stop in plan.unserved:
        alike[why[stop]].append(problem.instance.label(stop))
    lines = [
        f"- **{messages.plain(listed(stops, len(stops)))}**{', each' * (len(stops) > 1)}: "
        f"{messages.plain(reason)}"
        for reason, stops in alike.items()
    ]
    title = f"This plan leaves out {counted(len(plan.unserved), 'stop')}"
    title += ", as you allow under Vehicles." if showing.may_leave_out else "."
    title += f" {messages.plain(deliveries_left(problem.instance, plan))}"
    # A long list is folded by the count, which a run's plans share, so the chart stays put.
    is_long = len(plan.unserved) > FAULTS_IN_VIEW
    with st.container(key="left_out", gap="xsmall"):
        st.warning("\n".join([title, *lines * (not is_long)]), icon=":material/wrong_location:")
        if is_long:
            with st.expander("Which stops, and why"):
                st.markdown("\n".join(lines))
                st.caption(
                    "Large stops tend to go first. To keep one in, say yes in your list's column "
                    "'must be on time'."
                )


def _offer_to_leave_out(key: str = "leave_out") -> None:
    widgets.button(
        "Plan with stops left out",
        searching.run_leaving_out,
        key=key,
        type="primary",
        help="Leaves out as few as it can, and names each with its reason.",
    )


def unmet_target(showing: Showing) -> list[str]:
    state, front, instance = tab.state(), showing.offered, showing.run.instance
    target = state.target
    if target == Target(None) or showing.meeting(target) or not (front and state.follows):
        return []
    none = "No plan found so far" if showing.opened.live else "No plan found"
    if target.budget is None:
        wanted = f"{target.service:g}% {on_time_words(front[-1])}"
        return [f"{none} is {wanted}. The best, shown here, is {rate_text(front[-1])}."]
    by_cost = showing.wanted.by_cost
    unit, least = ("", "cheapest") if by_cost else (instance.distance_unit, "shortest")
    budget = f"{plain_number(target.budget or 0)} {unit}".rstrip()
    price = price_text(instance, price_of(front[0]), by_cost)
    return [f"{none} is within {budget}. The {least}, shown here, is {price}."]


def broken_by(showing: Showing, plan: Plan) -> None:
    faults = broken_limits(showing.wanted, plan)
    if plan.unserved and not showing.may_leave_out:
        faults.append(f"It leaves out {counted(len(plan.unserved), 'stop')}, and none may be.")
    messages.refuse(faults[:FAULTS_IN_VIEW])
    if rest := faults[FAULTS_IN_VIEW:]:
        with st.expander(f"{len(rest):,} more"):
            messages.refuse(rest)


def _out_of_date(showing: Showing, day: Instance | None) -> None:
    run, is_of_the_day = showing.run, showing.run.instance == day
    differences = outdated.differences(tab.state(), run, day)
    if not differences or (is_of_the_day and not run.plans):
        return
    text = outdated.sentence(differences)
    if broken := sum(plan.feasible for plan in run.plans) - len(showing.offered):
        text += f" That rules out {broken:,} of its {counted(len(run.plans), 'plan')} (grey)."
    delays, plan = assumed_delays(tab.state()), tab.state().shown
    if plan and run.problem.delays not in (None, delays):
        rate = percent_text(forecast_of(run.problem, plan, delays).rate)
        text += f" With {delays_text(delays)}, expect {rate} of this plan's stops on time."
    with widgets.notice_row("out_of_date"):
        messages.warn(
            [f"{text} Press Run{' or Keep searching' * (is_of_the_day and showing.is_mine)}."]
        )
        take = saved_runs.take_settings if is_of_the_day else saved_runs.take_set_up
        widgets.button("Use this run's set-up", take)
