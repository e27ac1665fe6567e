from hheda_core.workspace import fields, tuning


def test_an_experiment_by_cost_is_offered_with_rates_and_takes_them(arrive):
    user = arrive()
    assert not tuning.offers_cost(user.state)
    user.sets(fields.PER_HOUR, 24)
    assert tuning.offers_cost(user.state)
    assert tuning.experiment_of(user.state).settings[0].cost_per_hour is None
    user.sets(fields.TUNE_OBJECTIVE, "cost")
    experiment = tuning.experiment_of(user.refreshed().state)
    assert {(one.objective, one.cost_per_hour) for one in experiment.settings} == {("cost", 24)}
    user.sets(fields.TUNE_ALGORITHM, "hheda")
    assert "does not know cost as the objective. Use HHEDA+" in user.does(tuning.start)
    assert user.state.experiment_id is None
