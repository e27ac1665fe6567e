"""Download buttons."""

from collections.abc import Callable

import streamlit as st


def download(
    label: str,
    make: Callable[[], bytes],
    name: str,
    media_type: str,
    disabled: bool = False,
    key: str | None = None,
) -> None:
    """The file is made only when it is asked for."""
    st.download_button(
        label,
        make,
        name,
        media_type,
        icon=":material/download:",
        on_click="ignore",
        disabled=disabled,
        key=key,
    )
