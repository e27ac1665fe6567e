import math

import pytest

from hheda_core import Options, evaluate
from hheda_core.analysis.timetable import schedules_of
from hheda_core.views.timeline import timeline_figure
from tests.support import make_instance


@pytest.mark.parametrize("clock", [False, True])
@pytest.mark.parametrize("rules", ["planner", "paper"])
@pytest.mark.parametrize("routes", [[[1, 2, 3, 4]], [[2, 1], [3, 4]]])
def test_every_window_is_whole_and_an_open_end_runs_to_the_edge(routes, rules, clock):
    opens, closes = [480, 700, 400, 0, 0], [math.inf, 900, 450, math.inf, 999_999]
    day = make_instance([(x, 0) for x in range(5)], opens=opens, closes=closes, clock=clock)
    run = evaluate(day, routes, Options(rules=rules))
    figure = timeline_figure(day, schedules_of(run.problem, run.plans[0]))
    (bars,), (start, end) = figure.select_traces({"name": "Window"}), figure.layout.xaxis.range
    drawn = {(base, base + width) for base, width in zip(bars.base, bars.x, strict=True)}
    assert drawn == {(700, 900), (400, 450), (0, 900)}
    assert (350 if clock else -20) < start < 400 and 900 < end < 950
