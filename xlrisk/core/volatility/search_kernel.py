"""The compiled search for the GARCH optimum: Newton's method on a simplex, from several starts.

A point is the six parameters and the slack, MAX_PERSISTENCE − persistence. The largest of up, down, beta
and the slack is eliminated at each step, which leaves plain lower bounds on the rest.
"""

import math

import numpy as np

from xlrisk.core.arrays import Flags, Floats
from xlrisk.core.compiled import kernel
from xlrisk.core.volatility.likelihood_kernel import BETA, DOWN, MU, OMEGA, PHI, SHOCK, UP, VARIANCE, cost, derivatives
from xlrisk.core.volatility.model import MAX_PERSISTENCE, MIN_OMEGA

SLACK = 6
POINT_SIZE = 7
_LOWER = np.array([-np.inf, -np.inf, MIN_OMEGA, 0.0, 0.0, 0.0, 0.0])
_MAX_STEPS = 200
_CONVERGED_GAIN = 1e-7  # in log-likelihood; the step that promises less is still taken, squaring the error

# (alpha, beta). Short, calm or jumpy samples have rival optima: no memory, short memory, a drifting variance.
STARTS = np.array(
    [[0.08, 0.89], [0.2, 0.0], [0.5, 0.35], [0.03, 0.96], [0.01, 0.19], [0.8, 0.05], [0.2, 0.75], [0.0, 0.999]]
)
# In 8,000 windows of ten series, searched from 39 starts, no rival beat a first optimum with evidence over 17.
_DECISIVE_EVIDENCE = 30.0


@kernel
def search(y: Floats, lagged: Floats, free: Flags, work: Floats, best: Floats) -> float:
    """Put the best optimum in `best` and return its cost, which is infinite if no start converged."""
    lowest = math.inf
    point = np.empty(POINT_SIZE)
    for start in range(len(STARTS)):
        set_start(y, free, start, point)
        reached = descend(y, lagged, free, point, work)
        if reached < lowest - _CONVERGED_GAIN:
            lowest = reached
            for index in range(POINT_SIZE):
                best[index] = point[index]
        if start == 0 and is_decisive(reached, work):
            break
    return lowest


@kernel
def is_decisive(reached: float, work: Floats) -> bool:
    """Whether the optimum in the workspace shows such plain clustering that no rival need be sought.

    The evidence is its gain in likelihood over a constant variance, divided by the variance of z².
    """
    shocks, variances = work[SHOCK], work[VARIANCE]
    count = len(shocks)
    squares = spread = 0.0
    for t in range(count):
        squares += shocks[t] ** 2
        spread += (shocks[t] ** 2 / variances[t] - 1) ** 2
    gain = count * (math.log(squares / count) + 1) / 2 - reached
    return gain > _DECISIVE_EVIDENCE * spread / count


@kernel
def set_start(y: Floats, free: Flags, start: int, point: Floats) -> None:
    alpha, beta = STARTS[start, 0], STARTS[start, 1]
    point[MU] = y.mean() if free[MU] else 0.0
    point[PHI] = 0.0
    point[OMEGA] = 1 - alpha - beta
    point[DOWN] = alpha / 2 if free[DOWN] else 0.0
    point[UP] = alpha - point[DOWN]
    point[BETA] = beta
    point[SLACK] = MAX_PERSISTENCE - alpha - beta


@kernel
def descend(y: Floats, lagged: Floats, free: Flags, point: Floats, work: Floats) -> float:
    """Move `point` to a local optimum and return its cost, or infinity if it does not converge."""
    asymmetric = free[DOWN]
    gradient, hessian = np.zeros(POINT_SIZE), np.zeros((POINT_SIZE, POINT_SIZE))
    direction, trial = np.empty(POINT_SIZE), np.empty(POINT_SIZE)
    current = cost(y, lagged, asymmetric, point, work)
    for _ in range(_MAX_STEPS):
        derivatives(lagged, asymmetric, point, work, gradient, hessian)
        gain = _newton_direction(point, free, gradient, hessian, direction)
        if not math.isfinite(gain):
            return math.inf
        length = 1.0
        for index in range(OMEGA, POINT_SIZE):
            if direction[index] < 0:
                length = min(length, (_LOWER[index] - point[index]) / direction[index])
        while True:
            for index in range(POINT_SIZE):
                moved = point[index] + length * direction[index]
                trial[index] = _LOWER[index] if moved < _LOWER[index] + 1e-14 else moved
            reached = cost(y, lagged, asymmetric, trial, work)
            # The last term forgives rounding, which decides the comparison at the optimum itself.
            if reached <= current - 1e-4 * length * gain + 1e-13 * len(y):
                break
            length *= 0.3
            if length < 1e-14:
                return math.inf
        for index in range(POINT_SIZE):
            point[index] = trial[index]
        current = reached
        if gain < _CONVERGED_GAIN:
            return current
    return math.inf


@kernel
def _newton_direction(point: Floats, free: Flags, gradient: Floats, hessian: Floats, direction: Floats) -> float:
    """Fill a feasible descent direction, and return the fall in cost that its slope promises."""
    pivot = SLACK
    for index in range(UP, SLACK):
        if point[index] > point[pivot]:
            pivot = index
    gradient[SLACK] = 0.0
    for index in range(UP, POINT_SIZE):
        if index != pivot:
            gradient[index] -= gradient[pivot]
            for other in range(POINT_SIZE):
                hessian[index, other] -= hessian[pivot, other]
            for other in range(POINT_SIZE):
                hessian[other, index] -= hessian[other, pivot]
    moving = np.empty(POINT_SIZE, np.bool_)
    for index in range(POINT_SIZE):
        held = point[index] <= _LOWER[index] and gradient[index] >= 0
        moving[index] = free[index] and index != pivot and not held
    blocked = True
    while blocked:
        damping = 0.0
        while not _solve(hessian, gradient, moving, damping, direction):
            damping = max(4 * damping, 1e-6)
            if damping > 1e12:
                return math.nan
        blocked = False
        for index in range(POINT_SIZE):
            if moving[index] and point[index] <= _LOWER[index] and direction[index] < 0:
                moving[index] = False
                blocked = True
    gain = balance = 0.0
    for index in range(POINT_SIZE):
        gain -= gradient[index] * direction[index]
        if index >= UP:
            balance -= direction[index]
    direction[pivot] = balance
    return gain


@kernel
def _solve(hessian: Floats, gradient: Floats, moving: Flags, damping: float, direction: Floats) -> bool:
    """Solve (H + damping·diag H) d = −g over the moving coordinates. False unless that is positive definite."""
    factor = np.zeros((POINT_SIZE, POINT_SIZE))
    for row in range(POINT_SIZE):
        direction[row] = 0.0
        if not moving[row]:
            factor[row, row] = 1.0
            continue
        size = abs(hessian[row, row]) + 1e-6
        diagonal, remainder = hessian[row, row] + damping * size, -gradient[row]
        for column in range(row):
            if moving[column]:
                entry = hessian[row, column]
                for inner in range(column):
                    entry -= factor[row, inner] * factor[column, inner]
                factor[row, column] = entry / factor[column, column]
                diagonal -= factor[row, column] ** 2
                remainder -= factor[row, column] * direction[column]
        if not diagonal > 1e-12 * size:
            return False
        factor[row, row] = math.sqrt(diagonal)
        direction[row] = remainder / factor[row, row]
    for row in range(POINT_SIZE - 1, -1, -1):
        for column in range(row + 1, POINT_SIZE):
            direction[row] -= factor[column, row] * direction[column]
        direction[row] /= factor[row, row]
    return True
