"""The live chart of the front, between the chosen plan's price and the search's progress."""

import time
from functools import partial

import streamlit as st

from hheda_core.analysis.decision import Costs, price_sentence, rival_of, saving_sentence
from hheda_core.analysis.forecast import Forecast
from hheda_core.errors import InputError
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan, price_of, punctuality_of, reaches
from hheda_core.model.problem import Problem
from hheda_core.server.backend import OpenRun
from hheda_core.solvers.options import Options
from hheda_core.storage.runs import run_numbers
from hheda_core.ui import messages, tab, widgets
from hheda_core.ui.chart import chart
from hheda_core.ui.plan import notices
from hheda_core.ui.visitor import backend, owner
from hheda_core.views.front_chart import Curve, Marks, Twin, front_figure, zoomed
from hheda_core.views.provenance import limit_text, limits_text
from hheda_core.wording import counted
from hheda_core.workspace import choosing, costing, fields, outdated
from hheda_core.workspace.showing import Showing, showing_of
from hheda_core.workspace.state import Target

HEIGHT = 380
EARLIER_FRONTS = 3


def front_panel(showing: Showing, shown: Plan | None, forecast: Forecast | None) -> None:
    """While the search runs only this part is drawn again, twice a second."""
    opened = showing.opened
    earlier, began = _earlier_fronts(opened), time.monotonic()
    large = opened.run.instance.size > 1500
    waiting = opened.job is not None and backend().searches.position(opened.job) > 0
    live = opened.live or opened.elsewhere
    replaying = not live and _other_rates(showing) is None

    def draw() -> None:
        tab.catch_up_in_fragment()
        try:
            now = showing_of(tab.state()) if live else showing
        except InputError:
            st.rerun()
        # The rest of the page follows the search until the user has chosen a plan.
        follow = tab.state().follows and time.monotonic() - began > (15 if large else 3)
        job = now.opened.job
        started = waiting and job is not None and not backend().searches.position(job)
        ended = not (now.opened.live or now.opened.elsewhere)
        if live and (ended or started or (now.run.plans and (follow or shown is None))):
            st.rerun()
        if replaying and _other_rates(now) is not None:
            st.rerun()
        compiling = job is not None and now.opened.live and job.progress.compiling
        # An empty chart would push the news out of sight, and with a full queue slow the server.
        if (waiting or compiling) and not now.run.plans:
            _draw_progress(now.opened)
            return
        with widgets.row(key="price", wrap=False):
            if shown and now.run.plans:
                _draw_price(now, shown)
            else:
                st.markdown("The first plans are on their way.")
        _draw_chart(now, shown, forecast, earlier)
        with widgets.row(wrap=False, key="below"):
            widgets.switch(fields.ZOOM, fields.ZOOM.enter, width="content")
            with st.container():
                _draw_progress(now.opened)

    slow = large or waiting or opened.elsewhere
    pause = 1.5 if slow else 0.5 if shown else 0.25
    st.fragment(draw, run_every=pause if live or replaying else None)()


def _other_rates(showing: Showing) -> list[tuple[Plan, float]] | None:
    """Expected beside planned, or the other way round. A search has its core to itself."""
    opened, run = showing.opened, showing.run
    if run.options.delays:
        return [(plan, plan.on_time_rate) for plan in run.plans]
    if opened.live or opened.elsewhere:
        return []
    return backend().replays.of_front(opened.id, run.problem, run.plans, showing.delays)


def _draw_price(showing: Showing, plan: Plan) -> None:
    instance, front, own = showing.run.instance, showing.offered, showing.own(plan)
    if not showing.allows(plan):
        st.markdown(f"**{'Your' if own else 'This'} plan breaks a limit: see below.**")
        _back_to_service(showing, plan)
        return
    if unmet := notices.unmet_target(showing):
        st.markdown(f"**{messages.plain(unmet[0])}**")
        return
    if not own and len(front) < sum(one.feasible for one in showing.run.plans):
        st.markdown("This plan keeps the limits that are set now. Search again for their curve.")
        return
    if not own and (plan in front or (front and tab.state().follows)):
        start = showing.run.options.from_on_time
        st.markdown(messages.plain(price_sentence(instance, front, plan, start)))
        _back_to_service(showing, plan)
        return
    whose = "Your plan." if own else "Beaten since you chose it."
    st.markdown(f"**{whose}** {messages.plain(saving_sentence(instance, front, plan))}")
    if (rival := rival_of(front, punctuality_of(plan))) and rival != plan:
        show, is_as_good = partial(choosing.choose, plan=rival), price_of(plan) <= price_of(rival)
        widgets.button(
            "Show the curve's" if is_as_good else "Show it",
            show,
            help="The curve's plan at this punctuality.",
        )


