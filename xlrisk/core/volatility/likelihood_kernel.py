"""The compiled Gaussian likelihood of GARCH(1,1) and GJR(1,1), with its exact gradient and Hessian.

    e[t] = y[t] − mu − phi·lagged[t]
    h[t] = omega + a·e[t−1]² + beta·h[t−1],    h[0] = omega + (up + down + beta)·mean(e²)

In GARCH a = up, and down is 0. In GJR a = 2·up after a gain and 2·down after a loss. Either way the
persistence is up + down + beta and each term is non-negative, so the valid region is a simplex.
"""

import math

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.compiled import kernel

MU, PHI, OMEGA, UP, DOWN, BETA = range(6)
PARAMETERS = 6
# Rows of the workspace. Its first six hold the derivative of h by each parameter.
SHOCK, VARIANCE, _SLOPE, _CURVATURE, _CROSS, _ADJOINT = range(6, 12)
_ROWS = 12


@kernel
def new_workspace(observations: int) -> Floats:
    return np.empty((_ROWS, observations))


@kernel
def _news_weights(shock: float, asymmetric: bool) -> tuple[float, float]:
    down = 2.0 if asymmetric and shock < 0 else 0.0
    return (2.0 - down if asymmetric else 1.0), down


@kernel
def cost(y: Floats, lagged: Floats, asymmetric: bool, point: Floats, work: Floats) -> float:
    """½ Σ (log h + e²/h). Leaves e and h in the workspace."""
    count = len(y)
    mu, phi, omega, up, down, beta = point[MU], point[PHI], point[OMEGA], point[UP], point[DOWN], point[BETA]
    shocks, variances = work[SHOCK], work[VARIANCE]
    squares = 0.0
    for t in range(count):
        shocks[t] = y[t] - mu - phi * lagged[t]
        squares += shocks[t] ** 2
    # The news terms first, so that the recursion itself is one multiply-add a step.
    news = work[_SLOPE]
    for t in range(count):
        up_weight, down_weight = _news_weights(shocks[t], asymmetric)
        news[t] = omega + (up * up_weight + down * down_weight) * shocks[t] ** 2
    variance = omega + (up + down + beta) * squares / count
    for t in range(count):
        variances[t] = variance
        variance = news[t] + beta * variance
    total = 0.0
    for t in range(count):
        total += shocks[t] ** 2 / variances[t]
    # One logarithm serves 16 variances: on standardised data their product stays in range.
    whole = count - count % 16
    for start in range(0, whole, 16):
        product = 1.0
        for offset in range(16):
            product *= variances[start + offset]
        total += math.log(product)
    for t in range(whole, count):
        total += math.log(variances[t])
    return total / 2


