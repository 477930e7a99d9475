"""Gaussian GARCH(1,1) and GJR(1,1) through the compiled search."""

import math

import numpy as np

from xlrisk.core.arrays import Flags, Floats, read_only
from xlrisk.core.volatility.descent_kernel import POINT_SIZE
from xlrisk.core.volatility.likelihood_kernel import SHOCK, VARIANCE, cost, derivatives, new_workspace
from xlrisk.core.volatility.model import GarchFit, GarchModel
from xlrisk.core.volatility.search_kernel import new_optima, search


def free_coordinates(model: GarchModel) -> Flags:
    """Which of mu, phi, omega, up, down, beta and the slack the search may move."""
    return np.array([model.has_constant, model.has_lag, True, True, model.recursion.family == "gjr", True, True])


def fit_compiled(standard: Floats, model: GarchModel, scale: float) -> GarchFit | None:
    """Fit standardised returns. None if no start converges."""
    y, lagged = _with_lags(standard, model)
    asymmetric = model.recursion.family == "gjr"
    optima, work = new_optima(), new_workspace(len(y))
    if not search(y, lagged, free_coordinates(model), work, optima):
        return None
    point = optima[0, :POINT_SIZE]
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


def compiled_information(standard: Floats, fit: GarchFit) -> Floats:
    """The exact observed information, for the parameters in the order of `fit.parameters`."""
    y, lagged = _with_lags(standard, fit.model)
    asymmetric = bool(fit.gamma)
    # Rows: mu, phi, omega, up, down, beta. Columns: mu, phi, omega, alpha, gamma, beta.
    change = np.eye(POINT_SIZE, 6)
    if asymmetric:
        change[3:5, 3:5] = [[0.5, 0], [0.5, 0.5]]
    point = change @ [fit.mu, fit.phi, fit.omega, *fit.alpha, sum(fit.gamma), *fit.beta]
    work, hessian = new_workspace(len(y)), np.zeros((POINT_SIZE, POINT_SIZE))
    cost(y, lagged, asymmetric, point, work)
    derivatives(lagged, asymmetric, point, work, np.zeros(POINT_SIZE), hessian)
    change = change[:, free_coordinates(fit.model)[:6]]
    return change.T @ hessian @ change


def _with_lags(standard: Floats, model: GarchModel) -> tuple[Floats, Floats]:
    return (standard[1:], standard[:-1]) if model.has_lag else (standard, np.zeros(len(standard)))
