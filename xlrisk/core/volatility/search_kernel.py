"""The compiled search for the best of a GARCH likelihood's local optima."""

import math

import numpy as np

from xlrisk.core.arrays import Flags, Floats
from xlrisk.core.compiled import kernel
from xlrisk.core.newton_kernel import newton_step
from xlrisk.core.volatility.descent_kernel import CONVERGED_GAIN, COST, POINT_SIZE, SLACK, descend
from xlrisk.core.volatility.likelihood_kernel import BETA, DOWN, MU, OMEGA, PHI, SHOCK, UP, VARIANCE, derivatives
from xlrisk.core.volatility.model import MAX_PERSISTENCE, MIN_OMEGA

# (alpha, beta). Short, calm or jumpy samples have rival optima: no memory, short memory, a drifting variance.
STARTS = np.array(
    [[0.08, 0.89], [0.2, 0.0], [0.03, 0.96], [0.5, 0.35], [0.01, 0.19], [0.0, 0.999], [0.2, 0.75], [0.8, 0.05]]
)
MAX_OPTIMA = 2 * len(STARTS)
# In 8,000 windows of ten series, searched from 39 starts, no rival beat a first optimum with evidence over 17.
DECISIVE_EVIDENCE = 30.0


@kernel
def new_optima() -> Floats:
    """Room for local optima, best first: a row is a point and then its cost."""
    return np.empty((MAX_OPTIMA, POINT_SIZE + 1))


@kernel
def search(y: Floats, lagged: Floats, free: Flags, work: Floats, optima: Floats) -> int:
    """Fill `optima` from the fixed starts, and return how many there are."""
    found = explore(y, lagged, free, starting_point(y, free, 0), work, optima, 0)
    if found and evidence(optima[0, COST], work) > DECISIVE_EVIDENCE:
        return found
    for start in range(1, len(STARTS)):
        found = explore(y, lagged, free, starting_point(y, free, start), work, optima, found)
    return search_ridge(y, lagged, free, work, optima, found) if found else 0


@kernel
def search_ridge(y: Floats, lagged: Floats, free: Flags, work: Floats, optima: Floats, found: int) -> int:
    """Start from longer and shorter memories than the best optimum's, where its ridge may hold a close twin."""
    best = optima[0, :POINT_SIZE].copy()
    for stretch in (0.4, 1.9, 4.0):
        point = best.copy()
        point[BETA] = max(MAX_PERSISTENCE - stretch * (MAX_PERSISTENCE - best[BETA]), 0.0)
        # Along the ridge the news terms grow more slowly than 1 − β, and the long-run variance stays.
        room, news = MAX_PERSISTENCE - point[BETA], best[UP] + best[DOWN]
        growth = min(stretch**0.65, 0.97 * room / (news + 1e-12))
        point[UP], point[DOWN] = growth * best[UP], growth * best[DOWN]
        point[SLACK] = room - growth * news
        point[OMEGA] = max(point[SLACK], MIN_OMEGA)
        found = explore(y, lagged, free, point, work, optima, found)
    return found


@kernel
def explore(y: Floats, lagged: Floats, free: Flags, point: Floats, work: Floats, optima: Floats, found: int) -> int:
    """Descend from `point`, and rank a new optimum among the `found` ones. Returns their new number."""
    reached = descend(y, lagged, free, point, work, optima[:found])
    if math.isinf(reached):
        return found
    rank = min(found, MAX_OPTIMA - 1)
    while rank and reached < optima[rank - 1, COST] - CONVERGED_GAIN:
        for index in range(POINT_SIZE + 1):
            optima[rank, index] = optima[rank - 1, index]
        rank -= 1
    for index in range(POINT_SIZE):
        optima[rank, index] = point[index]
    optima[rank, COST] = reached
    return min(found + 1, MAX_OPTIMA)


@kernel
def evidence(reached: float, work: Floats) -> float:
    """How plainly the optimum in the workspace shows clustering: the plainer, the less likely a rival.

    It is the gain in likelihood over a constant variance, divided by the variance of z².
    """
    shocks, variances = work[SHOCK], work[VARIANCE]
    count = len(shocks)
    squares = spread = 0.0
    for t in range(count):
        squares += shocks[t] ** 2
        spread += (shocks[t] ** 2 / variances[t] - 1) ** 2
    return (count * (math.log(squares / count) + 1) / 2 - reached) * count / spread


@kernel
def flatness(lagged: Floats, free: Flags, point: Floats, work: Floats) -> float:
    """The standard error of β over 1 − β, for the optimum in the workspace. Twin optima lie on flat ridges."""
    gradient, hessian, column = np.zeros(POINT_SIZE), np.zeros((POINT_SIZE, POINT_SIZE)), np.empty(POINT_SIZE)
    derivatives(lagged, free[DOWN], point, work, gradient, hessian)
    moving = free.copy()
    moving[SLACK] = False
    gradient[:] = 0.0
    gradient[BETA] = -1.0
    return math.sqrt(column[BETA]) / (1 - point[BETA]) if newton_step(hessian, gradient, moving, column) else math.inf


@kernel
def starting_point(y: Floats, free: Flags, start: int) -> Floats:
    alpha, beta = STARTS[start, 0], STARTS[start, 1]
    point = np.empty(POINT_SIZE)
    point[MU] = y.mean() if free[MU] else 0.0
    point[PHI] = 0.0
    point[OMEGA] = 1 - alpha - beta
    point[DOWN] = alpha / 2 if free[DOWN] else 0.0
    point[UP] = alpha - point[DOWN]
    point[BETA] = beta
    point[SLACK] = MAX_PERSISTENCE - alpha - beta
    return point
