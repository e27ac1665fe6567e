"""Fronts replayed in the background, so that no click waits for one."""

import math
import threading
from collections.abc import Hashable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from cachetools import LRUCache

from hheda_core.kernels.replay import Replayer
from hheda_core.model.delays import Delays
from hheda_core.model.plan import Plan
from hheda_core.model.problem import Problem

MOST_STOPS = 200_000
"""In the plans of one curve together. Of a larger front, evenly spaced plans are replayed."""
PATIENCE = 0.1

Rates = list[tuple[Plan, float]]


class Replays:
    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="hheda-replay")
        self._fronts: LRUCache[Hashable, Future[Rates]] = LRUCache(64)
        self._lock = threading.Lock()

    def of_front(
        self, run_id: str, problem: Problem, plans: Sequence[Plan], delays: Delays
    ) -> Rates | None:
        """Plans with their expected rates, or None while that is being worked out."""
        step = math.ceil(len(plans) * problem.instance.size / MOST_STOPS) or 1
        some = [*plans[:-1:step], *plans[-1:]]
        key = run_id, delays, tuple(plan.key for plan in some)
        with self._lock:
            if is_new := key not in self._fronts:
                self._fronts[key] = self._pool.submit(_rates, problem, some, delays)
            future = self._fronts[key]
        is_done = wait([future], PATIENCE * is_new).done
        return future.result() if is_done else None


def _rates(problem: Problem, plans: Sequence[Plan], delays: Delays) -> Rates:
    replayer = Replayer(problem, delays)
    return [(plan, replayer.expected_on_time(plan) / plan.customers) for plan in plans]
