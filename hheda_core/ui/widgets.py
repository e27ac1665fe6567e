"""Widgets that are views of the state: each shows a value of it, and changes it by an action."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from hheda_core.inputs.day.files import NamedFile
from hheda_core.ui import messages, tab
from hheda_core.ui.tab import Enter, Input, Press
from hheda_core.workspace.fields import Field
from hheda_core.workspace.state import Action, Anchor, State


def bound(
    name: str, value: object, enter: Enter, variant: object = None, anchor: Anchor = Anchor.TOP
) -> Input:
    """Where the state's value is not the one that the widget holds, the widget is made anew."""
    here = tab.current()
    held = here.inputs.get(name)
    # On another page a browser shows the widget's default, and would send it back as a change.
    variant = here.page, variant
    if held is None or (held.seen, held.variant) != (value, variant):
        return here.new_input(name, value, enter, anchor, variant)
    held.enter = enter
    return held


def button(
    label: str,
    action: Action,
    anchor: Anchor = Anchor.TOP,
    then_page: str | None = None,
    **look: Any,
) -> None:
    st.button(
        label,
        on_click=tab.current().presses.append,
        args=(Press(action, anchor, then_page),),
        **look,
    )


def number(field: Field, label: str = "", enter: Enter | None = None, **look: Any) -> None:
    number_for(field, field.of(tab.state()), label, enter, **look)


def number_for(
    field: Field, value: float | None, label: str = "", enter: Enter | None = None, **look: Any
) -> None:
    """It has no bounds: past them Streamlit would show the new value and keep the old."""
    value = None if value is None else field.kind(value)
    held = bound(_name(field), value, enter or field.enter)
    if field.optional:  # only a widget whose default is None can be emptied
        st.session_state.setdefault(held.key, held.seen)
    st.number_input(
        label or field.label,
        value=None if field.optional else held.first,
        key=held.key,
        # Or a browser that missed the first draw shows the default, and sends it back as a change.
        persist_state="session",
        **({"step": 1} if field.kind is int else {"format": "%.15g"}) | look,
    )


def share(field: Field, **look: Any) -> None:
    """A slider from 0.01 to 1. It reaches lower for a value that came from elsewhere."""
    held = bound(_name(field), float(field.of(tab.state())), field.enter)
    least = min(held.first, 0.01)
    st.slider(
        field.label, least, 1.0, held.first, 0.01, "%g", held.key, persist_state="session", **look
    )


def text(field: Field, most: int) -> None:
    text_for(_name(field), field.label, field.of(tab.state()), field.enter, max_chars=most)


def text_for(
    name: str, label: str, value: str, enter: Enter, anchor: Anchor = Anchor.TOP, **look: Any
) -> None:
    held = bound(name, value, enter, anchor=anchor)
    st.text_input(label, held.first, key=held.key, persist_state="session", **look)


def switch(field: Field, enter: Enter, **look: Any) -> None:
    switch_for(_name(field), field.label, field.of(tab.state()), enter, **look)


def switch_for(name: str, label: str, value: bool, enter: Enter, **look: Any) -> None:
    held = bound(name, value, enter)
    st.toggle(label, held.first, key=held.key, persist_state="session", **look)


def segments(field: Field, titles: Mapping[Any, str], **look: Any) -> None:
    segments_for(_name(field), field.label, titles, field.of(tab.state()), field.enter, **look)


def segments_for(
    name: str, label: str, titles: Mapping[Any, str], value: object, enter: Enter, **look: Any
) -> None:
    """A `value` that is none of the choices leaves them all unpressed."""
    held = bound(name, value if value in titles else None, enter)
    st.segmented_control(
        label,
        list(titles),
        default=held.first,
        format_func=titles.__getitem__,
        required=True,
        key=held.key,
        persist_state="session",
        **look,
    )


def choice(field: Field, titles: Mapping[Any, str], **look: Any) -> None:
    select(field.key, field.label, titles, field.of(tab.state()), field.enter, **look)


def select(
    name: str, label: str, titles: Mapping[Any, str], value: object, enter: Enter, **look: Any
) -> None:
    """A `value` that is none of the choices shows the placeholder."""
    values, texts = list(titles), _distinct(list(titles.values()))
    index = values.index(value) if value in titles else None

    def entered(state: State, chosen: str | None) -> State:
        return state if chosen is None else enter(state, values[texts.index(chosen)])

    held = bound(name, None if index is None else texts[index], entered, texts)
    first = None if held.first is None else texts.index(held.first)
    st.selectbox(label, texts, first, key=held.key, persist_state="session", **look)


