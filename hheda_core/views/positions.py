"""Where stops are drawn."""

from functools import lru_cache

import numpy as np

from hheda_core.model.arrays import Floats
from hheda_core.model.instance import Instance, shared_matrices

LANDMARKS = 200


@lru_cache(maxsize=2)
def positions(instance: Instance) -> Floats:
    """(x, y) or (longitude, latitude) for each stop."""
    if instance.coordinates is None:
        return _from_distances(shared_matrices(instance)[0])
    return on_one_side(instance.coordinates) if instance.geographic else instance.coordinates


def on_one_side(points: Floats, beside: float | None = None) -> Floats:
    """Longitudes within half a turn of the first, so that no line goes round the world."""
    shifted = points.copy()
    shifted[:, 0] -= 360 * np.round(
        (points[:, 0] - (points[0, 0] if beside is None else beside)) / 360
    )
    return shifted


def _from_distances(distance: Floats) -> Floats:
    """Classical scaling of some stops, with the others placed by their distances to those."""
    step = len(distance) // LANDMARKS + 1
    squared = ((distance[:, ::step] + distance[::step].T) / 2) ** 2
    among = squared[::step]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    usable = values > max(values[0], 0) * 1e-9
    scale = np.where(usable, 1 / np.sqrt(np.where(usable, values, 1)), 0)
    return np.asarray((among.mean(axis=0) - squared) / 2 @ (vectors * scale))
