"""Duties under the rules of a fleet, driven on random days."""

from hheda_core.kernels.fleet.data import FleetData
from hheda_core.kernels.fleet.drive import CUSTOMER, Drive, drive_duty
from hheda_core.kernels.jit import kernel
from hheda_core.kernels.random_days import (
    DAYS,
    WAY_IN,
    WAY_OUT,
    RandomDays,
    Replayed,
    leg_factor,
    note,
    service_factor,
)
from hheda_core.model.arrays import Floats, Records


@kernel
def replay_duties(
    data: FleetData,
    days: RandomDays,
    duties: Records,
    calls: Records,
    minutes: Floats,
    replayed: Replayed,
) -> None:
    """`minutes` are those of the calls' legs as planned. The calls are written over."""
    for duty in duties:
        own = calls[duty.first : duty.beyond]
        drive = Drive(data.windows, data.traffic, data.kinds[duty.kind], own)
        for day in range(DAYS):
            customer = 0
            for index in range(len(own)):
                call, way = own[index], WAY_OUT
                if call.role == CUSTOMER:
                    customer, way = call.stop, WAY_IN
                    factor = service_factor(days, customer, day)
                    call.service = data.stops[customer].service * factor
                call.minutes = minutes[duty.first + index] * leg_factor(days, customer, way, day)
            drive_duty(drive, duty.leaves, duty.break_leg)
            for call in own:
                if call.role == CUSTOMER:
                    note(replayed, call.stop, day, call.arrival, call.on_time)
