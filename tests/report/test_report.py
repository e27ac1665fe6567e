import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from hheda_core import Options, Plan, read_instance, solve
from hheda_core.model.plan import non_dominated
from hheda_core.report.contents import Report
from hheda_core.report.curve import PeriodCurve
from hheda_core.report.dearest import dearest_customers, widened, with_wider_windows
from hheda_core.report.document import write_report
from hheda_core.report.period import Period, working_days_of
from hheda_core.report.pricing import price_customers
from hheda_core.storage.run_file import read_run, write_run
from tests.support import (
    ALIKE,
    ALIKE_FLAGS,
    LEIPZIG,
    MARKUP_NAMES,
    ROOT,
    hheda,
    make_instance,
    naive,
    seeds,
)

WEEK = ROOT / "sample_data" / "coventry-linen-week.csv"
FLEET = ROOT / "sample_data" / "coventry-linen-fleet.csv"


def carry_out(search, _share):
    return search.run()


@pytest.fixture(scope="module")
def week():
    days = (
        read_instance(WEEK, capacity=2200, date=f"2027-01-{day}", answers=ALIKE)
        for day in (11, 12, 13)
    )
    return Period([solve(day, Options(generations=4, cost_per_km=0.5)) for day in days])


@given(seeds)
def test_the_curve_is_the_best_of_every_combination(seed):
    random = np.random.default_rng(seed)

    def plan():
        return Plan(float(random.integers(1, 40)), int(random.integers(9)), 8, 1, 0, True, b"")

    fronts = [non_dominated(plan() for _ in range(9)) for _ in range(random.integers(1, 5))]
    sums = {
        (sum(p.on_time for p in plans), sum(p.distance for p in plans))
        for plans in itertools.product(*fronts)
    }
    best = sorted(
        a for a in sums if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in sums)
    )
    curve = PeriodCurve(fronts)
    choices = map(curve.choice, range(len(curve)))
    assert [(choice.total("on_time"), choice.price) for choice in choices] == best
    assert (curve.rates * 8 * len(fronts)).tolist() == pytest.approx([level for level, _ in best])
    assert curve.prices.tolist() == [price for _, price in best]


def test_the_figures_of_a_level_are_those_of_its_plans(week):
    report = Report("week", week, 95, 200)
    plans = week.curve.choice(report.promised).plans
    driven = [naive(run.instance, plan.routes) for run, plan in zip(week.runs, plans, strict=True)]
    km, on_time = sum(day[0] for day in driven), sum(plan.on_time for plan in plans)
    row = next(row for row in report.levels() if row["Service level"] == "95%")
    assert on_time >= 0.95 * sum(run.instance.size for run in week.runs) - 0.1
    assert row["Mileage in 3 days"] == f"{km:,.1f} km"
    assert row["Cost a year"] == f"{0.5 * km / 3 * 200:,.0f}"
    assert row["Vehicles, busiest day"] == str(max(len(plan.routes) for plan in plans))


def test_a_customer_counts_on_each_of_their_days(week):
    for customer in dearest_customers(week, 10):
        instance, stop = customer.first_visit(week)
        days = [instance.ids[stop] in run.instance.ids for run in week.runs]
        assert sorted(customer.stops) == np.flatnonzero(days).tolist()


@pytest.mark.slow
def test_each_saving_is_that_of_a_real_plan_which_needs_the_window():
    day = read_instance(LEIPZIG, capacity=900)
    period = Period([solve(day, Options(generations=30))])
    prices = price_customers(period, 95, 120, carry_out)
    base, on_time, fits = naive(day, prices.without.plans[0].routes)
    assert fits and on_time >= 76 and len(prices.savings) == 10 and prices.saved(prices.savings[0])
    for saving in filter(prices.saved, prices.savings):
        routes = saving.choice.plans[0].routes
        distance, on_time, fits = naive(widened(day, saving.customer.stops[0], 120), routes)
        assert fits and on_time >= 76 and base - distance == pytest.approx(prices.saved(saving))
        assert naive(day, routes)[1] < 76


@pytest.mark.slow
def test_luck_is_not_sold_as_a_saving():
    period = Period([solve(read_instance(LEIPZIG, capacity=900), Options(generations=1))])
    prices = price_customers(period, 95, 0, carry_out)
    assert prices.without.price < period.curve.prices[period.curve.point_at(95)] - 1
    assert not any(map(prices.saved, prices.savings))


def test_a_saving_that_can_be_worked_out_by_hand():
    """Two stops at one place, due at once: two vans, or one if either may be served later."""
    day = make_instance([(0, 0), (10, 0), (10, 0)], closes=[500, 10, 10], service=[0, 30, 30])
    period = Period([solve(day, Options(generations=3))])
    for wider, saved in ((20, 0), (30, 20)):
        prices = price_customers(period, 100, wider, carry_out)
        assert prices.saved(prices.savings[0]) == saved