def several(field: Field, titles: Mapping[str, str], as_buttons: bool) -> None:
    some_of(_name(field), field.label, titles, field.of(tab.state()), field.enter, as_buttons)


def some_of(
    name: str,
    label: str,
    titles: Mapping[Any, str],
    values: Sequence[object],
    enter: Enter,
    as_buttons: bool,
) -> None:
    texts = _distinct(list(titles.values()))
    shown = dict(zip(titles, map(messages.plain, texts) if as_buttons else texts, strict=True))
    held = bound(name, list(values), lambda state, new: enter(state, tuple(new)), shown)
    widget = partial(st.pills, selection_mode="multi", wrap=True) if as_buttons else st.multiselect
    widget(
        label,
        list(titles),
        default=held.first,
        format_func=shown.__getitem__,
        key=held.key,
        persist_state="session",
    )


def tabs(key: str, parts: Mapping[str, Callable[[], None]]) -> None:
    """Only the open one is drawn. Streamlit would forget which it is after a run without them."""
    last_open = tab.current().open_parts
    if key in last_open:
        st.session_state.setdefault(key, last_open[key])
    for title, part in zip(parts, st.tabs(list(parts), key=key, on_change="rerun"), strict=True):
        if part.open:
            last_open[key] = title
            with part:
                parts[title]()


def section(title: str, summary: str, icon: str, is_wanted: bool = False) -> DeltaGenerator | None:
    """None while it is folded, so that it costs nothing. It unfolds when it becomes wanted."""
    here, key = tab.current(), f"section_{title}_{tab.current().page}"
    was_open, was_wanted, last_key = here.open_parts.get(title, (False, False, ""))
    is_newly_wanted = is_wanted and not was_wanted
    if key != last_key or key not in st.session_state or is_newly_wanted:
        st.session_state[key] = was_open or is_newly_wanted
    with st.container(key=f"line_{title}", gap=None):
        folded = st.expander(title, key=key, icon=icon, on_change="rerun")
        st.caption(messages.plain(summary))  # in the title, a change would make the section anew
    here.open_parts[title] = folded.open, is_wanted, key
    return folded if folded.open else None


def progress_in(place: DeltaGenerator) -> Callable[[str, float], object]:
    return lambda doing, share: place.progress(share, messages.plain(doing))


def row(**look: Any) -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", **look)


def halves(key: str, border: bool = False) -> Sequence[DeltaGenerator]:
    return st.container(key=key).columns(2, gap="medium", border=border)


def title_bar(title: str, **look: Any) -> DeltaGenerator:
    """What is put into it stands across from the title."""
    bar = row(horizontal_alignment="distribute", **look)
    bar.subheader(title, anchor=False, width="content")
    return bar


def notice_row(name: str) -> DeltaGenerator:
    """For a message and the buttons that settle it."""
    return row(key=f"notice_{name}")


def upload(
    name: str, label: str, take: Enter, anchor: Anchor, many: bool = False, **look: Any
) -> None:
    """The box is empty again at once. The page names the file that is in use, or says why not."""

    def entered(state: State, given: Any) -> State:
        files = [
            _taken(file) for file in (given if many else [given]) if isinstance(file, UploadedFile)
        ]
        return take(state, files if many else files[0]) if files else state

    held = bound(name, [] if many else None, entered, anchor=anchor)
    st.file_uploader(label, key=held.key, accept_multiple_files=many, **look)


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


def _taken(file: UploadedFile) -> NamedFile:
    context = get_script_run_ctx()
    # Or Streamlit holds each file until the tab is closed.
    if context and isinstance(files := context.uploaded_file_mgr, MemoryUploadedFileManager):
        files.remove_file(context.session_id, file.file_id)
    return NamedFile(file.name, file.getvalue())


def _name(field: Field) -> str:
    return f"{field.group}_{field.name}"


def _distinct(texts: Sequence[str]) -> list[str]:
    """A browser answers with a choice's text."""
    if len(set(texts)) == len(texts):
        return list(texts)
    return [f"{number}. {text}" for number, text in enumerate(texts, 1)]
