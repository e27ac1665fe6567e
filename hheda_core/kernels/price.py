"""What a duty costs. Searches, plans and timetables all ask `duty_price`."""

from typing import NamedTuple

import numpy as np

from hheda_core.kernels.jit import inline
from hheda_core.model.fleet import Usage, VehicleType
from hheda_core.model.instance import Instance


class Tariff(NamedTuple):
    """Rates in the day's own units."""

    fixed: float
    per_distance: float
    per_time: float
    min_paid: float

    @staticmethod
    def of(kind: VehicleType, instance: Instance) -> "Tariff":
        fixed, per_distance, per_hour = kind.rates
        return Tariff(fixed, per_distance, per_hour / instance.hour, kind.min_paid)


@inline
def duty_price(tariff: Tariff | np.record, used: Usage) -> float:
    """A plan's price is the sum of its duties', as recombination needs it to be."""
    paid = max(used.duration, tariff.min_paid)
    return tariff.fixed + tariff.per_distance * used.distance + tariff.per_time * paid
