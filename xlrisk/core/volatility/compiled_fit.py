"""Gaussian GARCH(1,1) and GJR(1,1) through the compiled search."""

import math

import numpy as np

from xlrisk.core.arrays import Flags, Floats, read_only
from xlrisk.core.volatility.likelihood_kernel import SHOCK, VARIANCE, cost, new_workspace
from xlrisk.core.volatility.model import GarchFit, GarchModel
from xlrisk.core.volatility.search_kernel import POINT_SIZE, search


def free_coordinates(model: GarchModel) -> Flags:
    """Which of mu, phi, omega, up, down, beta and the slack the search may move."""
    return np.array([model.has_constant, model.has_lag, True, True, model.recursion.family == "gjr", True, True])


def fit_compiled(standard: Floats, model: GarchModel, scale: float) -> GarchFit | None:
    """Fit standardised returns. None if no start converges."""
    y, lagged = (standard[1:], standard[:-1]) if model.has_lag else (standard, np.zeros(len(standard)))
    asymmetric = model.recursion.family == "gjr"
    point, work = np.empty(POINT_SIZE), new_workspace(len(y))
    if math.isinf(search(y, lagged, free_coordinates(model), work, point)):
        return None
    log_likelihood = -cost(y, lagged, asymmetric, point, work) - len(y) * math.log(2 * math.pi) / 2
    mu, phi, omega, up, down, beta, _ = point.tolist()
    return GarchFit(
        model=model,
        scale=scale,
        mu=mu,
        phi=phi,
        omega=omega,
        alpha=(2 * up if asymmetric else up,),
        gamma=(2 * (down - up),) if asymmetric else (),
        beta=(beta,),
        shape=(),
        log_likelihood=log_likelihood,
        shocks=read_only(work[SHOCK].copy()),
        variances=read_only(work[VARIANCE].copy()),
    )
