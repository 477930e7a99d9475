"""The compiled descent to a local GARCH optimum: Newton's method on a simplex.

A point is the six parameters and the slack, MAX_PERSISTENCE − persistence. The largest of up, down, beta
and the slack is eliminated at each step, which leaves plain lower bounds on the rest.
"""

import math

import numpy as np

from xlrisk.core.arrays import Flags, Floats
from xlrisk.core.compiled import kernel
from xlrisk.core.newton_kernel import newton_step
from xlrisk.core.volatility.likelihood_kernel import BETA, DOWN, OMEGA, UP, cost, derivatives
from xlrisk.core.volatility.model import MIN_OMEGA

SLACK = 6
POINT_SIZE = 7
COST = 7  # where a row of known optima keeps the cost, after the point
_LOWER = np.array([-np.inf, -np.inf, MIN_OMEGA, 0.0, 0.0, 0.0, 0.0])
_MAX_STEPS = 200
CONVERGED_GAIN = 1e-7  # in log-likelihood; the step that promises less is still taken, squaring the error


@kernel
def descend(y: Floats, lagged: Floats, free: Flags, point: Floats, work: Floats, known: Floats) -> float:
    """Move `point` to a local optimum and return its cost.

    That is infinite if it does not converge, or as soon as it is plainly heading for one of the `known` optima.
    """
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
        if _is_near_any(point, current, known):
            return math.inf
        if gain < CONVERGED_GAIN:
            return current
    return math.inf


@kernel
def _is_near_any(point: Floats, reached: float, known: Floats) -> bool:
    for row in range(len(known)):
        news, beta = known[row, UP] + known[row, DOWN], known[row, BETA]
        if (
            -CONVERGED_GAIN < reached - known[row, COST] < 1
            and abs(point[UP] + point[DOWN] - news) <= 0.15 * news + 1e-4
            and abs(point[BETA] - beta) <= 0.15 * min(1 - beta, 0.3) + 1e-4
        ):
            return True
    return False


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
        if not newton_step(hessian, gradient, moving, direction):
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
