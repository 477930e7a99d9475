"""Compiled Kendall's τ-b, counting pairs with a Fenwick tree in n log n steps."""

import math

import numpy as np

from xlrisk.core.arrays import Floats, Ints
from xlrisk.core.compiled import kernel


@kernel
def fill_row(ranks: Ints, order: Ints, row: int, taus: Floats) -> None:
    """τ of series `row` with each later one. A rank is 1 plus the count of smaller values; `order` sorts `row`."""
    count, own = ranks.shape[1], ranks[row]
    tree, seen = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    for column in range(row + 1, len(ranks)):
        other = ranks[column]
        tree[:] = 0
        seen[:] = 0
        surplus = entered = 0  # concordant pairs less discordant ones
        for position in range(count):
            # Values tied in this series enter the tree together, once all of them have been compared.
            while own[order[entered]] < own[order[position]]:
                node = other[order[entered]]
                seen[node] += 1
                while node <= count:
                    tree[node] += 1
                    node += node & -node
                entered += 1
            rank, below = other[order[position]], 0
            node = rank - 1
            while node:
                below += tree[node]
                node -= node & -node
            surplus += 2 * below + seen[rank] - entered
        # The ranks, less 1 each, add up to the number of pairs that are not tied.
        taus[column] = surplus / (math.sqrt(own.sum() - count) * math.sqrt(other.sum() - count))
