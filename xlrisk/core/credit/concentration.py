"""How unevenly a book is spread over its names."""

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.errors import NoAnswer


def rising_shares(exposures: Floats) -> Floats:
    if not exposures.any():
        raise NoAnswer("exposure", "every exposure is 0, so there are no shares. Enter the amounts lent.")
    scaled = np.sort(exposures) / exposures.max()
    return scaled / scaled.sum()


def gini(shares: Floats) -> float:
    """Of rising shares: twice the area between their Lorenz curve and the diagonal."""
    count = len(shares)
    return float((2 * np.arange(count) + 1 - count) @ (shares - shares[0]) / count)
