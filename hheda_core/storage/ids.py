"""Names of stored things. They cannot be guessed, and nothing else ever becomes a path."""

import re
import secrets

from hheda_core.errors import InputError


def new_id() -> str:
    return secrets.token_hex(16)


def is_id(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9a-f]{32}", text))


def checked(text: str) -> str:
    if not is_id(text):
        raise InputError("This link is not complete. Copy the whole address again.")
    return text