def _back_to_service(showing: Showing, plan: Plan) -> None:
    if (service := tab.state().target.service) and plan != showing.suggested(Target(service)):
        back = partial(choosing.set_target, field=fields.SERVICE, value=service)
        widgets.button(f"Back to {service:g}%", back)


def _draw_chart(
    showing: Showing, shown: Plan | None, forecast: Forecast | None, earlier: list[Curve]
) -> None:
    workspace, run, front = tab.current().workspace, showing.run, showing.offered
    state = workspace.state
    costs, by_cost = costing.costs_of(state, run), run.options.objective == "cost"
    # Without a price on misses, the cheapest plan of a front of cost is simply its first.
    is_telling = costs.per_miss if by_cost else costs != Costs()
    marks = Marks(
        shown,
        state.pinned,
        [own.plan for own in run.own_plans],
        costs.cheapest(front) if is_telling and front else None,
        [plan for plan in run.plans if not showing.allows(plan)],
        None if fields.SERVICE.fault(state.target.service) else state.target.service,
    )
    workspace.remember_drawn(filter(None, (*run.plans, *marks.own, shown, state.pinned)))
    searched = run.was_searched or run.baseline or showing.opened.live
    label = _label(run.instance, run.options, run.started_from) if searched else "Plan from a file"
    rates = [(plan, rate) for plan, rate in _other_rates(showing) or () if showing.allows(plan)]
    twin = Twin(rates, run.problem.delays is not None, showing.delays, forecast and forecast.rate)
    if state.view.zoom:
        front, marks, earlier, twin = zoomed(front, marks, earlier, twin)
    figure = front_figure(run.instance, front, label, marks, earlier, HEIGHT, by_cost, twin)
    # A zoom by hand lasts as long as its run is shown.
    figure.update_layout(uirevision=f"{showing.opened.id} {state.view.zoom}")
    description = "The curve. The left and right arrow keys choose a plan."
    chart(figure, "front_chart", description, workspace.pick)


def _draw_progress(opened: OpenRun) -> None:
    run, job = opened.run, opened.job
    summary = f"{counted(len(run.plans), 'plan')} after {run.search_seconds:.1f} s"
    if opened.elsewhere:
        st.caption(messages.plain(f"Another server is still searching this run: {summary}."))
    elif job is None or not opened.live:
        work = f"The search took {counted(run.generations, 'round')}, or generations, under "
        stopped = "**Stopped early:** " if run.stopped else ""
        other = ", with other search settings" * outdated.has_other_search(tab.state(), run)
        enough = " More time is unlikely to help." * run.levelled_off
        text = f"{stopped}{messages.plain(summary)}{other}.{enough} Click a point to see its plan."
        st.caption(text, help=messages.plain(f"{work}{limits_text(run.problem)}."))
    elif place := backend().searches.position(job):
        st.info(f"Waiting for a free core: place {place} in the queue. Your time has not started.")
    elif job.progress.compiling:
        what = (
            "the search for fleets, costs and delays" if run.problem.fleet_rules else "the search"
        )
        st.progress(
            job.progress.share,
            f"Compiling {what}. This happens once, and does not count as search time.",
        )
    else:
        st.progress(job.progress.share, f"Searching: {summary}")


def _earlier_fronts(opened: OpenRun) -> list[Curve]:
    instance, rules = opened.run.instance, opened.run.options.rules
    measure = _measure(opened.run.problem)
    runs, fingerprint = backend().runs.list(owner())[0], instance.fingerprint
    numbers = run_numbers(runs)
    start = opened.run.options.from_on_time
    alike = [
        (run_id, header)
        for run_id, header in runs.items()
        if run_id != opened.id
        and header.summary.fingerprint == fingerprint
        and header.options.rules == rules
        and _measure(header.options.problem(instance)) == measure
    ]
    return [
        Curve(
            _label(instance, header.options, header.started_from)
            + f", {header.search_seconds:.0f} s"
            + f", {header.summary.left_out:,} left out" * bool(header.summary.left_out)
            + ", planned again" * bool(header.baseline),
            # Whole curves would squeeze a part of one into a corner.
            [p for p in header.summary.points if reaches(p[0] / instance.size, start)]
            or header.summary.points[-1:],
            instance.size,
            numbers[run_id],
        )
        for run_id, header in alike[:EARLIER_FRONTS]
    ]


def _measure(problem: Problem) -> object:
    """Only fronts that have the same share their axes."""
    return [kind.rates for kind in problem.fleet.types] * problem.by_cost, problem.delays


def _label(instance: Instance, options: Options, started_from: str) -> str:
    limits = (
        limit_text(instance, limit, at_most="≤")
        for limit in options.problem(instance).limits
        if limit.kind != "punctual stops"  # every front of a day has the same
    )
    others = [label for label in started_from.split(" and ") if label not in ("", options.label)]
    searches = ", then ".join([*others, options.label])
    return ", ".join([searches, f"seed {options.seed}", *limits])
