"""What a report says, for the page, the command and the printed document alike."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from hheda_core import wording
from hheda_core.analysis.forecast_text import delays_text
from hheda_core.model.plan import price_of
from hheda_core.model.problem import Problem
from hheda_core.report.curve import Choice
from hheda_core.report.period import SERVICE_LEVEL, WORKING_DAYS, Period
from hheda_core.report.pricing import Prices
from hheda_core.views import provenance
from hheda_core.wording import counted, percent_text

LEVELS = (90.0, 95.0, 98.0, 100.0)
_DAYS_NAMED = 3
TOO_SMALL = "too small to tell"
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
        parts = provenance.capacity_text(self.period.first), provenance.terms_text(self.problem)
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
            f"{self.amount_text(self._yearly(base))} a year, with {vehicles}."
        )
        if self._is_too_small(other):
            why = "the searches disagree by more than it comes to"
            return [promise, f"The difference to {other:g}% is {TOO_SMALL}: {why}."]
        if then == base:
            who = "No plans found" if curve.point_at(other) is None else "The same plans"
            return [promise, *[f"{who} reach {other:g}%."] * (other != self.service)]
        extra, more = self._yearly(then) - self._yearly(base), then.vehicles - base.vehicles
        share = f" ({percent_text(abs(extra) / self._yearly(base))})" if self._yearly(base) else ""
        fleet = f"{counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'}"
        return [
            promise,
            f"{self._level(other)} {verb} {self.amount_text(abs(extra))} a year "
            f"{'more' if extra >= 0 else 'less'}{share}, with "
            f"{fleet if more else 'as many vehicles'}.",
        ]

    def sureness(self) -> str:
        """The ranges of the headline's figures."""
        checks, level, other = self.period.checks, f"{self.service:g}%", self.next_level
        if checks is None:
            return "No independent search has checked these figures yet."
        if not (whole := self._range_text(self.period.range_of(self.service), self.amount_text)):
            return f"No independent search reached {level}, so these figures have no range."
        others = counted(len(checks), "shorter, independent one")
        text = f"By this search and {others}, {level} comes to {whole} a year."
        ends = self.period.range_of(other, self.service)
        if ends and any(ends):
            text += f" {other:g}% differs by {self._range_text(ends, self._signed)}."
        if self.prices and self.prices.service == self.service:
            further = self._yearly(self.prices.without)
            if round(further) < round(self._yearly(self.period.curve.choice(self.promised))):
                text += f" Pricing the windows took {level} down to {self.amount_text(further)}."
        return text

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
        """Levels with the same plans are one row."""
        return [
            {"Service level": self._title(own), **self._figures(own)} for own in self._rows.values()
        ]

    @property
    def promised_row(self) -> str:
        return self._title(self._rows[self.promised])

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

    @property
    def problem(self) -> Problem:
        """As far as all days have it in common."""
        first, *others = self.period.runs
        return first.problem.eased_at(()) if others else first.problem

    @cached_property
    def _rows(self) -> dict[int, list[float]]:
        """The levels at each point that has any. 0 is the cheapest, however punctual."""
        rows = defaultdict[int, list[float]](list)
        for level in sorted({0.0, *LEVELS, self.service, self.next_level}):
            rows[self.period.curve.nearest_to(level)].append(level)
        return rows

    def _title(self, levels: list[float]) -> str:
        reached = [level for level in levels if self.period.curve.point_at(level) is not None]
        if not reached:
            return "The most"
        if reached[0] == 0:
            return f"Up to {reached[-1]:g}%" if reached[-1] else "Any"
        return " to ".join(dict.fromkeys(f"{reached[at]:g}%" for at in (0, -1)))

    def _is_too_small(self, level: float) -> bool:
        """Whether the range of its difference from the promise comes near to nothing."""
        low, high = self.period.range_of(level, self.service) or (0.0, 0.0)
        return low < high and max(low, -high) <= (high - low) / 2

    def _range_text(self, ends: tuple[float, float] | None, words: Callable[[float], str]) -> str:
        yearly = (self.period.in_a_year(end, self.working_days) for end in ends or ())
        return " to ".join(dict.fromkeys(map(words, yearly)))

    def _signed(self, amount: float) -> str:
        return ("+" if amount > 0 else "−") * bool(round(amount)) + self.amount_text(abs(amount))

    @property
    def days_text(self) -> str:
        days = len(self.period.runs)
        return f"in {days} days" if days > 1 else "a day"

    def _level(self, percent: float) -> str:
        if self.period.curve.point_at(percent) is not None:
            return f"{percent:g}%"
        return f"No plans found reach {percent:g}%. The best {self.reached_text(percent)}"

    def _yearly(self, choice: Choice) -> float:
        return self.period.in_a_year(choice.total(self.period.figure), self.working_days)

    def amount_text(self, amount: float, is_money: bool = True) -> str:
        if is_money and self.period.has_rates:
            return self.money(f"{amount:,.0f}")
        return f"{amount:,.0f} {self.period.first.distance_unit}".rstrip()

    def _figures(self, levels: list[float]) -> Record:
        period, instance = self.period, self.period.first
        own = next((one for one in (self.service, self.next_level) if one in levels), levels[0])
        point = period.curve.nearest_to(own)
        choice = period.curve.choice(point)
        yearly = self._yearly(choice)
        extra = yearly - self._yearly(period.curve.choice(self.promised))
        worst = max(plan.worst_lateness for plan in choice.plans)
        cost = {f"Cost {self.days_text}": self.money(wording.cost_text(choice.total("cost")))}
        against = TOO_SMALL if self._is_too_small(own) else self._signed(extra) if extra else ""
        ends = self._range_text(period.range_of(own, self.service), self._signed)
        against += f" ({ends})" * (ends not in ("", against, self._signed(0)))
        return {
            f"{'Cost' if period.has_rates else 'Mileage'} a year": self.amount_text(yearly),
            f"Against {self.reached_text(self.service)}": against,
            "Vehicles" + ", busiest day" * (len(period.runs) > 1): f"{choice.vehicles:,}",
            "Planned on time": percent_text(choice.total("on_time") / choice.total("customers")),
            "Expected on time": percent_text(period.expected_rate(choice)),
            **(cost if period.has_rates else {}),
            f"Mileage {self.days_text}": wording.distance_text(instance, choice.total("distance")),
            "Paid hours": f"{choice.total('paid_time') / instance.hour:,.1f}",
            "Worst lateness": wording.span_text(instance, worst) if worst else "none",
        }
