"""Numbers stored as text. A column settles its own decimal mark, or is refused as ambiguous."""

import re
from collections.abc import Callable, Iterable, Sequence

from xlrisk.cells.values.conventions import DecimalMark, conventions
from xlrisk.cells.values.languages import is_currency_mark

ENTER_NUMBER = "Enter a number."

_CURRENCY = r"(?:[A-Z]{0,3}\$|[€£¥₹₩]|USD|EUR|GBP|JPY|CHF|MXN|CLP)"
_NUMERAL = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])?(?:{_CURRENCY} ?)?(?P<inner_sign>[-+])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]{0,60}[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf" ?(?P<percent>%)?(?:{_CURRENCY})?(?P<late_sign>-)?(?(open)\))"
)
_WITH_AFFIX = re.compile(
    r"(?P<sign>[-+]?)(?P<before>[^0-9\s(+-]{0,4}) ?(?P<amount>[-+(]*[0-9][0-9.,' ]{0,60}?\)?) ?(?P<after>[^0-9\s]{0,4})"
)
_DIGITS = {
    decimal: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<mark>[{grouping}' ])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:(?P<lakh>{re.escape(grouping)})[0-9]{{2}})+(?P=lakh)[0-9]{{3}})"
        rf"(?:[{decimal}](?P<fraction>[0-9]*))?"
    )
    for decimal, grouping in (".,", ",.")
}
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")
_PLAIN_LINES = re.compile(rf"(?:{_PLAIN.pattern}\n)*+")
_POINT_THAT_GROUPS_NOTHING = re.compile(r"\.(?![0-9]{3}\n)|[0-9]{4}\.|(?:^|[-\n])0[0-9]*\.")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN_MARKS = _FULL_WIDTH | str.maketrans("−–\u00a0\u202f\u2009’", "--   '", "\u200e\u200f")


class UnreadableText(Exception):
    """The text at `position` in a column has no reading, or more than one."""

    def __init__(self, position: int, advice: str) -> None:
        self.position = position
        self.advice = advice


class AmbiguousText(UnreadableText):
    """The column has two readings, and nothing chooses between them."""


def read_both_ways(
    readings: Iterable[tuple[float | None, float | None]], unreadable: str, mixed: str
) -> tuple[list[float], list[float]]:
    """What each of two conventions can read of a column. At least one of them reads all of it."""
    one_way: list[float] = []
    other_way: list[float] = []
    for position, (one, other) in enumerate(readings):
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
    return _PLAIN.fullmatch(text) is not None or _readings(text) != (None, None)


def rough_value(text: str) -> float | None:
    """The number by either decimal mark, the point first: enough to judge a column's shape."""
    with_point, with_comma = _readings(text)
    return with_comma if with_point is None else with_point


def decimal_mark_of(text: str) -> DecimalMark | None:
    """The mark that this text proves, if only one reads it."""
    with_point, with_comma = _readings(text)
    if (with_point is None) == (with_comma is None):
        return None
    return "comma" if with_point is None else "point"


def parse_numbers(
    texts: Sequence[str], mark_nearby: Callable[[], DecimalMark | None] = lambda: None, advice: str = ENTER_NUMBER
) -> list[float]:
    """Read one column's texts, all with a decimal point or all with a decimal comma.

    Where both fit, the user's choice decides, and then `mark_nearby`. `advice` is for text that is no number.
    """
    if _are_plainly_written(texts):
        return list(map(float, texts))
    mixed = "The column mixes decimal points and commas. Write its numbers one way."
    with_point, with_comma = read_both_ways(map(_readings, texts), advice, mixed)
    if len(with_point) != len(with_comma) or with_point == with_comma:
        return max(with_point, with_comma, key=len)
    if mark := conventions.get().decimal or mark_nearby():
        return with_point if mark == "point" else with_comma
    position = next(at for at in range(len(texts)) if with_point[at] != with_comma[at])
    way = conventions.get().way_to_choose("decimal", "point or comma", "Turn the text into numbers with NUMBERVALUE.")
    raise AmbiguousText(position, f"It may be {with_point[position]:g} or {with_comma[position]:g}. {way}")


def _are_plainly_written(texts: Sequence[str]) -> bool:
    """Most files are, and one pattern checks a whole column many times faster than each cell."""
    lines = "\n".join(texts) + "\n"
    if lines.count("\n") != len(texts) or not _PLAIN_LINES.fullmatch(lines):
        return False
    return "." not in lines or _POINT_THAT_GROUPS_NOTHING.search(lines) is not None


def _readings(text: str) -> tuple[float | None, float | None]:
    """The value with a decimal point and with a decimal comma; None where that reading fails."""
    text = text.translate(_PLAIN_MARKS).strip()
    parts = _NUMERAL.fullmatch(text) or _NUMERAL.fullmatch(_without_currency(text))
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
        whole = digits["whole"].replace(digits["mark"] or digits["lakh"] or " ", "")
        value = float(f"{sign}{whole or 0}.{digits['fraction'] or 0}e{exponent}")
        return value if abs(value) < float("inf") else None

    return reading("."), reading(",")


def _without_currency(text: str) -> str:
    """The amount beside any currency's mark, or else "". Letters before bare digits are a name, as in TOP 40."""
    parts = _WITH_AFFIX.fullmatch(text)
    if parts is None or bool(parts["before"]) == bool(parts["after"]):
        return ""
    if parts["before"].isalpha() and parts["amount"].lstrip("-").isdigit():
        return ""
    return parts["sign"] + parts["amount"] if is_currency_mark(parts["before"] or parts["after"]) else ""
