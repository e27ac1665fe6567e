"""The plans that long episodes ended with, from which later ones start."""

import math
import threading

import numpy as np

from hheda_core.kernels.tours import trimmed
from hheda_core.model.arrays import Tour, record_type

_MOST = 400
_FIGURES = record_type(price=np.float64, on_time=np.float64, left_out=np.int64)


class Stock:
    """All threads of a search share it."""

    def __init__(self, customers: int) -> None:
        self._tours: dict[int, Tour] = {}
        self._figures = np.zeros(_MOST, _FIGURES)
        self._following = np.zeros((_MOST, customers + 1), np.uint16)
        self._chosen = np.zeros(_MOST, np.int64)
        """When each was last added or among the best. The longest unwanted gives way."""
        self._lock = threading.Lock()

    def add(self, tour: Tour, price: float, on_time: float, left_out: int) -> None:
        tour, figures = trimmed(tour).copy(), np.array((price, on_time, left_out), _FIGURES)
        with self._lock:
            if not (self._figures[: len(self._tours)] == figures).any():
                at = int(self._chosen.argmin())
                self._tours[at], self._figures[at] = tour, figures
                stops = tour.astype(np.uint16)  # without kinds and reloads
                self._following[at, stops[:-1]] = stops[1:]
                self._chosen[at] = self._chosen.max() + 1

    def best(self, miss: float, count: int, unlike: float) -> list[Tour]:
        """At a price for a miss. Any two differ in over `unlike` of their legs."""
        with self._lock:
            held = len(self._tours)
            figures, following = self._figures[:held], self._following[:held]
            costs = figures["price"] - miss * figures["on_time"]
            costs[figures["left_out"] > figures["left_out"].min()] = math.inf
            chosen: list[int] = []
            while len(chosen) < count and costs.min() < math.inf:
                chosen.append(at := int(costs.argmin()))
                costs[(following != following[at]).mean(axis=1) <= unlike] = math.inf
            self._chosen[chosen] = self._chosen.max() + 1
            return [self._tours[at] for at in chosen]
