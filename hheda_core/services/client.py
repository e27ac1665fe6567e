"""The one way to ask a server: named, patient within a deadline, and cached once found sound."""

import contextlib
import hashlib
import json
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

import requests
import urllib3

from hheda_core.errors import InputError
from hheda_core.system.folders import cache_folder, write_atomically
from hheda_core.wording import wait_text

Value = TypeVar("Value")

USER_AGENT = f"hheda/{version('hheda')} (route planning)"
DEADLINE_SECONDS = 30.0
"""For a request with all its tries and the pauses between them."""
TIMEOUT_SECONDS = (3.0, 20.0)
"""To connect, and for a silence."""
PAUSES = (0.5, 1.5)
MOST_BYTES = 50 * 2**20
_LONGEST_BAN = 3600
_WORTH_A_RETRY = (429, 500, 502, 503, 504)
_BROKEN_OFF = urllib3.exceptions.ReadTimeoutError, urllib3.exceptions.ProtocolError

_busy_until: dict[str, float] = {}
"""By host, for all visitors together."""


class _Reply(NamedTuple):
    status: int
    body: bytes
    retry_after: float | None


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
        kept = self._cache / f"{hashlib.sha256(address.encode()).hexdigest()[:32]}.json"
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            if time.time() - kept.stat().st_mtime < self.kept_seconds:
                return read(json.loads(kept.read_bytes()))
        reply = self._fetch(address, pace)
        try:
            value = read(json.loads(reply.body))
            if reply.status != 200:
                raise ValueError
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, RecursionError, OverflowError):
            raise self._odd_answer(reply.status) from None
        with contextlib.suppress(OSError):
            write_atomically(kept, reply.body)
        return value

    def check(self, address: str) -> None:
        """Raises if the server fails at this too."""
        self._fetch(address, object)

    def drop_stale_answers(self) -> None:
        with contextlib.suppress(OSError):
            for path in self._cache.iterdir():
                if time.time() - path.stat().st_mtime > self.kept_seconds:
                    path.unlink()

    def host_of(self, address: str) -> str:
        with contextlib.suppress(ValueError):
            if (parts := urlsplit(address)).scheme in ("http", "https") and parts.hostname:
                return parts.netloc
        raise self.error(f"{self.title}'s address must begin with http:// or https://.")

    @property
    def _cache(self) -> Path:
        return cache_folder() / self.folder

    # No message holds the address: it may have a password in it, and visitors read them.
    def _fetch(self, address: str, pace: Callable[[], object]) -> _Reply:
        host, reply, was_reached = self.host_of(address), None, False
        pace()
        deadline = time.monotonic() + DEADLINE_SECONDS
        for pause in (0.0, *PAUSES):
            asked_for = _busy_until.get(host, 0) - time.monotonic()
            if time.monotonic() + asked_for > deadline:
                raise self.error(f"{self.title} is busy. Ask again in {wait_text(asked_for)}.")
            time.sleep(max(pause, asked_for))
            if pause:
                pace()
            try:
                reply = _get_by(address, deadline)
            except TimeoutError:
                late = f"did not answer within {DEADLINE_SECONDS:g} s"
                raise self.request_error(f"{self.title} {late}. Ask again later.") from None
            except requests.exceptions.SSLError as error:
                raise self.error(self._not_secure(error)) from None
            except (requests.RequestException, urllib3.exceptions.HTTPError, ValueError) as error:
                reply, was_reached = None, any(isinstance(e, _BROKEN_OFF) for e in _causes(error))
                continue
            if reply.status not in _WORTH_A_RETRY:
                return reply
            if reply.retry_after:
                _busy_until[host] = time.monotonic() + min(reply.retry_after, _LONGEST_BAN)
        if reply is None:
            raise (self.request_error if was_reached else self.error)(
                f"{self.title} did not answer in three tries. Check that it is running."
            )
        raise self._odd_answer(reply.status)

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
                return _Reply(response.status_code, b"", None)
            body += part
        wait = None
        with contextlib.suppress(urllib3.exceptions.InvalidHeader):
            wait = urllib3.Retry().get_retry_after(response.raw)
        return _Reply(response.status_code, bytes(body), wait)
