"""Calls to xlrisk in the text of a formula, as Calc's API writes it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

PREFIX = "ORG.XLRISK.FUNCTIONS."
_QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'"""
# Excel saves a call to an add-in as [1]!NAME, and one that it does not know as _xludf.NAME.
_CALL = re.compile(
    rf"{_QUOTED}|(?<![\w.])(?:\[\d+\]!|_xludf\.|{re.escape(PREFIX)})?(?P<name>[A-Z][A-Z0-9_]*)\(", re.IGNORECASE
)
_PUNCTUATION = re.compile(rf"{_QUOTED}|[(){{}};]")


def bound(formula: str, names: Container[str]) -> str:
    """The formula with each xlrisk function under the name that Calc resolves. Quoted text is left alone."""

    def bind(call: re.Match[str]) -> str:
        name = (call["name"] or "").upper()
        return f"{PREFIX}{name}(" if name in names else call[0]

    return _CALL.sub(bind, formula)


def calls(formula: str, name: str) -> Iterator[list[str]]:
    """The text of each argument, for each call to one function."""
    for call in _CALL.finditer(formula):
        if call["name"] != name:
            continue
        arguments, start, depth = [], call.end(), 0
        for mark in _PUNCTUATION.finditer(formula, start):
            depth += (mark[0] in "({") - (mark[0] in ")}")
            if depth < 0 or (depth == 0 and mark[0] == ";"):
                arguments.append(formula[start : mark.start()].strip())
                start = mark.end()
            if depth < 0:
                break
        yield arguments
