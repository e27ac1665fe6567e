import pytest

from hheda_core.services import client


@pytest.fixture(autouse=True)
def _fresh_client(tmp_path, monkeypatch):
    monkeypatch.setattr(client, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(client, "_busy_until", {})
    monkeypatch.setattr(client._RETRYING, "wait", lambda _: 0.01)
    monkeypatch.setenv("HHEDA_GEOCODER_RATE", "1000")
