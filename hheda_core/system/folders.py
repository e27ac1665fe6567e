"""Where the program keeps things, and how it writes them."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import platformdirs
from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

_patiently = Retrying(
    retry=retry_if_exception_type(PermissionError),
    stop=stop_after_attempt(8),
    wait=wait_exponential(0.0125),
    reraise=True,
)
"""Windows refuses to replace or delete a file for as long as a reader has it open."""


def data_folder() -> Path:
    return Path(os.environ.get("HHEDA_DATA_DIR") or platformdirs.user_data_dir("hheda", False))


def maps_folder() -> Path:
    return data_folder() / "maps"


def cache_folder() -> Path:
    return Path(os.environ.get("HHEDA_CACHE_DIR") or platformdirs.user_cache_dir("hheda", False))


def app_folder() -> Path:
    """The folder of dashboard.py, pages/ and sample_data/: the checkout, or the wheel's copy."""
    package = Path(__file__).resolve().parents[1]
    return package / "app" if (package / "app" / "dashboard.py").exists() else package.parent


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A reader, or a crash, finds the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _patiently(partial.replace, path)
    finally:
        partial.unlink(missing_ok=True)


def remove(path: Path) -> None:
    _patiently(path.unlink, missing_ok=True)
