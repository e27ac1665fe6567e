import pytest

from hheda_core.services import client
from hheda_core.services.maps import cache, files


@pytest.fixture(autouse=True)
def _fresh_client(tmp_path, monkeypatch):
    for module in (client, cache, files):
        monkeypatch.setattr(module, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(client, "_busy_until", {})
    monkeypatch.setattr(client._RETRYING, "wait", lambda _: 0.01)
    monkeypatch.setenv("HHEDA_GEOCODER_RATE", "1000")
