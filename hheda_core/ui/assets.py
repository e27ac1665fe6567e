"""Browser files, served by the dashboard itself from the installed packages."""

from importlib.util import find_spec
from pathlib import Path

import streamlit as st
import streamlit.components.v1 as components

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


def url(folder: str, file: str) -> str:
    """Declaring a component is Streamlit's one way to serve a folder with the right types."""
    component = components.declare_component(folder, path=_FOLDERS[folder])
    base = str(st.get_option("server.baseUrlPath")).strip("/")
    return f"{'/' + base if base else ''}/component/{component.name}/{file}"
