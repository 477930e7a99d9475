"""Numbers stored as text. A column settles its own decimal mark, or is refused as ambiguous."""

import re
from collections.abc import Callable, Sequence

_CURRENCY = r"(?:[A-Z]{0,3}\$|[€£¥₹₩]|USD|EUR|GBP|JPY|CHF|MXN|CLP)"
_NUMERAL = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])?(?:{_CURRENCY} ?)?(?P<inner_sign>[-+])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]{0,60}[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf" ?(?P<percent>%)?(?:{_CURRENCY})?(?P<late_sign>-)?(?(open)\))"
)
_DIGITS = {
    decimal: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<mark>[{grouping}' ])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*)"
        rf"(?:[{decimal}](?P<fraction>[0-9]*))?"
    )
    for decimal, grouping in (".,", ",.")
}
_PLAIN_MARKS = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})


class UnreadableText(Exception):
    """The text at `position` in a column has no reading, or more than one."""

    def __init__(self, position: int, advice: str) -> None:
        self.position = position
        self.advice = advice


def read_both_ways(
    texts: Sequence[str], readings: Callable[[str], tuple[float | None, float | None]], unreadable: str, mixed: str
) -> tuple[list[float], list[float]]:
    """What each of two conventions can read of a column. At least one of them reads all of it."""
    one_way: list[float] = []
    other_way: list[float] = []
    for position, text in enumerate(texts):
        one, other = readings(text)
        if one is None and other is None:
            raise UnreadableText(position, unreadable)
        if one is not None:
            one_way.append(one)
        if other is not None:
            other_way.append(other)
        if max(len(one_way), len(other_way)) <= position:
            raise UnreadableText(position, mixed)
    return one_way, other_way


def is_numeral(text: str) -> bool:
    return _readings(text) != (None, None)


def parse_numbers(texts: Sequence[str]) -> list[float]:
    """Read one column's texts, all with a decimal point or all with a decimal comma."""
    with_point, with_comma = read_both_ways(
        texts,
        _readings,
        unreadable="Clear the cell or enter a number.",
        mixed="The column mixes decimal points and commas. Convert it to numbers.",
    )
    if len(with_point) == len(with_comma):
        for position, (point, comma) in enumerate(zip(with_point, with_comma, strict=True)):
            if point != comma:
                raise UnreadableText(position, f"It may be {point:g} or {comma:g}. Convert the text to numbers.")
    return max(with_point, with_comma, key=len)


def _readings(text: str) -> tuple[float | None, float | None]:
    """The value with a decimal point and with a decimal comma; None where that reading fails."""
    parts = _NUMERAL.fullmatch(text.translate(_PLAIN_MARKS).strip())
    if parts is None:
        return None, None
    signs = [sign for name in ("open", "sign", "inner_sign", "late_sign") if (sign := parts[name])]
    if len(signs) > 1:
        return None, None
    sign = "" if signs in ([], ["+"]) else "-"
    exponent = int((parts["exponent"] or "e0")[1:]) - (2 if parts["percent"] else 0)

    def reading(decimal: str) -> float | None:
        digits = _DIGITS[decimal].fullmatch(parts["digits"])
        if digits is None:
            return None
        # Nobody groups the thousands of "1,234%" or "1.234e-3": that mark is a decimal one.
        if digits["mark"] and digits["fraction"] is None and (parts["percent"] or parts["exponent"]):
            return None
        whole = digits["whole"].replace(digits["mark"] or " ", "")
        value = float(f"{sign}{whole or 0}.{digits['fraction'] or 0}e{exponent}")
        return value if abs(value) < float("inf") else None

    return reading("."), reading(",")
