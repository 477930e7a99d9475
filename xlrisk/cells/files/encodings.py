"""From a file's bytes to its text. Numbers and dates are ASCII, so a wrong code page could spoil only a name."""

import codecs
import re
import unicodedata
from collections.abc import Collection

from xlrisk.cells.tables.vocabulary import is_listed
from xlrisk.cells.values.languages import is_one_language
from xlrisk.cells.values.names import name_key
from xlrisk.core.errors import BadInput

WESTERN = "cp1252"
_LATIN = (WESTERN, "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")  # the commonest first
_ASIAN = ("gb18030", "cp932", "cp949", "cp950")
_CODE_PAGES = (*_LATIN, "cp1251", "cp1253", "cp1255", "cp1256", "cp874", *_ASIAN)
_FIELDS_LOOKED_AT = 300
_FIELD_WITH_ACCENTS = re.compile(rb'[^\r\n\t,;"<>]{0,300}[\x80-\xff][^\r\n\t,;"<>]{0,300}')
_DECLARED = re.compile(rb"<[^>]*(?:charset|encoding) ?= ?[\"']?([\w-]+)", re.IGNORECASE)
# What Western text lacks: a rare letter or sign within a word, or three accented letters in a row.
_NOT_WESTERN = re.compile(r"[ýþðÝÞÐ¤¦¨¬¯¸]|[^\W\d][¡¢£¥§©±³µ¶¹¼½¾¿×÷ƒ†‡ˆ‰‹›][^\W\d]|[a-z]–[a-z]|[^\x00-\x7f\xa0]{3}")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


def decoded(content: bytes, name: str, encoding: str, known_names: Collection[str]) -> tuple[str, str]:
    """The text, and its code page if that had to be inferred. `encoding` serves only a file that is not Unicode."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-32" if content[2:4] == b"\0\0" else "utf-16", "replace"), ""
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace"), ""
    try:
        return content.decode("utf-8-sig"), ""
    except UnicodeDecodeError:
        pass
    if encoding:
        try:
            return content.decode(encoding, "replace"), ""
        except LookupError:
            raise BadInput(name, f"there is no encoding {encoding}. Give one such as cp1251, gbk or cp932.") from None
    fields = list(dict.fromkeys(_FIELD_WITH_ACCENTS.findall(_lines_with_accents(content))))[:_FIELDS_LOOKED_AT]
    if content.startswith(codecs.BOM_UTF8) or _is_unicode_with_stray_bytes(fields):
        return _STRAY_BYTES.sub(_as_western, content.decode("utf-8-sig", "surrogateescape")), ""
    page = _declared_in(content) or _code_page_of(fields, known_names)
    return content.decode(page, "replace"), page


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode(WESTERN, "replace")


def _lines_with_accents(content: bytes) -> bytes:
    lines = (line[:5000] for line in content.splitlines() if not line.isascii())
    return b"\n".join(line for line, _ in zip(lines, range(_FIELDS_LOOKED_AT), strict=False))


def _is_unicode_with_stray_bytes(fields: list[bytes]) -> bool:
    """Text in an Asian code page also has some valid sequences by chance, but few."""
    mended = b"\n".join(fields).decode("utf-8", "replace")
    stray = mended.count("\ufffd")
    valid = [character for character in mended if not character.isascii() and character != "\ufffd"]
    are_latin = all(ord(character) < 0x250 for character in valid) and not re.search("\ufffd[^\x00-\x7f]", mended)
    return bool(valid) and (len(valid) > 3 * stray or are_latin)


def _declared_in(content: bytes) -> str | None:
    declared = _DECLARED.search(content[:2000])
    try:
        page = codecs.lookup(declared[1].decode()).name if declared else None
    except LookupError:
        return None
    return (
        page
        if page in _CODE_PAGES or (page or "").startswith(("iso8859", "gb", "shift", "euc", "big5", "koi8"))
        else None
    )


def _code_page_of(fields: list[bytes], known_names: Collection[str]) -> str:
    """The one that spells the most known names and words. Failing that, the Western one if its text is plausible."""
    keys = set(map(name_key, known_names))
    readings: dict[str, list[str]] = {}
    for page in _CODE_PAGES:
        try:
            readings[page] = [field.decode(page) for field in fields]
        except UnicodeDecodeError:
            continue
    scores = {page: sum(_familiarity(text.strip(), keys) for text in texts) for page, texts in readings.items()}
    best = [page for page, score in scores.items() if score == max(scores.values())]
    if len(best) == 1 or (WESTERN in best and not _NOT_WESTERN.search("\n".join(readings[WESTERN]))):
        return best[0]
    fitting = [page for page in best if page not in _ASIAN and is_one_language("".join(readings[page]))]
    latin = [page for page in fitting if page in _LATIN]
    is_latin = any(re.search(rb"[A-Za-z]{2}[\x80-\xff]|[\x80-\xff][a-z]{2}", field) for field in fields)
    if latin and is_latin:
        return latin[0]
    return _likeliest(fields, [page for page in best if page in _ASIAN or (page in fitting and page not in _LATIN)])


def _likeliest(fields: list[bytes], pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    repeats = 1 + 200 // len(b" ".join(fields))  # it does not judge a very short text
    found = from_bytes(b" ".join(fields * repeats), cp_isolation=pages).best() if pages else None
    return found.encoding if found else WESTERN


def _familiarity(text: str, keys: set[str]) -> int:
    """A word counts only with its accents, which are what tells code pages apart."""
    if name_key(text) in keys:
        return 10
    words = [word for word in re.split(r"[\s./()%_-]+", unicodedata.normalize("NFC", text)) if not word.isascii()]
    return sum(len(word) > 1 and is_listed(word) for word in words)
