"""What punctuality costs: the front of mileage against on-time rate for a day of stops.

The names below are the public API. Everything in the subpackages may change.
"""

from hheda_core.api import (
    evaluate,
    export_plan,
    load_run,
    read_instance,
    read_setup,
    save_run,
    solve,
)
from hheda_core.errors import InputError, NoPlanError
from hheda_core.model.instance import Instance
from hheda_core.model.plan import Plan
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.solvers.runner import Progress

__all__ = [
    "InputError",
    "Instance",
    "NoPlanError",
    "Options",
    "Plan",
    "Progress",
    "Run",
    "evaluate",
    "export_plan",
    "load_run",
    "read_instance",
    "read_setup",
    "save_run",
    "solve",
]
