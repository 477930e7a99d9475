"""Lining up one range with another: row by row, or by name."""

from collections import Counter
from collections.abc import Sequence

from xlrisk.cells.grid import Grid, quoted
from xlrisk.cells.values.names import name_key
from xlrisk.core.errors import BadInput


def leading_rows_to_skip(bodies: Sequence[Grid]) -> list[int]:
    """For ranges that stand side by side: the blank rows of each that are level with another's header."""
    lowest_top = max(body.top for body in bodies)
    skips = [lowest_top - body.top for body in bodies]
    side_by_side = len({body.height for body in bodies}) == 1
    if side_by_side and not any(body.kinds[:skip].any() for body, skip in zip(bodies, skips, strict=True)):
        return skips
    return [0] * len(bodies)


def different_lengths(argument: str, length: int, other: str, other_length: int) -> BadInput:
    return BadInput(
        argument,
        f"it has {length:,} rows and {other} has {other_length:,}. "
        "Give ranges of the same length, or put dates beside both.",
    )


def match_names(names: Sequence[str], argument: str, available: Sequence[str], other: str) -> list[int]:
    """Where each of `argument`'s names stands among `other`'s. Case and spaces do not count."""
    keys = [name_key(name) for name in available]
    counts, positions = Counter(keys), {key: position for position, key in enumerate(keys)}
    for name in names:
        if counts[name_key(name)] != 1:
            problem = "appears more than once in" if counts[name_key(name)] else "is missing from"
            raise BadInput(argument, f"{quoted(name)} {problem} {other}. Give each name exactly once there.")
    return [positions[name_key(name)] for name in names]
