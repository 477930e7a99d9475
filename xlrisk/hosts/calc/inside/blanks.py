"""Telling an empty cell from a zero.

Calc passes an add-in 0 for a single empty cell, and does not say which cell is calling. Read as 0, an empty
debt would be a safe firm. So when a lone 0 arrives, the document's own formulas are asked where it came from.
"""

from __future__ import annotations

import time
from typing import Any

from .document import formulas, referenced
from .formulas import PREFIX, calls

EMPTY, UNKNOWN = object(), object()
_SLOW_SCAN_SECONDS = 0.05
_PAUSE_SECONDS = 0.1


class CannotTell(Exception):
    def __init__(self, position: int) -> None:
        self.position = position


class BlankFinder:
    def __init__(self) -> None:
        self._scans: dict[tuple[str, str], list[list[Any]]] = {}
        self._last_call = 0.0

    def call_ended(self) -> None:
        self._last_call = time.monotonic()

    def restored(self, document: Any, function: str, arguments: list[Any]) -> list[Any]:
        """The arguments, with None for each 0 that stands for an empty cell."""
        # A slow scan serves the rest of one recalculation, whose calls follow each other without a pause.
        if time.monotonic() - self._last_call > _PAUSE_SECONDS:
            self._scans.clear()
        zeros = [position for position, value in enumerate(arguments) if value == 0]
        if not zeros or document is None:
            return arguments
        callers = [known for known in self._scan(document, function) if _could_pass(known, arguments)]
        restored = list(arguments)
        for position in zeros:
            are_empty = {known[position] is EMPTY for known in callers}
            if len(are_empty) > 1:
                raise CannotTell(position)
            if True in are_empty:
                restored[position] = None
        return restored

    def _scan(self, document: Any, function: str) -> list[list[Any]]:
        """What each call to the function is known to pass. Nothing, if none of them points at an empty cell."""
        key = (document.RuntimeUID, function)
        if key in self._scans:
            return self._scans[key]
        started = time.monotonic()
        sheets = {(sheet.Name, text): sheet for sheet, _, _, text in formulas(document) if PREFIX + function in text}
        known = [
            [_known_value(document, sheet, argument) for argument in call]
            for (_, text), sheet in sheets.items()
            for call in calls(text, function)
        ]
        known = known if any(EMPTY in call for call in known) else []
        if time.monotonic() - started > _SLOW_SCAN_SECONDS:
            self._scans[key] = known
        return known


def _known_value(document: Any, sheet: Any, argument: str) -> Any:
    """A formula cell's value stays unknown: asking for it in the middle of a recalculation could loop."""
    if not argument:
        return None
    try:
        return float(argument)
    except ValueError:
        cells = referenced(document, sheet, argument)
    if cells is None or not cells.supportsService("com.sun.star.sheet.SheetCell"):
        return UNKNOWN
    kind = cells.Type.value
    return EMPTY if kind == "EMPTY" else cells.Value if kind == "VALUE" else UNKNOWN


def _could_pass(known: list[Any], arguments: list[Any]) -> bool:
    padded = known + [None] * (len(arguments) - len(known))
    for position, value in enumerate(arguments):
        expected = 0.0 if padded[position] is EMPTY else padded[position]
        if expected is UNKNOWN:
            if value is None:
                return False
        elif isinstance(expected, float) and isinstance(value, float):
            if abs(expected - value) > 1e-13 * abs(value):  # a formula's text keeps 15 digits
                return False
        elif expected != value:
            return False
    return True
