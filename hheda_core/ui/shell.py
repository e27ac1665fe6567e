"""What surrounds every page: the page list, the styles, the user's news and the address."""

from dataclasses import replace

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from hheda_core.system.folders import app_folder
from hheda_core.ui import address_bar, assets, tab
from hheda_core.ui.visitor import remember_browser

_ICONS = {
    "plan": "route",
    "stops": "edit_location_alt",
    "fleet": "local_shipping",
    "setup": "bookmark",
    "report": "summarize",
    "runs": "history",
    "tune": "tune",
    "learn": "school",
}
_WITHOUT_UPLOADS = ("runs", "tune", "learn", "setup")
_RUNNING = "shell_running"


def page(name: str) -> StreamlitPage:
    script, icon = app_folder() / "pages" / f"{name}.py", f":material/{_ICONS[name]}:"
    title = "Set-up" if name == "setup" else name.capitalize()
    return st.Page(script, title=title, icon=icon, url_path=name, default=name == "plan")


def link(name: str, label: str, icon: str = "edit") -> None:
    st.page_link(page(name), label=label, icon=f":material/{icon}:")


def navigation() -> StreamlitPage:
    # First, or the browser asks Google for the page's icon.
    st.set_page_config(page_title="hheda", page_icon="🚚", layout="wide")
    tab.current()  # reads the address, which a click on a page's link clears
    return st.navigation([page(name) for name in _ICONS], position="top")


def run() -> None:
    shown, here = navigation(), tab.current()
    if here.page not in ("", shown.title):
        here.workspace.act(lambda state: replace(state, message=None))
    here.page = shown.title
    here.catch_up()
    if next_page := here.next_page:
        here.next_page, here.page = None, ""
        st.switch_page(page(next_page))
    here.workspace.look()
    with st.container(key="unseen"):
        st.html(assets.HERE / "page.css")
        remember_browser()
        scripts = "".join(map(assets.script, ("downloads", "decimal_comma", "to_offer")))
        st.html(f"<script>{scripts}</script>", unsafe_allow_javascript=True)
        last = st.container()
    st.session_state[_RUNNING] = True
    if here.workspace.state.reviewing and shown.url_path not in _WITHOUT_UPLOADS:
        from hheda_core.ui import mapping_screen  # it links to the pages, which are listed here

        here.page = "Reading"
        mapping_screen.show()
    else:
        shown.run()
    with last:
        address_bar.show()


def enter() -> None:
    """On a cold server a link to a page runs that page alone; this sends it through the shell."""
    if _RUNNING not in st.session_state:
        navigation()
        st.rerun()
