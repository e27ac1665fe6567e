"""What knows roads and addresses: servers, and maps."""

from collections.abc import Callable

OnProgress = Callable[[str, float], object] | None
"""It is told what is being done, and the share of it that is done."""
