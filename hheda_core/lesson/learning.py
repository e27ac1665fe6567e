"""Part 3: the generations, for one setting or for two side by side."""

from collections.abc import Sequence

import numpy as np

from hheda_core.lesson.board import Board, Key, Panel, Picture
from hheda_core.lesson.pictures import (
    BY_BINDING,
    BY_NEARNESS,
    arrow,
    axis,
    front_axes,
    plan_dots,
    sketch,
)
from hheda_core.lesson.recording import GENERATIONS, Generation, Recording
from hheda_core.model.instance import Instance
from hheda_core.solvers.common.moves import MOVES
from hheda_core.solvers.paper.scores import FIRST_SCORE
from hheda_core.views import style
from hheda_core.wording import counted

LINKS = 10
_MATRICES = {
    "position": ("ρ", "who stands where", "Position"),
    "nearness": ("λ", "who follows closely", "From"),
    "binding": ("τ", "who follows on time", "From"),
}
_WEIGHTS = (
    style.faded(style.MUTED, 0.1),
    style.faded(style.ACCENT, 0.7),
    style.faded(style.CHOSEN, 1),
)
_POPULATION = style.faded(style.MUTED, 0.6)


def learning(recordings: Sequence[Recording]) -> Board:
    is_alone = len(recordings) == 1
    links = [
        Key("━", [BY_NEARNESS], f"λ's {LINKS} strongest"),
        Key("━", [BY_BINDING], f"τ's {LINKS} strongest"),
    ]
    return Board(
        "Each plan that enters the front adds to three matrices, and most of the next population "
        "is drawn from them. After each generation they are multiplied by α, so old lessons fade: "
        "watch their peaks.",
        [_caption(recordings, index) for index in range(GENERATIONS)],
        [panel for one in recordings for panel in _panels(one, recordings)],
        [
            Key("●", [_POPULATION], "Population"),
            Key("●", [style.ACCENT], "Front"),
            *links * is_alone,
            Key("scale", _WEIGHTS, "Weight, from 0 to the matrix's peak"),
        ],
        [
            r"\rho_{kj} \mathrel{+}= 1 \qquad \lambda_{ij} \mathrel{+}= 1 / l_{ij} \qquad "
            r"\text{(eqs 16, 18)}",
            r"\tau_{ij} \mathrel{+}= [\, i, j \text{ bound and both on time} \,] \qquad "
            r"\text{(eq 20)}",
            r"\rho \leftarrow \alpha\rho \qquad \lambda \leftarrow \alpha\lambda \qquad \tau "
            r"\leftarrow \alpha\tau \qquad \text{(eqs 21 to 23)}",
            r"\text{Bound: an on-time arrival at } i \text{ can lead to one at } j.",
            r"\tau \text{ starts at 1 for those pairs, and all else at 0.}",
        ],
        [f"Generation {number}" for number in range(1, GENERATIONS + 1)],
        headings=[] if is_alone else [_setting(one) for one in recordings],
    )


def _setting(recording: Recording) -> str:
    options = recording.options
    return f"α = {options.alpha:g}, θ = {options.theta}, n = {options.repeats}"


def _caption(recordings: Sequence[Recording], index: int) -> str:
    def news(history: Sequence[Generation]) -> str:
        now, before = history[index], history[index - 1].front if index else ()
        new = len({plan.key for plan in now.front} - {plan.key for plan in before})
        front = counted(len(now.front), "plan")
        scored = counted(now.evaluations, "plan")
        return f"front has {front}, {new or 'none'} of them new, after {scored} tried."

    sides = ["The"] if len(recordings) == 1 else ["The left", "The right"]
    return " ".join(f"{s} {news(r.generations)}" for s, r in zip(sides, recordings, strict=True))


