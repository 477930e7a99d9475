"""Every other GARCH model through arch, with the start-up and the bounds of the compiled path."""

import math
import warnings
from typing import Any

import numpy as np
from arch.univariate import ARX, EGARCH, GARCH, GeneralizedError, Normal, SkewStudent, StudentsT

from xlrisk.core.arrays import Floats, read_only
from xlrisk.core.volatility.compiled_fit import fit_compiled
from xlrisk.core.volatility.model import MAX_PERSISTENCE, GarchFit, GarchModel, Recursion

DISTRIBUTIONS: dict[str, Any] = {"normal": Normal, "t": StudentsT, "skew-t": SkewStudent, "ged": GeneralizedError}
_SHAPE_STARTS = {"normal": [], "t": [8.0], "skew-t": [8.0, 0.0], "ged": [1.5]}
# arch's default leaves the fourth digit open. The looser one serves where rounding defeats the first.
_TOLERANCES = (1e-10, 1e-7)
_CONSTANT_VARIANCE_LIKELIHOOD = -(math.log(2 * math.pi) + 1) / 2  # for each standardised return


class _BenchmarkStartUp:
    """Starts the recursion from the mean squared residual, where arch would weight the first 75."""

    def compute_variance(self, parameters: Any, resids: Any, sigma2: Any, backcast: Any, var_bounds: Any) -> Any:
        process: Any = super()
        start = process.backcast_transform(float(np.mean(resids**2)))
        return process.compute_variance(parameters, resids, sigma2, start, var_bounds)

    def constraints(self) -> Any:
        process: Any = super()
        loadings, floors = process.constraints()
        floors[-1] = -MAX_PERSISTENCE
        return loadings, floors


class _Garch(_BenchmarkStartUp, GARCH):
    pass


class _Egarch(_BenchmarkStartUp, EGARCH):
    pass


def arch_model_of(standard: Floats, model: GarchModel) -> ARX:
    recursion = model.recursion
    process = _Egarch if recursion.family == "egarch" else _Garch
    asymmetric_lags = 0 if recursion.family == "garch" else recursion.shock_lags
    return ARX(
        standard,
        lags=1 if model.has_lag else None,
        constant=model.has_constant,
        volatility=process(p=recursion.shock_lags, o=asymmetric_lags, q=recursion.variance_lags),
        distribution=DISTRIBUTIONS[model.innovations](),
        rescale=False,
    )


def fit_with_arch(standard: Floats, model: GarchModel, scale: float) -> GarchFit | None:
    """Fit standardised returns from arch's own start and from the compiled optimum. None if both fail."""
    # Rounding removes the last-bit noise of standardising, which arch's numerical gradients would magnify.
    standard = np.round(standard, 10)
    problem = arch_model_of(standard, model)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        starts = [None, *_starts_from_compiled(standard, model)]
        optima = [optimum for start in starts if (optimum := _optimise(problem, start)) is not None]
    if not optima:
        return None
    best = max(optima, key=lambda optimum: optimum.loglikelihood)
    shocks = np.array(best.resid)[model.has_lag :]
    # SLSQP can report success far from any optimum: a constant variance must not do clearly better.
    if best.loglikelihood / len(shocks) < _CONSTANT_VARIANCE_LIKELIHOOD - 0.01:
        return None
    return _as_fit(best, model, scale, shocks)


def _optimise(problem: ARX, start: Floats | None) -> Any:
    for tolerance in _TOLERANCES:
        result = problem.fit(
            disp="off", show_warning=False, starting_values=start, tol=tolerance, options={"maxiter": 500}
        )
        if result.convergence_flag == 0 and math.isfinite(result.loglikelihood):
            return result
    return None


def _starts_from_compiled(standard: Floats, model: GarchModel) -> list[Floats]:
    """The nearest Gaussian (1,1) optimum, so that a richer model never does worse than the one it nests."""
    recursion = model.recursion
    nested = GarchModel(Recursion("garch" if recursion.family == "garch" else "gjr"), mean=model.mean)
    fit = fit_compiled(standard, nested, 1.0)
    if fit is None:
        return []
    inside = 1 - 1e-6  # arch discards a start that is on a constraint
    omega, alpha, gamma, beta = fit.omega * 1.001, fit.alpha[0], list(fit.gamma), fit.beta[0]
    if recursion.family == "egarch":
        persistence = alpha + gamma[0] / 2 + beta
        omega, alpha, gamma, beta = 0.0, 2 * alpha + gamma[0], [-gamma[0] / 2], min(persistence, 0.99)

    def lags(first: float, count: int) -> list[float]:
        return [first * inside, *[0.0] * count][:count]

    start = [fit.mu] * model.has_constant + [fit.phi] * model.has_lag + [omega]
    start += lags(alpha, recursion.shock_lags) + (lags(gamma[0], recursion.shock_lags) if gamma else [])
    return [np.array(start + lags(beta, recursion.variance_lags) + _SHAPE_STARTS[model.innovations])]


def _as_fit(result: Any, model: GarchModel, scale: float, shocks: Floats) -> GarchFit:
    values = iter(result.params.tolist())

    def take(count: int) -> tuple[float, ...]:
        return tuple(next(values) for _ in range(count))

    process, distribution = result.model.volatility, result.model.distribution
    mu = next(values) if model.has_constant else 0.0
    phi = next(values) if model.has_lag else 0.0
    omega, alpha, gamma, beta = next(values), take(process.p), take(process.o), take(process.q)
    shape = take(distribution.num_params)
    return GarchFit(
        model=model,
        scale=scale,
        mu=mu,
        phi=phi,
        omega=omega,
        alpha=alpha,
        gamma=gamma,
        beta=beta,
        shape=shape,
        log_likelihood=float(result.loglikelihood),
        shocks=read_only(shocks),
        variances=read_only(np.array(result.conditional_volatility)[model.has_lag :] ** 2),
        downside_variance=float(distribution.partial_moment(2, 0.0, shape)) if model.innovations == "skew-t" else 0.5,
    )
