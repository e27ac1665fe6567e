"""Delays and what comes of them in words, for the pages, the exports and the commands alike."""

import math
from itertools import pairwise
from statistics import NormalDist

from hheda_core.analysis.forecast import Eta, Forecast
from hheda_core.model.delays import NAMED, SAFE, Delays
from hheda_core.model.instance import Instance
from hheda_core.wording import counted, percent_text, plain_number, time_text

AT_RISK = "at risk"
RISK_TEXT = f"on time as planned, but in that window on fewer than {SAFE * 10:g} days of 10"


def delays_text(delays: Delays) -> str:
    if name := next((name for name, named in NAMED.items() if named == delays), None):
        return f"{name} delays"
    leg, service, day = (plain_number(100 * spread) for spread in delays)
    return f"delays with spreads of {leg}% a drive, {service}% a service and {day}% a day"


def assumption_text(delays: Delays) -> str:
    """What the spreads come to."""
    drive = math.sqrt((1 + delays.leg**2) * (1 + delays.day**2) - 1)
    return (
        f"Assumed, not measured: on 9 days of 10, a drive of 20 minutes takes "
        f"{_range_text(20, drive)}, and a service of 10 minutes takes "
        f"{_range_text(10, delays.service)}."
    )


def _range_text(minutes: float, spread: float) -> str:
    sigma, far = math.sqrt(math.log1p(spread**2)), NormalDist().inv_cdf(0.95)
    ends = (round(minutes * math.exp(z * sigma - sigma**2 / 2)) for z in (-far, far))
    return " to ".join(map(str, dict.fromkeys(ends)))


def forecast_sentence(forecast: Forecast) -> str:
    count = len(forecast.at_risk)
    risky = f"{counted(count, 'stop')} {'is' if count == 1 else 'are'}" if count else "No stop is"
    least = f"at least {least_text(forecast.poor_day)}" if forecast.poor_day < 1 else "every stop"
    return (
        f"Assuming {delays_text(forecast.delays)}, expect {percent_text(forecast.rate)} on time: "
        f"on 9 days of 10, {least}. {risky} {AT_RISK}."
    )


def whole_percent(share: float) -> int:
    """Rounded down, so that it promises no more than was found."""
    return math.floor(100 * share + 1e-9)


def least_text(share: float) -> str:
    return f"{whole_percent(share)}%"


def arrivals_text(instance: Instance, eta: Eta) -> str:
    return _between(instance, eta.earliest, eta.latest)


def served_text(instance: Instance, stop: int, eta: Eta) -> str:
    """Without the hours between two windows."""
    times = [eta.served_from, eta.served_until]
    for (_, closes), (opens, _) in pairwise(instance.windows(stop)):
        if times[0] <= closes and opens <= times[-1]:
            times[-1:-1] = closes, opens
    return " or ".join(_between(instance, *times[at : at + 2]) for at in range(0, len(times), 2))


def _between(instance: Instance, *times: float) -> str:
    return "–".join(dict.fromkeys(time_text(instance, time) for time in times))


def eta_lines(instance: Instance, stop: int, eta: Eta | None) -> list[str]:
    if eta is None:
        return []
    chance = f"{least_text(eta.chance)} chance of being on time"
    if eta.slips >= 0.01:
        chance += f", {least_text(eta.kept)} of keeping the planned window"
    arrives, served = arrivals_text(instance, eta), served_text(instance, stop, eta)
    return [
        f"{AT_RISK.capitalize()}: {chance}" if eta.at_risk else chance,
        f"On 9 days of 10 arrives {arrives}" + f", served {served}" * (served != arrives),
    ]
