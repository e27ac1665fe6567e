"""A set-up as a TOML file."""

import tomllib
from dataclasses import asdict

import tomlkit
from pydantic import TypeAdapter

from hheda_core.errors import InputError
from hheda_core.set_up.value import SetUp


def write_set_up(set_up: SetUp) -> bytes:
    return tomlkit.dumps({"format_version": 3, **asdict(set_up)}).encode()


def read_set_up(data: bytes) -> SetUp:
    try:
        return TypeAdapter(SetUp).validate_python(tomllib.loads(data.decode("utf-8-sig")))
    except ValueError as error:
        raise InputError(f"This is no set-up: {error}") from None
