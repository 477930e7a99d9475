"""Telling obligors apart by their names."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from unicodedata import normalize

import numpy as np

from xlrisk.cells.grid import Grid
from xlrisk.cells.values.columns import distinct_labels
from xlrisk.core.arrays import Ints


@dataclass(frozen=True)
class Obligors:
    numbers: Ints  # of each row's obligor; −1 for a blank
    spellings: list[str]
    same: Ints  # the obligor that each spelling stands for

    def names(self) -> dict[int, str]:
        """One spelling for each, whatever the order of the rows."""
        pairs = zip(self.same.tolist(), self.spellings, strict=True)
        return dict(sorted(pairs, reverse=True) if self.same.max(initial=-1) + 1 < len(self.same) else pairs)


def obligors_in(column: Grid) -> Obligors:
    positions, spellings = distinct_labels(column)
    same = _same_obligors(spellings)
    return Obligors(np.append(same, -1)[positions], spellings, same)


def _same_obligors(names: list[str]) -> Ints:
    """A number for each name, ignoring case, spacing and a final full stop. Hyphens count: 1-23 is not 12-3."""
    # There may be a million, so they are tidied as one text.
    joined = "\0".join(names)
    if joined.count("\0") >= len(names):
        joined = "\0".join([name.replace("\0", "") for name in names])
    joined = normalize("NFKC", joined + "\0").casefold()
    keys = " ".join(joined.split()).replace(".\0", "\0").replace(" \0", "\0").split("\0")[: len(names)]
    if len(set(keys)) == len(keys):
        return np.arange(len(keys))
    numbering: defaultdict[str, int] = defaultdict(count().__next__)
    return np.fromiter(map(numbering.__getitem__, keys), np.int64, len(keys))


def count_distinct(*numberings: Ints) -> int:
    """How many different combinations the rows have."""
    key = np.zeros(len(numberings[0]), np.int64)
    for numbers in numberings if len(key) else ():
        key = key * (np.ptp(numbers) + 1) + (numbers - numbers.min())
    if key.max(initial=0) <= 2 * len(key):
        return int(np.count_nonzero(np.bincount(key)))
    return int(np.count_nonzero(np.diff(np.sort(key)))) + 1


def group_alike(one: Ints, other: Ints) -> bool:
    """Whether two columns, such as a code and a name, make the same groups of the rows."""
    return count_distinct(one) == count_distinct(other) == count_distinct(one, other)
