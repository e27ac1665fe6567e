"""How much a real day differs from its plan. These are assumptions, not measurements."""

from collections.abc import Iterator
from typing import NamedTuple

from hheda_core.limits import MAX_SPREAD


class Delays(NamedTuple):
    """Each is the coefficient of variation of a lognormal factor whose mean is 1."""

    leg: float
    service: float
    day: float
    """One more factor, on all legs of a day."""


TYPICAL = Delays(0.25, 0.25, 0.1)
NAMED = {"light": Delays(0.15, 0.15, 0.05), "typical": TYPICAL, "heavy": Delays(0.4, 0.4, 0.2)}
SAFE = 0.9
"""A stop with a lower chance of being on time is at risk."""


def delay_faults(spreads: tuple[float, ...]) -> Iterator[str]:
    if len(spreads) != len(TYPICAL):
        yield "Delays are three spreads: of a leg, of a service and of a day, as 0.25,0.25,0.1."
    elif not all(0 <= spread <= MAX_SPREAD for spread in spreads):
        yield f"A spread of delays is out of range. Give 0 to {MAX_SPREAD:g}, as 0.25 for 25%."
