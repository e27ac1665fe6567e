"""Browser files, served by the dashboard itself from the installed packages."""

import time
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import streamlit as st
import streamlit.components.v1 as components
from streamlit.components.v2.types import ComponentRenderer

HERE = Path(__file__).parent


def _package(name: str) -> Path:
    spec = find_spec(name)
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


_FOLDERS = {
    "plotly": _package("plotly") / "package_data",
    "leaflet": _package("js_lib_leaflet") / "static" / "js_lib_leaflet",
    "hheda": HERE / "static",
}


def from_page(folder: str, file: str) -> str:
    """Relative, because a proxy may add a prefix of which the server knows nothing."""
    # Declaring a component is Streamlit's one way to serve a folder with the right types.
    declared = components.declare_component(folder, path=_FOLDERS[folder])
    return f"component/{declared.name}/{file}"


def from_frame(folder: str, file: str) -> str:
    """For a page inside a component's frame, such as a map."""
    return f"../../{from_page(folder, file)}"


def component(name: str, key: str, data: Mapping[str, object], event: str) -> None:
    """Streamlit imports a script before each call, so a call can overtake one `made_at` earlier."""
    declared: dict[str, Any] = {f"on_{event}_change": lambda: None}
    data = {**data, "made_at": time.time()}
    _declared(name)(key=key, data=data, default={event: None}, **declared)


@cache
def script(name: str) -> str:
    return (HERE / f"{name}.js").read_text("utf-8")


@st.cache_resource(show_spinner=False)
def _declared(name: str) -> ComponentRenderer:
    code = script("plotly") * ("loadPlotly(" in script(name)) + script(name)
    return st.components.v2.component(f"hheda_{name}", js=code, isolate_styles=False)
