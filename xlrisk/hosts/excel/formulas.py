"""Calls to xlrisk in the text of an Excel formula."""

import re

from xlrisk.functions import CATALOGUE
from xlrisk.hosts.calc.inside.formulas import PREFIX

_THIS_ADD_IN = r"'(?:(?:[^']|'')*[\\/])?\[?xlrisk\.xlam\]?'!|(?:[A-Z]:[\w\\.]*\\)?\[?xlrisk\.xlam\]?!"
_CALL = re.compile(
    rf"(?<![\w.!\\])(?:{_THIS_ADD_IN})?(?:_xludf\.)?(?:{re.escape(PREFIX)})?(?P<name>[A-Z][A-Z0-9_]*)\("
    # Whatever else is quoted or bracketed is skipped whole: text, sheet names and the columns of tables.
    r"""|"(?:[^"]|"")*"|'(?:[^']|'')*'|\[(?:[^\[\]']|'.)*\]""",
    re.IGNORECASE,
)


def rebound(formula: str) -> str | None:
    """The formula with each xlrisk function under its bare name, or None if it calls none.

    One that is unchanged must still be entered again: its text does not show whether Excel has bound it.
    """
    found = False

    def bare(call: re.Match[str]) -> str:
        nonlocal found
        name = (call["name"] or "").upper()
        found |= name in CATALOGUE
        return f"{name}(" if name in CATALOGUE else call[0]

    text = _CALL.sub(bare, formula)
    return text if found else None
