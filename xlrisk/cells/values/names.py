"""Names that are too long for a cell, and the form in which names are compared."""

import hashlib
import re

from xlrisk.cells.grid import folded
from xlrisk.cells.limits import MAX_CELL_TEXT

_DIGEST_LENGTH = 8
_SHORTENED = re.compile(rf".{{{MAX_CELL_TEXT - _DIGEST_LENGTH - 1}}}…([0-9a-f]{{{_DIGEST_LENGTH}}})", re.DOTALL)


def short_name(name: str) -> str:
    """The name as it fits a cell. A digest stands for what is cut, so that it still matches the whole name."""
    if len(name) <= MAX_CELL_TEXT:
        return name
    return f"{name[: MAX_CELL_TEXT - _DIGEST_LENGTH - 1]}…{_digest(name)}"


def name_key(name: str) -> str:
    """Case, spaces, hyphens and underscores do not count, and nor does having been shortened."""
    if len(name) < MAX_CELL_TEXT:
        return folded(name)
    shortened = _SHORTENED.fullmatch(short_name(name))
    return f"…{shortened[1]}" if shortened else folded(name)


def _digest(name: str) -> str:
    return hashlib.sha256(folded(name).encode(errors="replace")).hexdigest()[:_DIGEST_LENGTH]
