"""Parts 1 and 2: the problem under both rules, and the three ways to a first plan."""

from dataclasses import replace

import streamlit as st

from hheda_core.analysis.timetable import schedules_of
from hheda_core.experiments.lesson import Lesson
from hheda_core.ui.chart import chart
from hheda_core.ui.learn.pieces import LEGEND, formulas, plan_picture, side_by_side
from hheda_core.views.lesson_charts import load_figure
from hheda_core.views.timeline import timeline_figure


def the_problem(lesson: Lesson) -> None:
    st.markdown(
        "Vehicles leave one depot, and at each stop they deliver and pick up, so the load goes "
        "down and up and must always fit. We want a short plan, and we want to arrive inside each "
        "customer's window. No plan is best at both, so the answer is a front of plans."
    )
    instance, plan = lesson.instance, lesson.plan_for_both_rules
    by_rules = {
        rules: schedules_of(replace(lesson.options, rules=rules).problem(instance), plan)
        for rules in ("planner", "paper")
    }
    longest = max(by_rules["paper"], key=lambda schedule: len(schedule.calls)).vehicle.number
    planner, paper, load = side_by_side(3, "problem")
    with planner:
        plan_picture(
            lesson, plan, "Planner rules: an early vehicle waits", "problem_planner", "planner"
        )
    with paper:
        plan_picture(
            lesson, plan, "The same plan, paper rules: early is a miss", "problem_paper", "paper"
        )
    with load:
        st.markdown(f"**The load along the longest route**  \nVehicle {longest}")
        chart(
            load_figure(instance, by_rules["paper"][longest - 1]),
            "problem_load",
            "The load after each stop",
        )
    st.caption(LEGEND)
    for column, (rules, schedules) in zip(side_by_side(2, "clocks"), by_rules.items(), strict=True):
        with column:
            st.markdown(f"**Vehicle {longest} under {rules} rules**")
            chart(
                timeline_figure(instance, [schedules[longest - 1]]),
                f"clock_{rules}",
                f"The route along the clock, {rules} rules",
            )
    formulas(
        r"\min \sum_{\text{legs } i \to j} l_{ij} \qquad \max \frac{1}{N} \sum_{i=1}^{N} [\, a_i "
        r"\le t_i \le b_i \,] \qquad \text{(eqs 1, 2)}",
        r"\text{load after } i = \text{load before } i - d_i + p_i \le Q",
    )


def first_plans(lesson: Lesson) -> None:
    st.markdown(
        "The first population has one plan that always drives to the nearest customer, one that "
        "drives to the nearest who would be on time, and 98 random ones. When the chosen customer "
        "does not fit, the vehicle goes home and the next one starts. So the search begins with "
        "both ends of the front and plenty of variety."
    )
    titles = ("Rule 1: nearest", "Rule 2: punctual", "Rule 3: random")
    for index, (column, plan) in enumerate(
        zip(side_by_side(3, "rules"), lesson.constructions(), strict=True)
    ):
        with column:
            plan_picture(lesson, plan, titles[index], f"rule_{index}")
    st.caption(LEGEND)
    formulas(
        r"\text{Rule 1: } \arg\min_{j \in C} l_{ij} \qquad \text{Rule 2: } \arg\min_{j \in C,\; "
        r"a_j \le t_j \le b_j} l_{ij}"
        r" \qquad \text{Rule 3: } P(j) = \frac{1}{|C|}",
        r"C = \text{the customers not yet served}",
    )
