"""What stops need and vehicles have."""

import re

_NOTHING = re.compile(r"(?i)[-–—/0]?|none|no|any|n/?a|keine?|nein|aucune?|non|ningun[oa]|无")


def split_skills(text: str) -> tuple[str, ...]:
    """Commas set them apart only where there is no semicolon."""
    parts = map(str.strip, re.split(";" if ";" in text else "[,|，、]", text))
    return tuple(part for part in parts if not _NOTHING.fullmatch(part))
