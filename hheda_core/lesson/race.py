"""Part 6: several algorithms on one day, with equal time."""

import time
from collections.abc import Mapping

import numpy as np

from hheda_core.analysis.measures import Points, shortest_at
from hheda_core.experiments.growth import Growth, unpacked
from hheda_core.kernels.scoring import front_for
from hheda_core.lesson.board import COLUMNS, Board, Key, Panel, Picture
from hheda_core.lesson.pictures import front_axes, plan_dots
from hheda_core.model.instance import Instance
from hheda_core.solvers import compiling
from hheda_core.solvers.options import Options
from hheda_core.solvers.registry import ALGORITHMS
from hheda_core.views import style
from hheda_core.wording import listed

SECONDS = 1.0
MOMENTS = tuple(float(f"{moment:.2g}") for moment in np.geomspace(0.01, SECONDS, 25))
_COLOURS = (style.series_colour(0), style.series_colour(1), style.ACCENT)
_SIGNS = {"circle": "●", "diamond": "◆", "square": "■"}


def run_lap(instance: Instance, options: Options) -> list[Points]:
    """The front at `MOMENTS`, by this thread's own clock, which a busy machine does not cheat."""
    compiling.compile_kernels(options.algorithm)
    began, growth = time.thread_time(), Growth(MOMENTS)
    task = options.task(instance)
    task = task._replace(share_done=lambda: min((time.thread_time() - began) / SECONDS, 1))
    engine = ALGORITHMS[options.algorithm].prepare(task)(front := front_for(task.problem), 0)
    while task.share_done() < 1:
        engine.run_generation()
        growth.watch(time.thread_time() - began, front)
    return list(map(unpacked, growth.fronts()))


def race(instance: Instance, laps: Mapping[str, list[Points]]) -> Board:
    """`laps` are of HHEDA, a rival and HHEDA+, by their names in the registry."""
    published, rival, plus = racers = [ALGORITHMS[name] for name in laps]
    labels, size = [racer.label for racer in racers], instance.size
    moments = [
        dict(zip(labels, fronts, strict=True)) for fronts in zip(*laps.values(), strict=True)
    ]
    points = np.array([point for lap in laps.values() for front in lap for point in front])
    (fewest, shortest), (most, longest) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    axes = front_axes((100 * fewest / size, 100 * most / size), (shortest, longest))
    looks = dict(zip(labels, zip(_COLOURS, _SIGNS, strict=True), strict=True))

    def picture(fronts: Mapping[str, Points]) -> Picture:
        traces = [
            plan_dots(label, fronts[label], size, colour, marker={"color": colour, "symbol": sign})
            for label, (colour, sign) in looks.items()
        ]
        return Picture(
            f"Fronts on a day of {size} stops: lower and to the right is better", traces, axes
        )

    return Board(
        f"**{published.label}** {published.idea}, while **{rival.label}** {rival.idea}. "
        f"**{plus.label}** {plus.idea}, which can undo a bad route that no small move would mend.",
        [_standing(fronts, size) for fronts in moments],
        [Panel("race", list(map(picture, moments)), COLUMNS)],
        [Key(_SIGNS[sign], [colour], label) for label, (colour, sign) in looks.items()],
        [],
        [f"After {moment:g} s each" for moment in MOMENTS],
    )


def _standing(fronts: Mapping[str, Points], customers: int) -> str:
    """At the highest on-time count that all of them reach."""
    if waiting := [label for label, front in fronts.items() if not front]:
        return f"No front yet from {listed(waiting)}: a first generation takes longer than this."
    level = min(max(front)[0] for front in fronts.values())
    mileages = sorted((shortest_at(front, level), label) for label, front in fronts.items())
    ranked = listed([f"{mileage:,.0f} for {label}" for mileage, label in mileages])
    return f"All reach {100 * level / customers:.0f}% on time. The mileage for that is {ranked}."
