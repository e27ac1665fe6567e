"""Messages on a page. They may quote a user's text, which must not turn into Markdown."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from hheda_core.errors import InputError

_JOINER = "\u2060"
# Streamlit finds emoji codes, arrows and links after it has removed the escapes.
_REWRITTEN = re.compile(r"(?i):(?=[\w+-]+[:/])(?!\d\d:)|:(?=//)|@|www(?=\.)|[<>~-](?=[-=>])")


def plain(text: str) -> str:
    """Markdown that shows `text` as it is."""
    text = _REWRITTEN.sub(lambda found: found[0] + _JOINER, " ".join(text.split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)


def bullets(lines: Sequence[str]) -> str:
    return plain(lines[0]) if len(lines) == 1 else "\n".join(f"- {plain(line)}" for line in lines)


def refuse(faults: Sequence[str]) -> None:
    if faults:
        with st.container(height=240 if len(faults) > 7 else "content", border=False):
            st.error(bullets(faults), icon=":material/error:")


def warn(warnings: Sequence[str]) -> None:
    if warnings:
        st.warning(bullets(warnings), icon=":material/warning:")


def faults_of(error: InputError | OSError) -> tuple[str, ...]:
    if isinstance(error, InputError):
        return error.faults
    return (
        f"The data folder cannot be written ({error.strerror}). Make room, or set HHEDA_DATA_DIR.",
    )


@contextmanager
def shown_faults() -> Iterator[None]:
    """Show here what goes wrong in the block, and go on with the page."""
    try:
        yield
    except (InputError, OSError) as error:
        refuse(faults_of(error))


@contextmanager
def kept_faults() -> Iterator[None]:
    """For callbacks, which cannot draw: `show_kept` does it for them."""
    try:
        yield
    except (InputError, OSError) as error:
        st.session_state["kept_faults"] = faults_of(error)


def show_kept() -> None:
    refuse(st.session_state.pop("kept_faults", ()))
