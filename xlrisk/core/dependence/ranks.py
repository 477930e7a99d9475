"""Ranks and rank correlations. Rows are periods and columns are series, none of them constant."""

import numpy as np

from xlrisk.core.arrays import Floats, Ints
from xlrisk.core.parallel import in_chunks


def _counts(values: Floats, side: str) -> Ints:
    """For each series, as a row: how many of its values lie below each one (left), or up to it (right)."""
    return np.array([np.searchsorted(np.sort(column), column, side) for column in values.T])  # type: ignore[call-overload]


def pseudo_observations(values: Floats) -> Floats:
    """Ranks over n + 1. Ties share their mean rank."""
    return ((_counts(values, "left") + _counts(values, "right") + 1) / (2 * (len(values) + 1))).T


def spearman(values: Floats) -> Floats:
    return np.atleast_2d(np.corrcoef(pseudo_observations(values).T))


def kendall(values: Floats) -> Floats:
    from xlrisk.core.dependence.kendall_kernel import fill_row

    ranks, taus = _counts(values, "left") + 1, np.zeros((values.shape[1], values.shape[1]))
    in_chunks(len(ranks), 1, lambda row: fill_row(ranks, np.argsort(ranks[row.start]), row.start, taus[row.start]))
    return np.clip(taus + taus.T + np.eye(len(taus)), -1, 1)
