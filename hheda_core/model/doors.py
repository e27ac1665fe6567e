"""Orders for one customer, at one place and in the same windows, are one visit."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from hheda_core.model.instance import Instance
from hheda_core.model.stops import Load


def doors_of(instance: Instance) -> list[list[int]]:
    """The orders of each door that has several."""
    if instance.orders:
        return []
    customers = defaultdict[str, list[int]](list)
    for stop in range(1, instance.size + 1):
        customers[instance.customer_of(stop)].append(stop)
    doors = defaultdict[Hashable, list[int]](list)
    for customer, stops in customers.items():
        for stop in stops if customer and len(stops) > 1 else ():
            doors[customer, _place(instance, stop, stops), instance.windows(stop)].append(stop)
    return [orders for orders in doors.values() if len(orders) > 1]


def _place(instance: Instance, stop: int, others: list[int]) -> Hashable:
    if instance.coordinates is not None:
        return tuple(instance.coordinates[stop].tolist())
    here, there = np.array(stop), np.array(others)
    return others[int(np.argmin(instance.legs(here, there)[0] + instance.legs(there, here)[0]))]


def joined(instance: Instance, visits: Iterable[Sequence[int]]) -> Instance:
    """Each visit's lowest stop stands for all its orders, and the others then for none."""
    (delivery, pickup), orders = instance.loads(), instance.order_counts()
    service, setup = instance.service.copy(), instance.setup.copy()
    must, needs = instance.must_be_on_time.copy(), list(instance.needs)
    for visit in (list(visit) for visit in visits if len(visit) > 1):
        lead = min(visit)
        for summed in (delivery, pickup, service, orders):
            summed[visit], summed[lead] = 0, summed[visit].sum(axis=0)
        setup[lead], must[lead] = setup[visit].max(), must[visit].any()
        needs[lead] = "; ".join(dict.fromkeys(n for one in visit for n in instance.needs_of(one)))
    return replace(
        instance,
        delivery=delivery[:, 0],
        pickup=pickup[:, 0],
        more_loads=tuple(
            Load(load.unit, tuple(delivery[:, kind]), tuple(pickup[:, kind]))
            for kind, load in enumerate(instance.more_loads, 1)
        ),
        service=service,
        setup=setup,
        must_be_on_time=must,
        needs=tuple(needs),
        orders=tuple(orders.tolist()),
    )
