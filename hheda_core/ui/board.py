"""A part of the lesson on the page. Its steps are sent once, and the browser plays them."""

import json
from functools import cache
from hashlib import sha256

from hheda_core.lesson.board import COLUMNS, Board
from hheda_core.ui import assets
from hheda_core.views import style


def show(board: Board, name: str) -> None:
    """The player keeps its place for as long as the `name` stays."""
    content = json.dumps(
        board._asdict()
        | {
            "panels": [
                panel._asdict() | {"pictures": [picture._asdict() for picture in panel.pictures]}
                for panel in board.panels
            ],
            "keys": [key._asdict() for key in board.keys],
            "columns": COLUMNS,
            "template": _template(),
        },
        separators=(",", ":"),
    )
    data = {
        "name": name,
        "content": content,
        "digest": sha256(content.encode()).hexdigest(),
        "library": assets.from_page("plotly", "plotly.min.js"),
    }
    assets.component("board", "board", data, "unused")


@cache
def _template() -> dict[str, object]:
    margin = {"l": 4, "r": 4, "t": 4, "b": 4}
    figure = style.figure([], 100, margin=margin, showlegend=False, dragmode=False)
    layout = figure.layout.to_plotly_json()
    del layout["height"], layout["uirevision"]
    axis = layout.pop("template")["layout"]["xaxis"] | {
        "title": {"standoff": 3, "font": {"size": 13}}
    }
    return {"layout": layout | {"xaxis": axis, "yaxis": axis}}