def _panels(recording: Recording, shown: Sequence[Recording]) -> list[Panel]:
    """Settings that are shown together share their axes."""
    instance, history, is_alone = recording.instance, recording.generations, len(shown) == 1
    together = list(zip(*(one.generations for one in shown), strict=True))
    shortest = min(last.front[0].distance for last in together[-1])
    longest = [max(d for g in now for _, d in g.population) for now in together]
    # The axis closes in as the population does, and never widens again.
    ceilings = np.maximum.accumulate(longest[::-1])[::-1].tolist()
    fronts = [
        _population(instance, now, (shortest, ceiling))
        for now, ceiling in zip(history, ceilings, strict=True)
    ]
    scores = [
        _scores(now, max(float(g.scores.max()) for g in both))
        for now, both in zip(history, together, strict=True)
    ]
    links = [_links(instance, now) for now in history if is_alone]
    return [
        Panel("population", fronts, 5 if is_alone else 7),
        *[Panel("links", links, 3)] * is_alone,
        Panel("scores", scores, 4 if is_alone else 5),
        *(Panel(name, [_matrix(now, name, is_alone) for now in history], 4) for name in _MATRICES),
    ]


def _population(instance: Instance, now: Generation, mileages: tuple[float, float]) -> Picture:
    front = [(plan.on_time, plan.distance) for plan in now.front]
    dots = {"mode": "markers", "marker": {"color": _POPULATION, "size": 5}}
    traces = [
        plan_dots("Population", now.population, instance.size, _POPULATION, **dots),
        plan_dots("Front", front, instance.size, style.ACCENT),
    ]
    axes = front_axes((0, 100), mileages)
    axes["xaxis"] |= {"tickvals": [0, 50, 100], "ticklabeloverflow": "allow"}
    return Picture("Population and front", traces, axes | {"margin": {"r": 12}})


def _links(instance: Instance, now: Generation) -> Picture:
    """The wider, the stronger."""
    arrows = []
    for matrix, colour, widest in (
        (now.matrices.binding, BY_BINDING, 6),
        (now.matrices.nearness, BY_NEARNESS, 2),
    ):
        for flat in np.argsort(-matrix, axis=None, stable=True)[:LINKS].tolist():
            if (weight := matrix.flat[flat]) > 0:
                width = 1 + widest * float(weight / matrix.max())
                leg = divmod(flat, len(matrix))
                arrows.append(arrow(instance, leg, style.faded(colour, 0.8), width))
    return sketch(instance, "Learnt links", arrows)


def _scores(now: Generation, highest: float) -> Picture:
    bars = {
        "type": "bar",
        "x0": 1,
        "y": now.scores.round(2).tolist(),
        "hovertext": MOVES,
        "hovertemplate": "%{hovertext}: %{y:.1f}<extra></extra>",
        "marker": {"color": style.MUTED},
    }
    layout = {
        "xaxis": axis("Move", tick0=1, dtick=2),
        "yaxis": axis("Score", range=[0, max(highest, 2) * 1.05]),
    }
    return Picture(f"Scores (start: {FIRST_SCORE:g})", [bars], layout)


def _matrix(now: Generation, name: str, has_room: bool) -> Picture:
    """Colours are relative to its peak, as a draw is: on one scale late generations are blank."""
    symbol, meaning, rows = _MATRICES[name]
    matrix = getattr(now.matrices, name)
    weights = matrix[:-1, 1:] if name == "position" else matrix[1:, 1:]
    peak = float(weights.max())
    heat = {
        "type": "heatmap",
        "z": (100 * weights.astype(float) / (peak or 1)).round().astype(int).tolist(),
        "x0": 1,
        "y0": 1,
        "zmin": 0,
        "zmax": 100,
        "colorscale": list(zip((0, 0.5, 1), _WEIGHTS, strict=True)),
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
        "hovertemplate": f"{rows} %{{y}}, customer %{{x}}: %{{z}}% of the peak<extra></extra>",
    }
    ticks = {"showgrid": False, "tickvals": [1, 5, 10, 15]}
    layout = {
        "xaxis": axis("Customer", **ticks),
        "yaxis": axis(rows, autorange="reversed", **ticks),
    }
    height = f"{peak:.0f}" if peak >= 10 else f"{peak:.2g}"
    return Picture(f"{symbol}{f', {meaning}' * has_room}: peak {height}", [heat], layout)
