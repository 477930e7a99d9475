"""Making one obligor of the loans that share one."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlrisk.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Borrowers:
    """Obligors are numbered from 0, in the order of their first loans."""

    of_loan: Ints
    first_loans: Ints

    @classmethod
    def numbered(cls, owners: Floats) -> Self:
        """Loans with the same number in `owners` are one obligor's. NaN is an obligor of its own."""
        keys = np.where(np.isnan(owners), -1.0 - np.arange(len(owners)), owners)
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        return cls(np.argsort(np.argsort(first))[same], np.sort(first))

    def totals(self, amounts: Floats) -> Floats:
        if len(self.first_loans) == len(amounts):
            return amounts
        order = np.argsort(amounts)  # so that no sum depends on the order of the rows
        return np.bincount(self.of_loan[order], amounts[order]).astype(float)

    def means(self, values: Floats, weights: Floats) -> Floats:
        """Weighted by the loans' losses given default, a mean PD keeps the obligor's expected loss."""
        least, most = np.full((2, len(self.first_loans)), [[np.inf], [-np.inf]])
        np.minimum.at(least, self.of_loan, values)
        np.maximum.at(most, self.of_loan, values)
        return np.clip(self.totals(values * self.shares(weights)), least, most)

    def shares(self, weights: Floats) -> Floats:
        """Each loan's share of its obligor's weight, or an equal one where that is 0."""
        totals, counts = self.totals(weights)[self.of_loan], np.bincount(self.of_loan)[self.of_loan]
        return np.where(totals > 0, weights / np.where(totals > 0, totals, 1), 1 / counts)
