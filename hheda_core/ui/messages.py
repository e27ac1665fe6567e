"""Messages on a page. They may quote a user's text, which must not turn into Markdown."""

import re
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from hheda_core.ui import tab
from hheda_core.workspace.state import Anchor

_JOINER = "\u2060"
# Streamlit finds emoji codes, arrows and links after it has removed the escapes.
_REWRITTEN = re.compile(r"(?i):(?=[\w+-]+[:/])(?!\d\d:)|:(?=//)|@|www(?=\.)|[<>~-](?=[-=>])")


def plain(text: str) -> str:
    """Markdown that shows `text` as it is."""
    text = _REWRITTEN.sub(lambda found: found[0] + _JOINER, " ".join(text.split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)


def bullets(lines: Sequence[str]) -> str:
    return plain(lines[0]) if len(lines) == 1 else "\n".join(f"- {plain(line)}" for line in lines)


def table(rows: pd.DataFrame) -> None:
    """Whole, with cells that wrap. It is for a few rows."""
    st.table(rows.map(plain).rename(columns=plain), hide_index=True, border="horizontal")


def refuse(faults: Sequence[str]) -> None:
    if faults:
        with st.container(height=240 if len(faults) > 7 else "content", border=False):
            st.error(bullets(faults), icon=":material/error:")


def warn(warnings: Sequence[str]) -> None:
    if warnings:
        with st.container(height=160 if len(warnings) > 5 else "content", border=False):
            st.warning(bullets(warnings), icon=":material/warning:")


def show(anchor: Anchor, standing_faults: Sequence[str] = ()) -> None:
    """What the last action left to say here, with the faults that hold without it."""
    message = tab.state().message
    lines = message.lines if message and message.anchor == anchor else ()
    if message and not message.is_fault:
        warn(lines)
        lines = ()
    refuse(list(dict.fromkeys([*lines, *standing_faults])))
