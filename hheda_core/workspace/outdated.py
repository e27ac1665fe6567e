"""A result carries what it was made with. Every page asks here whether that is still set."""

import re
from contextlib import suppress

from hheda_core.analysis.forecast_text import delays_text
from hheda_core.errors import InputError
from hheda_core.model.instance import Instance
from hheda_core.model.problem import Problem
from hheda_core.solvers.run import Run
from hheda_core.views.provenance import (
    capacity_text,
    day_title,
    each_rate_text,
    periods_text,
    roads_text,
)
from hheda_core.wording import span_text
from hheda_core.workspace import fields
from hheda_core.workspace.showing import assumed_delays
from hheda_core.workspace.state import State


def differences(state: State, run: Run, day: Instance | None) -> list[str]:
    """What the run was made with, and what is set instead. `day` is None where it has faults.

    The switches above a curve are not among them: they choose between results.
    """
    return [*_of_the_day(run.instance, day), *_of_the_terms(state, run)]


def sentence(differences: list[str], what: str = "This curve") -> str:
    return f"Out of date. Changed since {what.lower()} was made: {'; '.join(differences)}."


def has_other_search(state: State, run: Run) -> bool:
    """That makes no figure wrong."""
    with suppress(InputError):
        now, then = fields.options_of(state), run.options
        return run.was_searched and (now.label, now.seed) != (then.label, then.seed)
    return False


def _of_the_day(then: Instance, now: Instance | None) -> list[str]:
    if now is None:
        return ["the day"]
    if (then, then.date) == (now, now.date):
        return []
    if day_title(then) != day_title(now) and (then.ids, then.date) != (now.ids, now.date):
        return _changes({"the stops": day_title(then)}, {"the stops": day_title(now)})
    changes = _changes(_day_texts(then), _day_texts(now))
    if then.fleet != now.fleet and capacity_text(then) == capacity_text(now):
        changes.append("the fleet")
    return changes or ["the stops, their windows or the roads"]


def _of_the_terms(state: State, run: Run) -> list[str]:
    if fields.faults_of(state, (*fields.LIMITS, *fields.VEHICLE_RATES)):
        return []
    search, made = state.search, run.problem
    wanted = Problem.of(
        run.instance,
        search.rules,
        search.vehicles,
        search.max_late,
        rates=state.rates.given,
        allow_unserved=search.allow_unserved,
        delays=made.delays and assumed_delays(state),
        max_hours=search.max_hours,
        one_visit=search.one_visit,
    )
    then, now = _terms_texts(made), _terms_texts(wanted)
    if not made.fleet.has_rates:  # its plans are costed at whatever is typed
        del then["the rates"]
    if wanted.rules.gives_way and not (run.was_searched or run.baseline):
        del then["most lateness"]
    if run.was_searched and (run.baseline or any(run.instance.usual_vehicle)):
        then["keeping drivers"], now["keeping drivers"] = (
            run.options.keep_drivers,
            search.keep_drivers,
        )
    return _changes(then, now)


def _changes(then: dict[str, str], now: dict[str, str]) -> list[str]:
    return [f"{what}, from {was} to {now[what]}" for what, was in then.items() if was != now[what]]


def _day_texts(day: Instance) -> dict[str, str]:
    return {
        "the vehicles": capacity_text(day),
        "rush hours": periods_text(day) or "none",
        "the roads": re.sub("^(distances and times )?(are |on |from )?", "", roads_text(day)),
    }


def _terms_texts(problem: Problem) -> dict[str, str]:
    rules, size, longest = problem.rules, problem.fleet.size, problem.longest
    cap = "no limit" if rules.max_late is None else span_text(problem.instance, rules.max_late)
    return {
        "the rules": rules.name,
        "most vehicles": "no limit" if size is None else f"{size:,}",
        "most lateness": f"the default of {cap}" if rules.gives_way else cap,
        "the longest day": span_text(problem.instance, longest) if longest else "no limit",
        "visits": "one a door" if rules.one_visit else "one an order",
        "leaving stops out": "allowed" if rules.allow_unserved else "not allowed",
        "the rates": each_rate_text(problem) if problem.fleet.has_rates else "none",
        "the delays": delays_text(problem.delays) if problem.delays else "",
    }
