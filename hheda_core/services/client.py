"""The one way to ask a server: named, patient within a deadline, and cached once found sound."""

import contextlib
import hashlib
import json
import sqlite3
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

import diskcache
import requests
import tenacity
import urllib3

from hheda_core.errors import InputError
from hheda_core.system.folders import cache_folder
from hheda_core.wording import wait_text

Value = TypeVar("Value")

USER_AGENT = f"hheda/{version('hheda')} (route planning)"
DEADLINE_SECONDS = 30.0
"""For a request with all its tries and the pauses between them."""
TIMEOUT_SECONDS = (3.0, 20.0)
"""To connect, and for a silence."""
MOST_BYTES = 50 * 2**20
_LONGEST_BAN = 3600
_UNUSABLE = OSError, ValueError, LookupError, TypeError, sqlite3.Error, diskcache.Timeout
"""A cached answer that is missing or unsound, or a cache that fails, only costs a request."""
_WORTH_A_RETRY = (429, 500, 502, 503, 504)
_BROKEN_OFF = urllib3.exceptions.ReadTimeoutError, urllib3.exceptions.ProtocolError
_FAILURES = requests.RequestException, urllib3.exceptions.HTTPError, UnicodeError
_RETRYING = tenacity.Retrying(
    retry=tenacity.retry_if_exception_type(_FAILURES)
    | tenacity.retry_if_result(lambda reply: reply.status in _WORTH_A_RETRY),
    stop=tenacity.stop_after_attempt(3),
    wait=tenacity.wait_exponential(0.5, exp_base=3),
    retry_error_callback=lambda last: last.outcome and last.outcome.result(),
)

_busy_until: dict[str, float] = {}
"""By host, for all visitors together."""


class _Reply(NamedTuple):
    status: int
    body: bytes


@dataclass(frozen=True)
class Service:
    title: str
    program: str
    error: type[InputError]
    request_error: type[InputError]
    """For a failure that may be one request's alone."""
    folder: str
    kept_seconds: float

    def ask(
        self, address: str, read: Callable[[Any], Value], pace: Callable[[], object] = object
    ) -> Value:
        """`read` takes the JSON, and raises if it is not sound. `pace` precedes each request."""
        key = hashlib.sha256(address.encode()).hexdigest()
        with contextlib.suppress(*_UNUSABLE), self._answers() as answers:
            return read(json.loads(answers[key]))
        reply = self._fetch(address, pace)
        try:
            value = read(json.loads(reply.body))
            if reply.status != 200:
                raise ValueError
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, RecursionError, OverflowError):
            raise self._odd_answer(reply.status) from None
        with contextlib.suppress(*_UNUSABLE), self._answers() as answers:
            answers.set(key, reply.body, self.kept_seconds)
        return value

    def check(self, address: str) -> None:
        """Raises if the server fails at this too."""
        self._fetch(address, object)

    def host_of(self, address: str) -> str:
        with contextlib.suppress(ValueError):
            if (parts := urlsplit(address)).scheme in ("http", "https") and parts.hostname:
                return parts.netloc
        raise self.error(f"{self.title}'s address must begin with http:// or https://.")

    def _answers(self) -> Any:
        """Storing one drops all that are stale."""
        return diskcache.Cache(cache_folder() / self.folder, cull_limit=10**6)

    # No message holds the address: it may have a password in it, and visitors read them.
    def _fetch(self, address: str, pace: Callable[[], object]) -> _Reply:
        host, deadline = self.host_of(address), time.monotonic() + DEADLINE_SECONDS

        def wait(pause: float) -> None:
            asked_for = _busy_until.get(host, 0) - time.monotonic()
            if time.monotonic() + asked_for > deadline:
                raise self.error(f"{self.title} is busy. Ask again in {wait_text(asked_for)}.")
            time.sleep(max(pause, asked_for))
            pace()

        wait(0)
        deadline = time.monotonic() + DEADLINE_SECONDS
        try:
            reply: _Reply = _RETRYING.copy(sleep=wait)(_get_by, address, deadline)
        except TimeoutError:
            late = f"did not answer within {DEADLINE_SECONDS:g} s"
            raise self.request_error(f"{self.title} {late}. Ask again later.") from None
        except requests.exceptions.SSLError as error:
            raise self.error(self._not_secure(error)) from None
        except _FAILURES as error:
            was_reached = any(isinstance(cause, _BROKEN_OFF) for cause in _causes(error))
            silent = f"{self.title} did not answer in three tries. Check that it is running."
            raise (self.request_error if was_reached else self.error)(silent) from None
        if reply.status in _WORTH_A_RETRY:
            raise self._odd_answer(reply.status)
        return reply

    def _not_secure(self, error: BaseException) -> str:
        for cause in _causes(error):
            if isinstance(cause, ssl.SSLCertVerificationError):
                return (
                    f"{self.title}'s certificate is not trusted: {cause.verify_message.rstrip('.')}"
                    ". Have it replaced, or start hheda with REQUESTS_CA_BUNDLE naming the file of "
                    "the authority that signed it."
                )
        return (
            f"{self.title} gave no secure connection. Check its certificate, and whether its "
            "address should begin with http://."
        )

    def _odd_answer(self, status: int) -> InputError:
        is_the_requests = status >= 500 or status in (400, 408, 414)
        return (self.request_error if is_the_requests else self.error)(self._status_text(status))

    def _status_text(self, status: int) -> str:
        if status == 429:
            return f"{self.title} is busy, and has had too many requests. Ask again later."
        if status >= 500:
            return f"{self.title} failed with status {status}. Ask again later."
        if status in (401, 403):
            return f"{self.title} does not let hheda in (status {status}). Ask whoever runs it."
        return (
            f"{self.title} answered with status {status}, and not as {self.program} does. "
            "Check its address."
        )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _get_by(address: str, deadline: float) -> _Reply:
    """In a thread of its own: a socket's time-out starts anew with every byte that trickles in."""
    future: Future[_Reply] = Future()

    def work() -> None:
        try:
            future.set_result(_get(address, deadline))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, name="hheda-request", daemon=True).start()
    return future.result(deadline - time.monotonic())


def _get(address: str, deadline: float) -> _Reply:
    with requests.get(
        address,
        headers={"User-Agent": USER_AGENT},
        timeout=TIMEOUT_SECONDS,
        allow_redirects=False,
        stream=True,
    ) as response:
        body = bytearray()
        while part := response.raw.read1(2**16, decode_content=True):
            if time.monotonic() > deadline:
                raise TimeoutError
            if len(body) > MOST_BYTES:
                return _Reply(response.status_code, b"")
            body += part
        with contextlib.suppress(urllib3.exceptions.InvalidHeader):
            wait = urllib3.Retry().get_retry_after(response.raw)
            if wait and response.status_code in _WORTH_A_RETRY:
                _busy_until[urlsplit(address).netloc] = time.monotonic() + min(wait, _LONGEST_BAN)
        return _Reply(response.status_code, bytes(body))
