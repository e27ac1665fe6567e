"""What the parts of the Learn page share."""

from collections.abc import Collection
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hheda_core.analysis.timetable import ON_TIME, schedules_of
from hheda_core.experiments.lesson import Lesson
from hheda_core.model.plan import Plan
from hheda_core.ui.chart import chart
from hheda_core.views.lesson_charts import Leg, sketch

LEGEND = "**D** is the depot, each colour is a vehicle, and a ◆ is a stop outside its window."


def side_by_side(count: int, key: str) -> list[DeltaGenerator]:
    with st.container(key=f"stacking_{key}"):
        return list(st.columns(count, gap="medium"))


def formulas(*lines: str) -> None:
    with st.expander("The formula"):
        for line in lines:
            st.latex(line)


def plan_picture(
    lesson: Lesson,
    plan: Plan,
    title: str,
    key: str,
    rules: str = "",
    stressed: Collection[Leg] | None = None,
) -> None:
    options = replace(lesson.options, rules=rules or lesson.options.rules)
    calls = [
        call
        for schedule in schedules_of(options.problem(lesson.instance), plan)
        for call in schedule.calls
    ]
    missed = {call.customer for call in calls if call.status != ON_TIME}
    st.markdown(
        f"**{title}**  \nMileage {plan.distance:.1f}, on time {len(calls) - len(missed)} of "
        f"{len(calls)}"
    )
    chart(sketch(lesson.instance, plan.routes, missed, stressed), key, title)