def test_names_stay_text_and_nothing_is_fetched(week):
    def renamed(run):
        names = tuple(f"<script>{MARKUP_NAMES[2]}{n}" for n in run.instance.ids)
        return replace(run, instance=replace(run.instance, names=names))

    page = write_report(Report("<img src=x>", Period(list(map(renamed, week.runs))))).decode()
    assert "&lt;script&gt;Joe`s ${2+2} {{3*3}}" in page
    assert not re.search(r"<script|<img|<link|https?:|url\(", page)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--date", "2027-01-13", "--delays", "typical"]])
def test_the_command(tmp_path, flags):
    out = tmp_path / "report.html"
    more = "--generations", 3, "--working-days", 300, "--on-time", 80, "--wider", 60 * bool(flags)
    result = hheda("report", WEEK, "--fleet", FLEET, *more, *flags, "--out", out)
    page = out.read_text("utf-8")
    assert ("1 day, 50 stops" if flags else "5 days, 290 stops") in result.stdout
    assert result.stdout.splitlines()[1] in page and "by cost at" in page
    assert "300 working days" in page and ("Wider window" in page) == bool(flags)


def test_what_makes_the_figures_too_small_is_said_beside_them(tmp_path):
    typo = WEEK.read_text("utf-8").replace("2027-01-12", "2072-01-12", 1)
    (file := tmp_path / "week.csv").write_text(typo, "utf-8")
    few = *ALIKE_FLAGS, "--capacity", 2200, "--vehicles", 2, "--allow-unserved"
    result = hheda("report", file, *few, "--generations", 2, "--out", tmp_path / "r.html")
    assert "is dated 2072-01-12, far from all other days" in result.stderr
    for text in (result.stdout, (tmp_path / "r.html").read_text("utf-8")):
        for said in ("do not serve", "2072-01-12 (1 stop)", "No plans found reach 98%"):
            assert said in text


def test_a_day_that_is_impossible_is_named_before_any_search():
    result = hheda("report", WEEK, *ALIKE_FLAGS, "--capacity", 100, "--seconds", 600)
    assert result.exit_code == 1 and "2027-01-11: Impossible" in result.output


@pytest.mark.parametrize(
    ("days", "year"),
    [
        ([11], 250),
        ([11, 12, 13], 250),
        ([11, 19, 27], 250),
        ([11, 12, 13, 14, 15, 18, 19], 250),
        ([12, 13, 14, 15, 16], 250),
        ([11, 12, 13, 14, 15, 16], 300),
        ([13, 14, 15, 16, 18, 19], 300),
        (range(4, 25), 350),
        ([11, 13, 15, 18, 20, 22], 150),
    ],
)
def test_a_year_has_the_working_days_that_the_list_shows(days, year):
    assert working_days_of(f"2027-01-{day:02}" for day in days) == year


def test_the_print_says_what_the_page_says(week):
    runs = [
        read_run(write_run(replace(r, instance=replace(r.instance, currency="£"))))
        for r in week.runs
    ]
    report = Report("week", Period(runs), 80, against=93)
    page = write_report(report).decode()
    assert "93% costs £" in page and all(line in page for line in report.headline(93))
    plans = report.period.curve.choice(report.period.curve.point_at(93)).plans
    for day, plan in zip((11, 12, 13), plans, strict=True):
        row = next(line for line in page.splitlines() if f"{day} Jan 2027</td>" in line)
        assert row.endswith(f"<td>£{0.5 * plan.distance:.2f}</td><td>{len(plan.routes)}</td></tr>")
    assert all("on time as planned" in figures for _, figures in report.days(0))


def test_where_the_cap_gave_way_is_said_and_a_wider_window_allows_no_later_visit():
    """Stop 1 is 200 minutes out and due at 10."""

    def run_on(date, closes):
        day = make_instance([(0, 0), (200, 0), (0, 5)], closes=[900, closes, 400])
        return solve(replace(day, clock=True, date=date), Options(generations=2))

    report = Report("two", Period([run_on("2027-01-11", 800), late := run_on("2027-01-12", 10)]))
    (line,) = report.cap_lines()
    assert line.startswith("Tue 12 Jan 2027: The cap of 1 h") and "customer 1 is 3 h" in line
    assert line in write_report(report).decode() and "gave way on 1 day" in report.terms
    latest = 10 + late.problem.caps[1]
    assert 10 + 30 + with_wider_windows(late, [1], 30).problem.caps[1] == latest
    assert with_wider_windows(late, [1], 180).problem.caps[1] == 60
    prices = price_customers(report.period, 75, 30, carry_out)
    assert prices.savings[0].choice.plans[1].worst_lateness <= latest - 40
