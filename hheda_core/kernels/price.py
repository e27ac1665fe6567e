"""What a duty costs. Searches, plans and timetables all ask `duty_price`."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.jit import inline
from hheda_core.model.fleet import Rates, Usage
from hheda_core.model.instance import Instance


class Tariff(NamedTuple):
    """Rates in the day's own units."""

    fixed: float
    per_distance: float
    per_time: float

    @staticmethod
    def of(rates: Rates, instance: Instance) -> "Tariff":
        return Tariff(rates.per_vehicle, rates.per_distance, rates.per_hour / instance.hour)


@inline
def duty_price(tariff: Tariff | np.record, used: Usage) -> float:
    """A plan's price is the sum of its duties', as recombination needs it to be."""
    return tariff.fixed + tariff.per_distance * used.distance + tariff.per_time * used.duration
