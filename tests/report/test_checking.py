"""How sure a report says that it is."""

from dataclasses import replace

import pytest

from hheda_core import Options, read_instance, solve
from hheda_core.errors import NoPlanError
from hheda_core.report.checking import CHECKS, check
from hheda_core.report.contents import Report
from hheda_core.report.curve import Choice
from hheda_core.report.customers import customer_rows, nobody_text
from hheda_core.report.dearest import dearest_customers
from hheda_core.report.document import write_report
from hheda_core.report.period import Check, Period
from hheda_core.report.pricing import Prices, Saving
from tests.support import LEIPZIG, make_instance


@pytest.fixture(scope="module")
def run():
    """Four stops at one place, all due at once. Each one more on time takes a van: 20 km."""
    day = make_instance([(0, 0), *[(10, 0)] * 4], closes=[500, *[10] * 4], service=[0, *[30] * 4])
    run = solve(day, Options(generations=3))
    assert [(plan.on_time, plan.distance) for plan in run.plans] == [
        (n, 20 * n) for n in (1, 2, 3, 4)
    ]
    return run


def report(run, *amounts, service=75, against=100):
    checks = [Check([0.25, 0.5, 0.75, 1][: len(own)], own, [{}]) for own in amounts]
    return Report("day", Period([run], checks=checks), service, 10, against=against)


def test_a_yearly_price_has_the_range_of_all_searches(run):
    made = report(run, [20, 40, 62, 80], [20, 40, 61, 86])
    assert made.headline(100)[1].startswith("100% takes 200 a year more")
    assert made.sureness() == (
        "By this search and 2 shorter, independent ones, 75% comes to 600 to 620 a year. "
        "100% differs by +180 to +250."
    )
    assert made.sureness() in write_report(made).decode()
    assert made.levels()[-1]["Against 75%"] == "+200 (+180 to +250)"


@pytest.mark.parametrize(
    ("dearest", "is_too_small"), [(119, False), (120, True), (67, False), (60, True), (50, True)]
)
def test_a_difference_within_the_range_is_too_small_to_tell(run, dearest, is_too_small):
    made = report(run, [20, 40, 60, dearest])
    assert ("too small to tell" in made.headline(100)[1]) == is_too_small
    assert ("too small to tell" in made.levels()[-1]["Against 75%"]) == is_too_small


def test_without_a_second_search_there_is_no_range(run):
    unchecked = Report("day", Period([run]), 75)
    assert "No independent search has checked" in unchecked.sureness()
    assert unchecked.levels()[-1]["Against 75%"] == "+5,000"
    assert "no range" in report(run, [20, 40]).sureness()
    assert "differs" not in report(run, [20, 40, 61]).sureness()


@pytest.mark.parametrize(
    ("service", "rows", "promised"),
    [(95, ["Any", "90% to 100%"], 1), (20, ["Up to 20%", "90% to 100%"], 0)],
)
def test_levels_with_the_same_plans_are_one_row(run, service, rows, promised):
    made = report(run, service=service)
    assert [row["Service level"] for row in made.levels()] == rows
    assert f'class="promised"><td><bdi>{rows[promised]}<' in write_report(made).decode()


def test_the_dearest_customers_are_late_in_every_search(run):
    own = Period([run]).as_check
    one, other, *_ = sorted(own.late[0], key=lambda stop: -own.late[0][stop])
    checks = [own._replace(late=[{one: 0.1, other: 0.2}]), own._replace(late=[{one: 1, other: 1}])]
    dearest = dearest_customers(Period([run], checks=checks), 10)
    assert dearest == [({0: [other]}, 0.2), ({0: [one]}, 0.1)]
    fickle = report(run, [20, 40, 60, 80])
    assert not customer_rows(fickle) and nobody_text(fickle) in write_report(fickle).decode()
    assert "late in every search" in nobody_text(fickle)


def test_checks_are_the_searches_that_other_seeds_give():
    day, options = read_instance(LEIPZIG, capacity=900), Options(generations=4)
    checks = list(check(Period([solve(day, options)]), lambda search, _share: search.run()))
    others = (solve(day, replace(options, generations=2, seed=2 + at)) for at in range(CHECKS))
    assert [one.amounts for one in checks] == [[p.distance for p in run.plans] for run in others]
    assert checks[0].amounts != checks[1].amounts


@pytest.mark.parametrize(("dearest", "saves"), [(99, "20"), (101, "too small to tell")])
def test_a_saving_within_the_range_is_too_small_to_tell(run, dearest, saves):
    made, (_, cheaper, plan, _) = report(run, [20, 40, 60, 80], [20, 40, 60, dearest]), run.plans
    checks = [one._replace(late=made.period.as_check.late) for one in made.period.checks]
    period = Period([run], checks=checks)
    saving = Saving(dearest_customers(period, 1)[0], Choice((cheaper,)))
    priced = replace(made, period=period, prices=Prices(75, 60, Choice((plan,)), (saving,)))
    (row,) = customer_rows(priced)
    assert row["Saves a day"].startswith(saves) and bool(row["A year"]) == (saves == "20")


def test_what_pricing_gained_stands_beside_the_range(run):
    made = report(run, [20, 40, 62, 80])
    same, cheaper = (Prices(75, 60, Choice((run.plans[at],)), ()) for at in (2, 1))
    assert replace(made, prices=same).sureness() == made.sureness()
    assert replace(made, prices=cheaper).sureness().endswith("took 75% down to 400.")


def test_a_check_that_finds_no_plan_is_left_out(run):
    def carry_out(search, share):
        if share == 0:
            raise NoPlanError("None was found.")
        return search.run()

    period = Period([run], checks=list(check(Period([run]), carry_out)))
    assert f"and {CHECKS - 1} shorter, independent ones" in Report("day", period, 75).sureness()
