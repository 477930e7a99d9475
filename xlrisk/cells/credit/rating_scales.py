"""The agencies' rating scales, and placing a history's labels on one of them or on the user's own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from xlrisk.cells.grid import quoted
from xlrisk.cells.limits import MAX_GRADES
from xlrisk.core.credit.actions import WITHDRAWN
from xlrisk.core.errors import BadInput

DEFAULT_LABEL = "D"
DEFAULTS = frozenset({"D", "SD", "RD", "DEFAULT", "DD", "DDD"})  # the last two are Fitch's until 2006
WITHDRAWALS = frozenset({"NR", "WR", "WD"})


def _notched(letters: str, notches: Sequence[str]) -> list[str]:
    return [letter + notch for letter in letters.split() for notch in notches]


_SCALES = (
    ["AAA", *_notched("AA A BBB BB B CCC", ("+", "", "-")), "CC", "C"],
    # Moody's wrote plain Aa before it had notches. That stays a grade of its own, beside the middle notch.
    ["Aaa", *_notched("Aa A Baa Ba B Caa", ("1", "2", "", "3")), "Ca", "C"],
    ["AAA", *_notched("AA A BBB BB B CCC CC C", (" (high)", "", " (low)"))],
)


class UnknownRating(Exception):
    def __init__(self, label: str, advice: str) -> None:
        self.label = label
        self.advice = advice


@dataclass(frozen=True)
class Grading:
    grades: tuple[str, ...]  # best first, default last
    states: list[int]  # for each label given: its place among the grades, or WITHDRAWN


def rating_key(label: str) -> str:
    return "".join(label.upper().replace("−", "-").replace("–", "-").split())


def is_agency_grade(label: str) -> bool:
    return any(rating_key(label) == rating_key(grade) for scale in _SCALES for grade in scale)


def letter_of(label: str) -> str:
    """An agency's grade without its notch. Any other label stays as it is."""
    found = (_letter(grade, scale) for scale in _SCALES for grade in scale if rating_key(grade) == rating_key(label))
    return next(found, label)


def agency_order(labels: Sequence[str]) -> list[int]:
    """The labels' places, best first, if all are on one agency's scale. Otherwise they stay as they are."""
    keys = [rating_key(label) for label in labels]
    for scale in ([rating_key(grade) for grade in scale] for scale in _SCALES):
        if set(keys) <= set(scale):
            return [keys.index(key) for key in scale if key in keys]
    return list(range(len(keys)))


def places_of(labels: Sequence[str], argument: str, grades: Sequence[str], other: str) -> list[int]:
    """Where each label stands among another argument's grades. Any word for default matches any other."""
    places = {rating_key(grade): place for place, grade in enumerate(grades)}
    default = max((place for key, place in places.items() if key in DEFAULTS), default=None)
    places = places if default is None else dict.fromkeys(DEFAULTS, default) | places
    for label in labels:
        if rating_key(label) not in places:
            raise BadInput(argument, f"the grade {quoted(label)} is missing from {other}. Use the same grades in both.")
    return [places[rating_key(label)] for label in labels]


def grade_on_agency_scale(labels: Sequence[str], letters_only: bool) -> Grading:
    """The grades are those that occur, in the scale's order."""
    scale = _scale_of([label for label in labels if rating_key(label) not in DEFAULTS | WITHDRAWALS])
    grade_of = {rating_key(grade): _letter(grade, scale) if letters_only else grade for grade in scale}
    used = {grade_of.get(rating_key(label)) for label in labels}
    grades = (*(grade for grade in dict.fromkeys(grade_of.values()) if grade in used), DEFAULT_LABEL)
    places = {key: grades.index(grade) for key, grade in grade_of.items() if grade in used}
    return _graded(labels, grades, places)


def grade_on_own_scale(labels: Sequence[str], grades: Sequence[str]) -> Grading:
    if not 2 <= len(grades) <= MAX_GRADES:
        raise BadInput("grades", f'give from 2 to {MAX_GRADES} labels, best first and default last, or "letter".')
    places: dict[str, int] = {}
    for place, grade in enumerate(grades):
        if places.setdefault(rating_key(grade), place) != place:
            raise BadInput("grades", f"{quoted(grade)} is listed twice. List each grade once.")
    last = rating_key(grades[-1])
    unlisted_default = any(rating_key(label) in DEFAULTS - places.keys() for label in labels)
    if last in WITHDRAWALS or (is_agency_grade(last) and (unlisted_default or len(last) > 1)):
        raise BadInput("grades", f'the last label stands for default, and {quoted(grades[-1])} does not. End with "D".')
    return _graded(labels, tuple(grades), places)


def _graded(labels: Sequence[str], grades: tuple[str, ...], places: dict[str, int]) -> Grading:
    places = dict.fromkeys(DEFAULTS, len(grades) - 1) | dict.fromkeys(WITHDRAWALS, WITHDRAWN) | places
    for label in labels:
        if rating_key(label) not in places:
            raise UnknownRating(label, 'It is not among the grades. Add it there, or give "letter" to fold notches.')
    return Grading(grades, [places[rating_key(label)] for label in labels])


def _scale_of(labels: list[str]) -> list[str]:
    def lacking(scale: list[str]) -> list[str]:
        keys = {rating_key(grade) for grade in scale}
        return [label for label in labels if rating_key(label) not in keys]

    # AAA, A and B are on every scale: among those that fit, take the one that spells the labels as given.
    scale = min(_SCALES, key=lambda scale: (len(lacking(scale)), -len(set(labels) & set(scale))))
    if not lacking(scale):
        return scale
    stray = lacking(scale)[0]
    for other in _SCALES:
        if stray not in lacking(other):
            native = next(label for label in lacking(other) if label not in lacking(scale))
            raise UnknownRating(stray, f"It is on another agency's scale than {quoted(native)}. Keep to one agency.")
    raise UnknownRating(stray, "It is on no agency's scale. Correct it, or list your own scale in grades.")


def _letter(grade: str, scale: list[str]) -> str:
    letter = re.split(r"[^A-Za-z]", grade)[0]
    return ("Caa" if "Caa" in scale else "CCC") if letter.startswith("C") else letter