@kernel
def derivatives(
    lagged: Floats, asymmetric: bool, point: Floats, work: Floats, gradient: Floats, hessian: Floats
) -> None:
    """Fill the gradient and Hessian of `cost`, which must just have been called at this point."""
    count = len(lagged)
    shocks, variances = work[SHOCK], work[VARIANCE]
    slope, curvature, cross, adjoint = work[_SLOPE], work[_CURVATURE], work[_CROSS], work[_ADJOINT]
    by_mu, by_phi = _variance_derivatives(lagged, asymmetric, point, work)

    mean_mu = mean_phi = mu_mu = mu_phi = phi_phi = 0.0
    for t in range(count):
        precision = 1 / variances[t]
        pull = shocks[t] * precision
        slope[t] = precision * (1 - shocks[t] * pull) / 2
        curvature[t] = precision**2 * (shocks[t] * pull - 0.5)
        cross[t] = pull * precision
        mean_mu -= pull
        mean_phi -= pull * lagged[t]
        mu_mu += precision
        mu_phi += precision * lagged[t]
        phi_phi += precision * lagged[t] ** 2

    # Σ slope[t]·∂²h[t] equals Σ adjoint[t]·(what step t adds to ∂²h): no second-order recursion is needed.
    carried = 0.0
    for t in range(count - 1, -1, -1):
        adjoint[t] = carried  # that of step t + 1, which is built from the values at t
        carried = slope[t] + point[BETA] * carried

    hessian[:] = 0.0
    for row in range(PARAMETERS):
        change = work[row]
        first = with_mu = with_phi = with_beta = 0.0
        for t in range(count):
            first += slope[t] * change[t]
            with_mu += cross[t] * change[t]
            with_phi += cross[t] * change[t] * lagged[t]
            with_beta += adjoint[t] * change[t]
        gradient[row] = first
        _add_both_ways(hessian, row, MU, with_mu)
        _add_both_ways(hessian, row, PHI, with_phi)
        _add_both_ways(hessian, row, BETA, with_beta)
        for column in range(row + 1):
            other = work[column]
            total = 0.0
            for t in range(count):
                total += curvature[t] * change[t] * other[t]
            _add_both_ways(hessian, row, column, total / 2 if row == column else total)
    gradient[MU] += mean_mu
    gradient[PHI] += mean_phi

    up, down = point[UP], point[DOWN]
    start_up = carried * (up + down + point[BETA]) / count
    up_mu = up_phi = down_mu = down_phi = 0.0
    for t in range(count):
        up_weight, down_weight = _news_weights(shocks[t], asymmetric)
        weight = 2 * (adjoint[t] * (up * up_weight + down * down_weight) + start_up)
        mu_mu += weight
        mu_phi += weight * lagged[t]
        phi_phi += weight * lagged[t] ** 2
        push = -2 * adjoint[t] * shocks[t]
        up_mu += push * up_weight
        up_phi += push * up_weight * lagged[t]
        down_mu += push * down_weight
        down_phi += push * down_weight * lagged[t]
    hessian[MU, MU] += mu_mu
    hessian[PHI, PHI] += phi_phi
    _add_both_ways(hessian, MU, PHI, mu_phi)
    _add_both_ways(hessian, UP, MU, up_mu + carried * by_mu)
    _add_both_ways(hessian, UP, PHI, up_phi + carried * by_phi)
    _add_both_ways(hessian, DOWN, MU, down_mu + carried * by_mu)
    _add_both_ways(hessian, DOWN, PHI, down_phi + carried * by_phi)
    _add_both_ways(hessian, BETA, MU, carried * by_mu)
    _add_both_ways(hessian, BETA, PHI, carried * by_phi)


@kernel
def _variance_derivatives(lagged: Floats, asymmetric: bool, point: Floats, work: Floats) -> tuple[float, float]:
    """Fill ∂h by each parameter. Returns the derivatives of mean(e²) by mu and by phi."""
    count = len(lagged)
    shocks, variances = work[SHOCK], work[VARIANCE]
    up, down, beta = point[UP], point[DOWN], point[BETA]
    square = by_mu = by_phi = 0.0
    for t in range(count):
        square += shocks[t] ** 2
        by_mu += shocks[t]
        by_phi += shocks[t] * lagged[t]
    square, by_mu, by_phi = square / count, -2 * by_mu / count, -2 * by_phi / count
    d_mu, d_phi = (up + down + beta) * by_mu, (up + down + beta) * by_phi
    d_omega, d_up, d_down, d_beta = 1.0, square, square, square
    for t in range(count):
        work[MU, t], work[PHI, t], work[OMEGA, t] = d_mu, d_phi, d_omega
        work[UP, t], work[DOWN, t], work[BETA, t] = d_up, d_down, d_beta
        shock = shocks[t]
        up_weight, down_weight = _news_weights(shock, asymmetric)
        push = -2 * (up * up_weight + down * down_weight) * shock
        d_mu = push + beta * d_mu
        d_phi = push * lagged[t] + beta * d_phi
        d_omega = 1 + beta * d_omega
        d_up = up_weight * shock**2 + beta * d_up
        d_down = down_weight * shock**2 + beta * d_down
        d_beta = variances[t] + beta * d_beta
    return by_mu, by_phi


@kernel
def _add_both_ways(matrix: Floats, row: int, column: int, amount: float) -> None:
    matrix[row, column] += amount
    matrix[column, row] += amount
