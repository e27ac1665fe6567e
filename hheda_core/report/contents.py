"""What a report says, for the page, the command and the printed document alike."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from hheda_core import wording
from hheda_core.analysis.forecast_text import assumption_text, delays_text
from hheda_core.model.plan import price_of
from hheda_core.model.problem import Problem
from hheda_core.report.curve import Choice
from hheda_core.report.dearest import Customer, dearest_customers, widened
from hheda_core.report.period import SERVICE_LEVEL, WORKING_DAYS, Period
from hheda_core.report.pricing import PRICED, Prices, further_search
from hheda_core.views import provenance
from hheda_core.wording import counted, percent_text

LEVELS = (90.0, 95.0, 98.0, 100.0)
_DAYS_NAMED = 3
Record = dict[str, str]


@dataclass(frozen=True, eq=False)
class Report:
    name: str
    period: Period
    service: float = SERVICE_LEVEL
    working_days: int = WORKING_DAYS
    prices: Prices | None = None
    missing: tuple[str, ...] = ()
    """The dates of the list that have no run."""
    against: float | None = None
    """The service level beside the promised one. None is the next above it."""

    @cached_property
    def promised(self) -> int:
        """Its point of the curve."""
        return self.period.curve.nearest_to(self.service)

    def reached_text(self, percent: float) -> str:
        """The level, or the best rate where no plans reach it."""
        curve = self.period.curve
        is_reached = curve.point_at(percent) is not None
        return f"{percent:g}%" if is_reached else percent_text(curve.rates.item(-1))

    @property
    def next_level(self) -> float:
        """What a manager asks about."""
        above = next((level for level in LEVELS if level > self.service), self.service)
        return above if self.against is None else self.against

    @property
    def compared(self) -> int:
        """Its point of the curve."""
        return self.period.curve.nearest_to(self.next_level)

    @property
    def terms(self) -> str:
        gave_way = len(self.period.gave_way) * (len(self.period.runs) > 1)
        parts = provenance.capacity_text(self.period.first), provenance.terms_text(self._problem)
        cap = f"; the cap gave way on {counted(gave_way, 'day')}" if gave_way else ""
        return ", ".join(parts) + cap

    @property
    def on_time_words(self) -> str:
        return wording.on_time_words(self.period.runs[0].plans[0])

    def price_text(self, price: float) -> str:
        if self.period.by_cost:
            return self.money(wording.cost_text(price))
        return wording.distance_text(self.period.first, price)

    def money(self, figure: str) -> str:
        """£45, but 45 CHF."""
        sign = self.period.first.currency
        return f"{figure}\u00a0{sign}" if sign.isalpha() else f"{sign}{figure}"

    def headline(self, other: float) -> list[str]:
        """What the promise costs, and another level beside it."""
        curve, verb = self.period.curve, "costs" if self.period.has_rates else "takes"
        base, then = curve.choice(self.promised), curve.choice(curve.nearest_to(other))
        when = " on the busiest day" * (len(self.period.runs) > 1)
        vehicles = counted(base.vehicles, "vehicle") + when
        promise = (
            f"{self._level(self.service)} {self.on_time_words} {verb} "
            f"{self._amount(self._yearly(base))} a year, with {vehicles}."
        )
        if then == base:
            who = "No plans found" if curve.point_at(other) is None else "The same plans"
            return [promise, *[f"{who} reach {other:g}%."] * (other != self.service)]
        extra, more = self._yearly(then) - self._yearly(base), then.vehicles - base.vehicles
        share = f" ({percent_text(abs(extra) / self._yearly(base))})" if self._yearly(base) else ""
        fleet = f"{counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'}"
        return [
            promise,
            f"{self._level(other)} {verb} {self._amount(abs(extra))} a year "
            f"{'more' if extra >= 0 else 'less'}{share}, with "
            f"{fleet if more else 'as many vehicles'}.",
        ]

    @property
    def estimates(self) -> str:
        """Empty unless some day rests on them."""
        return max(provenance.estimates_text(run.instance) for run in self.period.runs)

    def warnings(self) -> list[str]:
        """What makes the figures smaller than they would really be."""
        runs, sizes = self.period.runs, [run.instance.size for run in self.period.runs]
        left_out = [
            run.instance.label(stop) + f" on {run.instance.date}" * (len(runs) > 1)
            for run, plan in zip(runs, self.period.curve.choice(self.promised).plans, strict=True)
            for stop in plan.unserved
        ]
        small = [
            f"{run.instance.date} ({counted(size, 'stop')})"
            for run, size in zip(runs, sizes, strict=True)
            if 4 * size < statistics.median_high(sizes)
        ]
        said = {
            f"These plans do not serve {counted(len(left_out), 'stop')} at all, which cost nothing "
            f"here and count as late: {wording.listed(left_out, 5)}.": left_out,
            f"Far smaller than the others, yet counted as whole working days: "
            f"{wording.listed(small, 5)}. Check the dates.": small,
            f"These days have no run, and are not counted: {wording.listed(self.missing)}.": (
                self.missing
            ),
        }
        return [text for text, holds in said.items() if holds]

    def cap_lines(self) -> list[str]:
        """Where the cap on lateness gave way."""
        if len(self.period.runs) == 1:
            return list(self.period.gave_way.values())
        days = [
            (wording.date_text(d, short=True), text) for d, text in self.period.gave_way.items()
        ]
        others = wording.listed([day for day, _ in days[_DAYS_NAMED:]])
        named = [f"{day}: {text}" for day, text in days[:_DAYS_NAMED]]
        return named + [f"It also gave way on {others}."] * bool(others)

    def caveat(self) -> str:
        """A promise is kept on the road, not on paper."""
        if self.period.runs[0].options.delays:
            return ""
        level = self.reached_text(self.service)
        rate = self.period.expected_rate(self.period.curve.choice(self.promised))
        return (
            f"With {delays_text(self.period.delays)}, the plans for {level} keep "
            f"{percent_text(rate)} on time. For a promise on real days, search for the "
            "expected rate."
        )

    def levels(self) -> list[Record]:
        curve = self.period.curve
        rows = {"Any": 0}
        for level in sorted({*LEVELS, self.service, self.next_level}):
            point = curve.point_at(level)
            rows["The most" if point is None else f"{level:g}%"] = curve.nearest_to(level)
        return [{"Service level": name, **self._figures(point)} for name, point in rows.items()]

    def days(self, point: int) -> Iterator[tuple[str, str]]:
        """Each one's title, and its plan in a few words."""
        for run, plan in zip(self.period.runs, self.period.curve.choice(point).plans, strict=True):
            price = "cost " * self.period.by_cost + self.price_text(price_of(plan))
            vehicles = counted(plan.vehicles, "vehicle")
            figures = f"{wording.punctuality_text(plan)}, {price}, {vehicles}"
            yield wording.date_text(run.instance.date, short=True) or "The day", figures

    def day_rows(self) -> list[list[str]]:
        """Each one's title and stops, and then three figures for each of `day_levels`."""
        choices = [self.period.curve.choice(point).plans for point in self.day_levels.values()]
        rows = []
        for run, *plans in zip(self.period.runs, *choices, strict=True):
            row = [wording.date_text(run.instance.date, short=True), f"{run.instance.size:,}"]
            for plan in plans:
                price = self.price_text(price_of(plan))
                row += [wording.rate_text(plan), price, f"{plan.vehicles:,}"]
            rows.append(row)
        return rows

    @property
    def day_levels(self) -> dict[str, int]:
        """The promised point and the compared one, by their titles."""
        rates = self.period.curve.rates
        points = self.promised, self.compared
        return {f"The plans at {percent_text(rates.item(point))}": point for point in points}

    def customers(self) -> list[Record]:
        if not (prices := self.prices):
            return list(map(self._customer, dearest_customers(self.period, PRICED)))
        records = []
        for saving in prices.savings:
            instance, stop = saving.customer.first_visit(self.period)
            saved, record = prices.saved(saving), self._customer(saving.customer)
            yearly = self.period.in_a_year(saved, self.working_days)
            wider = widened(instance, [stop], prices.wider)
            record["Wider window"] = wording.window_text(wider, stop)
            record[f"Saves {self._over}"] = self.price_text(saved) if saved else "none found"
            record["A year"] = self._amount(yearly, self.period.by_cost) if saved else ""
            records.append(record)
        return records

    def pricing_text(self) -> str:
        if not (prices := self.prices):
            return "These are the customers that the most plans are late for. They are not priced."
        further = further_search(self.period.runs[0].options)
        work = f"{further.seconds:g} s" if further.seconds else f"{further.generations} generations"
        return (
            f"At {prices.service:g}% on time, with one customer's window "
            f"{wording.plain_number(prices.wider)} minutes wider at each end. Each saving is "
            f"that of real plans, found in further searches of {work}. It counts from "
            f"{self.price_text(prices.without.price)}, the least that the same searches found with "
            "every window as it is. Savings do not add up."
        )

    def assumptions(self) -> list[str]:
        period, run = self.period, self.period.runs[0]
        instance, problem = run.instance, self._problem
        least = "cheapest" if period.by_cost else "shortest"
        in_currency = f", in {instance.currency}" * bool(instance.currency)
        search = provenance.search_text(replace(run, eased=problem.rules.eased))
        seconds = sum(one.search_seconds for one in period.runs) / len(period.runs)
        notes = dict.fromkeys(note for one in period.runs for note in one.instance.notes)
        doubts = dict.fromkeys(text for one in period.runs for text in one.instance.warnings)
        lines = [
            f"A year is {self.working_days:,} working days like the average day here.",
            f"Each level has the {least} plans found that reach it over all stops together, so a "
            "single day may fall below it. Vehicles are the most that one day uses."
            * (len(period.runs) > 1),
            f"Vehicles: {provenance.capacity_text(instance)}.",
            *provenance.vehicle_lines(instance),
            f"Roads: {provenance.roads_text(instance)}.",
            f"Traffic: {provenance.periods_text(instance) or 'no rush hours'}.",
            f"Costs{in_currency}: {provenance.each_rate_text(problem)}. "
            "Hours run from leaving to ending."
            if period.has_rates
            else "No rates were given, so there are no costs.",
            "Plans were chosen by mileage, and cheaper ones may exist."
            * (period.has_rates and not period.by_cost),
            f"Rules: {provenance.RULE_TEXTS[problem.rules.name]}. {self._cap_text()}",
            f"Expected on time is the mean of 1,000 random days with {delays_text(period.delays)}. "
            + assumption_text(period.delays),
            f"Search: {search}; {seconds:.1f} s a day"
            f"{', stopped early' * any(one.stopped for one in period.runs)}. {self._gain_text()}",
            *(f"Doubt: {text}" for text in doubts),
            " ".join(n for n in notes if n not in doubts and "not used for planning" not in n),
        ]
        return list(filter(None, lines))

    @property
    def _problem(self) -> Problem:
        """As far as all days have it in common."""
        first, *others = self.period.runs
        return first.problem.eased_at(()) if others else first.problem

    def _cap_text(self) -> str:
        if (cap := self._problem.rules.max_late) is None:
            return "A stop may be late by any amount."
        but = ", but for those named above" * bool(self.period.gave_way)
        return f"No stop is more than {wording.span_text(self.period.first, cap)} late{but}."

    @property
    def _over(self) -> str:
        days = len(self.period.runs)
        return f"in {days} days" if days > 1 else "a day"

    def _level(self, percent: float) -> str:
        if self.period.curve.point_at(percent) is not None:
            return f"{percent:g}%"
        return f"No plans found reach {percent:g}%. The best {self.reached_text(percent)}"

    def _gain_text(self) -> str:
        """How far the curve is from settled, where pricing has shown it."""
        if not (prices := self.prices):
            return "A longer one may find better plans."
        before = self.period.curve.prices.item(self.period.curve.nearest_to(prices.service))
        if (gain := 1 - prices.without.price / (before or 1)) < 0.0005 or not before:
            return f"Further search gained under 0.1% at {prices.service:g}%."
        return (
            f"Further search gained {percent_text(gain)} at {prices.service:g}%, so smaller "
            "differences between levels are uncertain."
        )

    def _yearly(self, choice: Choice) -> float:
        total = choice.total("cost" if self.period.has_rates else "distance")
        return self.period.in_a_year(total, self.working_days)

    def _amount(self, amount: float, is_money: bool = True) -> str:
        if is_money and self.period.has_rates:
            return self.money(f"{amount:,.0f}")
        return f"{amount:,.0f} {self.period.first.distance_unit}".rstrip()

    def _figures(self, point: int) -> Record:
        period, instance = self.period, self.period.first
        choice = period.curve.choice(point)
        yearly = self._yearly(choice)
        extra = yearly - self._yearly(period.curve.choice(self.promised))
        worst = max(plan.worst_lateness for plan in choice.plans)
        cost = {f"Cost {self._over}": self.money(wording.cost_text(choice.total("cost")))}
        sign, level = "+" if extra > 0 else "−", self.reached_text(self.service)
        return {
            f"{'Cost' if period.has_rates else 'Mileage'} a year": self._amount(yearly),
            f"Against {level}": f"{sign}{self._amount(abs(extra))}" if extra else "",
            "Vehicles" + ", busiest day" * (len(period.runs) > 1): f"{choice.vehicles:,}",
            "Planned on time": percent_text(choice.total("on_time") / choice.total("customers")),
            "Expected on time": percent_text(period.expected_rate(choice)),
            **(cost if period.has_rates else {}),
            f"Mileage {self._over}": wording.distance_text(instance, choice.total("distance")),
            "Paid hours": f"{choice.total('paid_time') / instance.hour:,.1f}",
            "Worst lateness": wording.span_text(instance, worst) if worst else "none",
        }

    def _customer(self, customer: Customer) -> Record:
        instance, stop = customer.first_visit(self.period)
        visits = {"Visits": str(sum(map(len, customer.stops.values())))}
        return {
            "Customer": instance.label(stop),
            **(visits if len(self.period.runs) > 1 else {}),
            "Late in plans": f"{100 * customer.share_late:.0f}%",
            "Window": wording.window_text(instance, stop),
        }
