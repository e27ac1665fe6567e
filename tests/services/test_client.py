"""What holds for the road server and the address server alike."""

import json
import time
from email.utils import formatdate

import diskcache
import pytest

from hheda_core import InputError, read_instance
from hheda_core.services import client, geocoder, osrm
from tests.servers import server
from tests.support import STOP_LISTS

CLEAN = read_instance(STOP_LISTS / "clean.csv")
CELLS = [[600] * 7] * 7
SERVICES = {
    "roads": (
        lambda url: osrm.with_roads(CLEAN, url),
        {"code": "Ok", "distances": CELLS, "durations": CELLS, "sources": [{"distance": 1}] * 7},
        {"code": "Ok"},
    ),
    "addresses": (
        lambda url: geocoder.look_up(url, 1000, "1 Quay"),
        [{"lat": "43.7", "lon": "7.4", "place_rank": 30, "address": {"house_number": "1"}}],
        [{"lat": "143.7", "lon": "7.4"}],
    ),
}
pytestmark = pytest.mark.parametrize(("ask", "sound", "unsound"), SERVICES.values(), ids=SERVICES)


def test_only_a_sound_answer_is_cached(ask, sound, unsound):
    with server((200, unsound), (200, sound)) as (url, asked):
        with pytest.raises(InputError):
            ask(url)
        assert ask(url) == ask(url)
    assert len(asked) == 2 and all(one.agent.startswith("hheda/") for one in asked)


def test_an_unsound_answer_in_the_cache_is_asked_for_again(ask, sound, unsound, tmp_path):
    with server((200, sound)) as (url, asked):
        first = ask(url)
        with diskcache.Cache(next(tmp_path.iterdir())) as answers:
            (key,) = answers
            answers[key] = json.dumps(unsound).encode()
        assert ask(url) == first
    assert len(asked) == 2


@pytest.mark.slow
def test_a_short_retry_after_is_waited_for(ask, sound, unsound):
    with server((429, {}, {"Retry-After": "1"}), (200, sound)) as (url, asked):
        ask(url)
    assert asked[1].time - asked[0].time >= 1


@pytest.mark.parametrize("is_date", [False, True])
def test_a_long_one_is_told_and_holds_for_later_requests(ask, sound, unsound, is_date):
    wait = formatdate(time.time() + 600, usegmt=True) if is_date else "600"
    with server((429, {}, {"Retry-After": wait}), (200, sound)) as (url, asked):
        for _ in range(2):
            with pytest.raises(InputError, match=r"is busy\. Ask again in 10 min"):
                ask(url)
    assert len(asked) == 1


def test_too_many_requests_are_no_wrong_address(ask, sound, unsound):
    with server((429, {})) as (url, asked), pytest.raises(InputError, match="too many requests"):
        ask(url)
    assert len(asked) == 3


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\n\r\n", b"HTTP/1.0 200 OK\r\nSlow:"])
def test_a_trickling_answer_meets_the_deadline(ask, sound, unsound, start, monkeypatch):
    monkeypatch.setattr(client, "DEADLINE_SECONDS", 0.3)
    with server(start) as (url, _), pytest.raises(InputError, match=r"not answer within 0\.3 s"):
        ask(url)


def test_a_redirect_is_not_followed_and_no_password_is_shown(ask, sound, unsound):
    with server((302, {}, {"Location": "/else"})) as (url, asked):
        with pytest.raises(InputError, match="status 302") as refusal:
            ask(url.replace("//", "//me:secret@"))
        assert len(asked) == 1 and "secret" not in str(refusal.value)
    with pytest.raises(InputError, match="must begin with http"):
        ask(url.removeprefix("http://"))
