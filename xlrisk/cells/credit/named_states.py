"""The labels that a user names as defaults or as withdrawals."""

from collections.abc import Sequence

from xlrisk.cells.credit.rating_labels import DEFAULT_LABEL, ORDINARY_D, WITHDRAWN_LABEL, plain_grade, rating_key
from xlrisk.cells.credit.rating_scales import runs_past_d
from xlrisk.cells.grid import quoted
from xlrisk.core.errors import BadInput


def named_among(labels: Sequence[str], texts: Sequence[str]) -> list[str]:
    """The labels that these texts name. Commas part several names, unless a label has them."""
    keys = {rating_key(label) for label in labels}
    names = {rating_key(part) for text in texts for part in ([text] if rating_key(text) in keys else text.split(","))}
    return [label for label in labels if not names.isdisjoint((rating_key(label), rating_key(plain_grade(label))))]


def renamed_states(labels: Sequence[str], defaults: Sequence[str], withdrawals: Sequence[str]) -> dict[str, str]:
    """Each label that changes, with what it becomes: D, NR, or the name of a D that is only a grade."""
    defaulted, withdrawn = named_among(labels, defaults), named_among(labels, withdrawals)
    if defaults and not defaulted:
        seen = ", ".join(map(quoted, sorted(labels)[:4])) + ", …" * (len(labels) > 4)
        raise BadInput("defaults", f"{quoted(','.join(defaults))} is not among the ratings, which are {seen}.")
    if both := [label for label in defaulted if label in withdrawn]:
        raise BadInput("withdrawals", f"{quoted(both[0])} is named as a default too. Name it once.")
    is_d_a_grade = bool(defaulted) and runs_past_d([label for label in labels if label not in withdrawn])
    ordinary = [label for label in labels if is_d_a_grade and rating_key(label) == DEFAULT_LABEL]
    return (
        dict.fromkeys(ordinary, ORDINARY_D)
        | dict.fromkeys(defaulted, DEFAULT_LABEL)
        | dict.fromkeys(withdrawn, WITHDRAWN_LABEL)
    )
