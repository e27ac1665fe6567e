"""The server's backend, and who is visiting."""

import datetime as dt
import gc
import hashlib
import threading

import streamlit as st

from hheda_core.server.backend import Backend
from hheda_core.storage.ids import is_id, new_id
from hheda_core.system.folders import data_folder
from hheda_core.system.settings import read_settings

COOKIE = "hheda_visitor"


@st.cache_resource(show_spinner=False)
def backend() -> Backend:
    made = Backend(read_settings(st.get_option("server.address")), data_folder())
    threading.Thread(target=_settle, args=(made,), daemon=True).start()
    return made


def _settle(server: Backend) -> None:
    """Numba's objects last for good, and going through them again would stall a click."""
    server.warming.join()
    gc.collect()
    gc.freeze()


def owner() -> str:
    """ "" on a dashboard of one's own. On a shared one, a hash of the browser's secret."""
    return hashlib.sha256(_secret().encode()).hexdigest() if backend().settings.shared else ""


def local_time(timestamp: float) -> dt.datetime:
    zone = dt.timezone(-dt.timedelta(minutes=st.context.timezone_offset or 0))
    return dt.datetime.fromtimestamp(timestamp, zone)


def remember_browser() -> None:
    """Streamlit reads cookies and cannot set them, so the page does."""
    if backend().settings.shared:
        cookie = f"{COOKIE}={_secret()}; max-age={400 * 86400}; path=/; samesite=lax"
        secure = "(location.protocol === 'https:' ? '; secure' : '')"
        st.html(
            f"<script>document.cookie = '{cookie}' + {secure}</script>",
            unsafe_allow_javascript=True,
        )


def _secret() -> str:
    if COOKIE not in st.session_state:
        sent = str(st.context.cookies.get(COOKIE, ""))
        st.session_state[COOKIE] = sent if is_id(sent) else new_id()
    return str(st.session_state[COOKIE])
