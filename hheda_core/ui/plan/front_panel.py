"""The live chart of the front, between the chosen plan's price and the search's progress."""

import time
from collections import OrderedDict

import streamlit as st

from hheda_core.errors import InputError
from hheda_core.model.decision import Costs, at_least_as_punctual, price_sentence, saving_sentence
from hheda_core.model.instance import Instance
from hheda_core.model.options import Options
from hheda_core.model.plan import Plan
from hheda_core.model.provenance import limits_text
from hheda_core.model.run import Run
from hheda_core.model.wording import counted
from hheda_core.runs.desk import OpenRun
from hheda_core.ui import messages, workspace
from hheda_core.ui.chart import chart
from hheda_core.ui.visitor import desk, owner
from hheda_core.views.front_chart import Curve, Marks, front_figure

HEIGHT = 420
EARLIER_FRONTS = 4
REMEMBERED_DRAWS = 30


def front_panel(opened: OpenRun, shown: Plan | None) -> None:
    """While the search runs only this part is drawn again, twice a second."""
    earlier, began = _earlier_fronts(opened), time.monotonic()
    large = opened.run.instance.size > 1500
    waiting = opened.job is not None and desk().searches.place(opened.job) > 0

    def draw() -> None:
        # A timer's request may carry an address since replaced, which would pass for Back.
        workspace.write_address()
        try:
            now = desk().open(opened.id) if opened.live else opened
        except InputError:
            st.rerun()
        # The rest of the page follows the search until the user has chosen a plan.
        follow = workspace.current().chosen is None and time.monotonic() - began > (
            15 if large else 3
        )
        started = waiting and now.job is not None and not desk().searches.place(now.job)
        if opened.live and (
            not now.live or started or (now.run.plans and (follow or shown is None))
        ):
            st.rerun()
        if waiting and not now.run.plans:  # a full queue would spend the server on empty charts
            _draw_progress(now)
            return
        with st.container(key="price", horizontal=True, wrap=False, vertical_alignment="center"):
            if shown and now.run.plans:
                _draw_price(now.run, shown)
            else:
                st.markdown("The first plans are on their way.")
        _draw_chart(now, shown, earlier)
        _draw_progress(now)

    st.fragment(
        draw,
        run_every=(1.5 if large or waiting else 0.5 if shown else 0.25) if opened.live else None,
    )()


def costs() -> Costs:
    return Costs(
        *(st.session_state.get(f"cost_{name}") or 0.0 for name in ("distance", "vehicle", "miss"))
    )


def _draw_price(run: Run, plan: Plan) -> None:
    space, instance = workspace.current(), run.instance
    if plan in run.plans or space.chosen is None:
        st.markdown(messages.plain(price_sentence(instance, run.plans, plan)))
        return
    whose = "Your plan." if plan in space.own else "Beaten since you chose it."
    whose = whose if plan.feasible else "Your plan breaks a limit: see below."
    saving = saving_sentence(instance, run.plans, plan) if plan.feasible else ""
    st.markdown(f"**{whose}** {messages.plain(saving)}")
    rival = at_least_as_punctual(run.plans, 100 * plan.on_time_rate)
    if (
        rival
        and plan.feasible
        and st.button("Show it", help="The front's plan at this punctuality.")
    ):
        space.choose(rival)
        st.rerun()


def _draw_chart(opened: OpenRun, shown: Plan | None, earlier: list[Curve]) -> None:
    space, run = workspace.current(), opened.run
    cheapest = costs().cheapest(run.plans) if costs() != Costs() and run.plans else None
    marks = Marks(shown, space.pinned, space.own[-1] if space.own else None, cheapest)
    # A click arrives a moment after its chart was drawn, and its plan may be beaten by then.
    draws: OrderedDict[object, list[Plan]] = st.session_state.setdefault("draws", OrderedDict())
    plans = [*run.plans, *filter(None, vars(marks).values())]
    draws[opened.id, tuple(plan.key for plan in plans)] = plans
    while len(draws) > (REMEMBERED_DRAWS if run.instance.size <= 1500 else 5):
        draws.popitem(last=False)

    def pick(key: str) -> None:
        for drawn in (plans, *draws.values()):
            if found := next((plan for plan in drawn if plan.key == key), None):
                space.choose(found)
                st.rerun()

    label = (
        _label(run.instance, run.options)
        if run.search_seconds or opened.live
        else "Plan from a file"
    )
    figure = front_figure(run.instance, run.plans, label, marks, earlier, HEIGHT)
    chart(figure, "front_chart", "The front. The left and right arrow keys choose a plan.", pick)


def _draw_progress(opened: OpenRun) -> None:
    run, job = opened.run, opened.job
    summary = f"{counted(len(run.plans), 'plan')} after {run.search_seconds:.1f} s"
    if job is None or not opened.live:
        limits = limits_text(run.instance, run.options)
        st.caption(
            messages.plain(
                f"{summary} and {counted(run.generations, 'generation')}, {limits}. Click a point "
                "to see its plan."
            )
        )
    elif place := desk().searches.place(job):
        st.info(f"Waiting for a free core: place {place} in the queue. Your time has not started.")
    elif job.progress.compiling:
        st.progress(
            job.progress.share,
            "Compiling the search. This happens once, and does not count as search time.",
        )
    else:
        st.progress(job.progress.share, f"Searching under {run.options.rules} rules: {summary}")


def _earlier_fronts(opened: OpenRun) -> list[Curve]:
    instance, rules = opened.run.instance, opened.run.options.rules
    return [
        Curve(
            f"{_label(instance, header.options)}, {header.search_seconds:.0f} s",
            header.summary.points,
            instance.size,
        )
        for run_id, header in desk().runs.list(owner())[0].items()
        if run_id != opened.id
        and header.summary.fingerprint == instance.fingerprint
        and header.options.rules == rules
    ][:EARLIER_FRONTS]


def _label(instance: Instance, options: Options) -> str:
    limits = [
        part for part in limits_text(instance, options).split(", ") if part.startswith("at most")
    ]
    return ", ".join([options.label, f"seed {options.seed}", *limits]).replace("at most ", "≤ ")
