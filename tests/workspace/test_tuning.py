import math

from hheda_core.inputs.day.files import NamedFile
from hheda_core.workspace import days, fields, tuning
from hheda_core.workspace.state import COMPARE
from tests.support import ROOT


def test_an_experiment_by_cost_is_offered_with_rates_and_takes_them(arrive):
    user = arrive()
    assert not tuning.offers_cost(user.state)
    user.sets(fields.PER_HOUR, 24)
    assert tuning.offers_cost(user.state)
    assert tuning.experiment_of(user.state).objective == "cost"
    user.sets(fields.TUNE_OBJECTIVE, "distance")
    assert tuning.experiment_of(user.state).settings[0].cost_per_hour is None
    user.sets(fields.TUNE_OBJECTIVE, "cost")
    experiment = tuning.experiment_of(user.refreshed().state)
    assert {(one.objective, one.cost_per_hour) for one in experiment.settings} == {("cost", 24)}
    user.sets(fields.TUNE_ALGORITHM, "hheda")
    assert "does not know cost as the objective. Use HHEDA+" in user.does(tuning.start)
    assert user.state.experiment_id is None


def test_the_plan_pages_day_comes_with_its_limits(arrive):
    user = arrive({"vehicles": "9", "max_late": "30", "allow_unserved": "yes", "rules": "paper"})
    assert tuning.rules_of(user.state) == "paper"
    user.sets(fields.TUNE_RULES, "planner")
    experiment = tuning.experiment_of(user.state)
    assert {(s.vehicles, s.max_late, s.allow_unserved) for s in experiment.settings} == {
        (9, 30, True)
    }
    assert (
        "capacity 900 kg) under planner rules, at most 9 vehicles, at most 30 min late"
        in experiment.description
    )
    assert tuning.departures(user.state).startswith("The Plan page is set to paper rules")
    user.sets(fields.TUNE_ALGORITHM, "hheda")
    assert "and HHEDA cannot keep to that. Empty Most vehicles there" in user.does(tuning.start)
    user.sets(fields.TUNE_DAYS, ("Random, 50 stops",))
    assert tuning.experiment_of(user.state).settings[0].vehicles is None
    assert not tuning.departures(user.state)


def test_an_added_list_has_the_capacity_that_was_typed(arrive, new_backend):
    user = arrive({"tune_kind": COMPARE})
    files = [ROOT / "sample_data" / name for name in ("leipzig-80.csv", "random-50.txt")]
    user.does(tuning.add_days, [NamedFile(file.name, file.read_bytes()) for file in files])

    def capacities():
        return [day.capacity for day in tuning.experiment_of(user.state).instances]

    assert capacities() == [900, math.inf, 200]
    assert "no capacity limit" in tuning.experiment_of(user.state).description
    user.does(days.set_capacity, 700)
    assert capacities() == [700, 700, 200]
    user.sets(fields.TUNE_CAPACITY, 800)
    assert capacities() == [700, 800, 200]
    assert len(tuning.experiment_of(user.state).settings) == 4
    later = user.refreshed(new_backend())
    assert tuning.experiment_of(later.state).instances == tuning.experiment_of(user.state).instances


def test_a_second_start_is_a_double_click_only_for_the_same_days(arrive):
    user = arrive({"tune_seconds": "30"})
    assert user.does(tuning.start) == user.does(tuning.start) == ""
    user.does(days.set_capacity, 700)
    try:
        assert "Another experiment of yours is running" in user.does(tuning.start)
    finally:
        user.does(tuning.stop)
