"""The run file: JSON that stands alone. docs/outputs.md describes it, and it is kept for good."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    FiniteFloat,
    PlainSerializer,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
)

from hheda_core.analysis.lateness import breaks_cap
from hheda_core.errors import InputError
from hheda_core.inputs.text import check_bytes, decode
from hheda_core.kernels.scoring import Scorer
from hheda_core.limits import MAX_FILE_BYTES, MAX_NUMBER, MAX_OWN_PLANS, MAX_STOPS
from hheda_core.model.baseline import Baseline
from hheda_core.model.instance import Instance
from hheda_core.model.plan import OwnPlan, Plan, is_only_routes, non_dominated
from hheda_core.solvers.options import Options
from hheda_core.solvers.run import Run
from hheda_core.storage.run_file.stored_instance import (
    StoredInstance,
    instance_as_stored,
    instance_from_stored,
)
from hheda_core.storage.run_file.stored_plan import (
    StoredOwnPlan,
    StoredPlan,
    own_plan_fields,
    plan_fields,
)
from hheda_core.wording import counted

FORMAT_VERSION = 3
_NO_CAP = "none"

_FIGURES = TypeAdapter(dict[str, Any])

Model = TypeVar("Model", bound=BaseModel)


def _checked(baseline: Baseline) -> Baseline:
    numbers = {route.vehicle.number for route in baseline.routes}
    figures = [route.departure.leaves for route in baseline.routes if route.departure]
    figures += [x for route in baseline.routes for order in route.orders for x in order.point or ()]
    figures.append(baseline.now or 0)
    if len(numbers) < len(baseline.routes) or not all(0 <= number <= 10**10 for number in numbers):
        raise ValueError("each vehicle needs a number of its own")
    if not all(abs(figure) <= MAX_NUMBER for figure in figures):
        raise ValueError("a time or a place is out of range")
    return baseline


def _options_fields(options: Options) -> dict[str, Any]:
    return asdict(options) | ({"max_late": _NO_CAP} if options.max_late == math.inf else {})


def _as_meant(fields: Any, info: ValidationInfo) -> Any:
    """Before format 3, options that said nothing meant mileage, no cap and no joined visits."""
    if not isinstance(fields, dict):
        return fields
    is_old, cap = (info.data or {}).get("format_version", 0) < 3, fields.get("max_late")
    is_lifted = cap == _NO_CAP or (is_old and cap is None)
    objective = fields.get("objective") or "distance"
    fields = {"one_visit": not is_old} | fields
    return fields | {"objective": objective, "max_late": math.inf if is_lifted else cap}


StoredOptions = Annotated[Options, BeforeValidator(_as_meant), PlainSerializer(_options_fields)]
"""For a field of a `Versioned`."""
_EasedStop = tuple[Annotated[int, Field(ge=1)], Annotated[float, Field(ge=0, allow_inf_nan=False)]]


class Versioned(BaseModel):
    format_version: int


class Header(Versioned):
    """A run but for its instance and plans."""

    name: str = ""
    options: StoredOptions
    generations: Annotated[int, Field(ge=0, le=10**15)]
    evaluations: Annotated[int, Field(ge=0, le=2**62)] = 0
    search_seconds: Annotated[float, Field(ge=0, allow_inf_nan=False)]
    stopped: bool = False
    started_from: str = ""
    baseline: Annotated[Baseline, AfterValidator(_checked)] | None = Field(None, alias="basis")
    eased: tuple[_EasedStop, ...] = ()
    without_usual: tuple[tuple[FiniteFloat, FiniteFloat], ...] = ()
    levelled_off: bool = False


_OF_A_RUN = [name for name in Header.model_fields if name != "format_version"]


class _Results(Header):
    plans: Annotated[list[StoredPlan], Field(max_length=MAX_STOPS + 1)]
    own_plans: Annotated[list[StoredOwnPlan], Field(max_length=MAX_OWN_PLANS)] = []


class _WithInstance(Versioned):
    instance: StoredInstance


def write_run(run: Run) -> bytes:
    """Duties that follow from their routes are left out only of a file that would be too large."""
    own = list(map(own_plan_fields, run.own_plans))
    fields = header_fields(run) | {"instance": instance_as_stored(run.instance), "own_plans": own}
    whole = as_json(fields, (_dump(plan_fields(plan, in_full=True)) for plan in run.plans))
    return whole if len(whole) <= MAX_FILE_BYTES else as_json(fields, map(plan_json, run.plans))


def header_fields(run: Run) -> dict[str, Any]:
    fields = {"format_version": FORMAT_VERSION} | {name: getattr(run, name) for name in _OF_A_RUN}
    del fields["baseline"]
    baseline = run.baseline
    fields |= {"options": _options_fields(run.options), "basis": baseline and asdict(baseline)}
    optional = "basis", "eased", "without_usual", "levelled_off"
    return {name: value for name, value in fields.items() if value or name not in optional}


def instance_json(instance: Instance) -> bytes:
    return as_json({"format_version": FORMAT_VERSION, "instance": instance_as_stored(instance)})


def plan_json(plan: Plan) -> str:
    fields = plan_fields(plan)
    # Several times as quick for bare numbers, and Stop waits for the last save.
    return _FIGURES.dump_json(fields).decode() if is_only_routes(plan) else _dump(fields)


def as_json(fields: dict[str, Any], plans: Iterable[str] | None = None) -> bytes:
    """The fields on the first line, then a line for each plan."""
    if plans is None:
        return f"{_dump(fields)}\n".encode()
    lines = ",\n".join(plans)
    return f'{_dump(fields)[:-1]},"plans":[\n{lines}\n]}}\n'.encode()


def read_run(data: bytes, instance_data: bytes | None = None) -> Run:
    """Plans are scored again, not believed. The store keeps the instance in a file of its own."""
    head, lines = _head_and_plan_lines(data)
    results = validated(_Results, head)
    instance = read_stored_instance(instance_data or head)
    results.options.check(instance, searched=False)
    if any(stop > instance.size for stop, _ in results.eased):
        raise InputError("The run file eases the cap at a stop that it lacks. Use another copy.")
    problem = results.options.problem(instance).eased_at(results.eased)
    scorer = Scorer(results.baseline.applied_to(problem) if results.baseline else problem)
    stored = map(partial(_plan_of_line, data), lines) if lines else results.plans
    plans, misstated = _scored(scorer, stored, "Plan")
    own = _scored(scorer, results.own_plans, "Own plan")[0]
    header = {name: getattr(results, name) for name in _OF_A_RUN}
    header["eased"] = problem.rules.eased
    header["options"] = replace(results.options, one_visit=problem.rules.one_visit)
    run = Run(
        instance=instance,
        plans=non_dominated(p for p in plans if p.feasible and not breaks_cap(problem, p)),
        own_plans=tuple(
            OwnPlan(plan, stored.title, stored.made_from)
            for plan, stored in zip(own, results.own_plans, strict=True)
        ),
        **header,
    )
    if not run.plans and not run.was_searched:  # a plan that was brought may break a limit
        run = replace(run, plans=non_dominated(plans))
    saved_before_its_first_plan = not plans and results.format_version > 1
    if not run.plans and not saved_before_its_first_plan:
        raise InputError("The run file holds no plan that keeps its limits. Run the search again.")
    return replace(run, notes=tuple(_corrections(misstated, len(plans) - len(run.plans))))


def _head_and_plan_lines(data: bytes) -> tuple[bytes, list[bytes]]:
    """A file in our own layout is read plan by plan: whole, it takes twenty times its size."""
    check_bytes(len(data), MAX_FILE_BYTES)
    head, *lines = data.split(b"\n", MAX_STOPS + 3)
    if head.endswith(b',"plans":[') and lines[-2:] == [b"]}", b""]:
        lines = [line.removesuffix(b",") for line in lines[:-2]]
        if all(line.count(b'{"distance":') == 1 and line.endswith(b"]}") for line in lines):
            return head + b"]}", lines
    return data, []


def _plan_of_line(data: bytes, line: bytes) -> StoredPlan:
    try:
        return StoredPlan.model_validate_json(line)
    except ValidationError:
        validated(_Results, data)  # it says where in the file the fault is
        raise InputError("A line of the run file holds no whole plan. Use another copy.") from None


def _scored(scorer: Scorer, stored: Iterable[StoredPlan], what: str) -> tuple[list[Plan], int]:
    """And how many of them state wrong figures."""
    plans, misstated = [], 0
    for number, stated in enumerate(stored, 1):
        try:
            plans.append(plan := stated.scored(scorer))
        except InputError as error:
            raise InputError(f"{what} {number} of the run file is damaged. {error}") from None
        misstated += (
            plan.on_time != stated.on_time
            or not math.isclose(plan.cost or 0, stated.cost or 0, rel_tol=1e-6, abs_tol=1e-9)
            or not math.isclose(plan.distance, stated.distance, rel_tol=1e-6, abs_tol=1e-9)
        )
    return plans, misstated


def _corrections(misstated: int, dropped: int) -> Iterator[str]:
    if misstated:
        yield f"The file's figures for {counted(misstated, 'plan')} were wrong, and are corrected."
    if dropped:
        left_out = counted(dropped, "plan")
        yield f"Left out, for breaking a limit or being beaten by another: {left_out}."


def read_stored_instance(data: bytes) -> Instance:
    return instance_from_stored(validated(_WithInstance, data).instance)


def validated(model: type[Model], data: bytes, what: str = "run file") -> Model:
    check_bytes(len(data), MAX_FILE_BYTES)
    text = decode(data)
    try:
        version = Versioned.model_validate_json(text).format_version
        if version > FORMAT_VERSION:
            raise InputError(
                f"This {what} has format {version}, from a newer version of hheda. "
                "Upgrade hheda to open it."
            )
        return model.model_validate_json(text)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(
            f"This is no {what}, or it is damaged or cut short "
            f"({f'{place}: ' if place else ''}{first['msg']}). Use another copy."
        ) from None


def _dump(fields: dict[str, Any]) -> str:
    return json.dumps(fields, separators=(",", ":"), allow_nan=False, default=lambda a: a.tolist())
