"""Part 5: a move, before and after."""

from hheda_core.lesson.board import Board, Key, Panel
from hheda_core.lesson.pictures import PLAN_KEYS, legs_of, plan_picture
from hheda_core.lesson.recording import GAIN, LOSS, TRADE, MoveExample, Recording
from hheda_core.solvers.paper.scores import FIRST_SCORE, rescore
from hheda_core.views import style

_FATES = {
    GAIN: "It is no worse in either, so it replaces the plan.",
    TRADE: "It gains in one and loses in the other, so it is only offered to the front.",
    LOSS: "It gains in neither, so the plan stays.",
}


def moves(recording: Recording, move: int, outcome: str, example: int) -> Board:
    """`move` counts from 1."""
    found = recording.move_example(move - 1, outcome, recording.options.seed + example)
    caption, panels = "This move finds nothing to work on in the recorded plans.", []
    if found:
        instead = f"No {outcome} turned up on the recorded plans, so this is a {found.outcome}. "
        caption = instead * (found.outcome != outcome) + _caption(found)
        changed = legs_of(found.before.routes) ^ legs_of(found.after.routes)
        plans = {
            f"Before: a plan of generation {found.generation}": found.before,
            "After": found.after,
        }
        panels = [
            Panel(name, [plan_picture(recording, plan, title, stressed=changed)], 6)
            for name, (title, plan) in zip(("before", "after"), plans.items(), strict=True)
        ]
    return Board(
        "Eleven moves try to improve a plan: five within a route, and six between two. Each result "
        "changes its move's score by **(old mileage / new − 1) + (new stops on time / old − 1)**. "
        "So a shorter result lowers the score if it loses more in punctuality. Moves with higher "
        "scores are drawn more often.",
        [caption],
        panels,
        [*PLAN_KEYS, Key("━", [style.MUTED], "Bold legs change")],
        [
            r"S \leftarrow S + \left(\frac{l}{l'} - 1\right) + \left(\frac{r'}{r} - 1\right), "
            r"\quad 1 \le S \le 200 \qquad \text{(eqs 27 to 29)}",
            r"l, r = \text{mileage and on-time rate before}; \quad l', r' = \text{after}",
            r"\text{With } r = 0 \text{ the last term is 0.}",
        ],
    )


def _caption(example: MoveExample) -> str:
    before, after = example.before, example.after
    # Rounded first, so that the sum on the page adds up.
    by_mileage, by_punctuality = (
        round(rescore(FIRST_SCORE, before.distance, before.on_time, *new) - FIRST_SCORE, 3)
        for new in ((after.distance, before.on_time), (before.distance, after.on_time))
    )
    return (
        f"Mileage {after.distance - before.distance:+.1f} gives {by_mileage:+.3f}, and "
        f"{after.on_time - before.on_time:+} on time gives {by_punctuality:+.3f}: the score "
        f"changes by {by_mileage + by_punctuality:+.3f}. {_FATES[example.outcome]}"
    ).replace("-", "−")
