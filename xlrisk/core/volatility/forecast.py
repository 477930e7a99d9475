"""Volatility forecasts from a fitted model: the root of each future period's expected variance."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.volatility.model import MAX_PERSISTENCE, GarchFit

NORMAL_MEAN_SIZE = math.sqrt(2 / math.pi)  # arch centres |z| on this, whatever the innovations


def forecast_volatility(fit: GarchFit, horizon: int) -> Floats:
    """The conditional volatility of each of the next `horizon` periods, in the data's units."""
    expected = _egarch_variances if fit.model.recursion.family == "egarch" else _garch_variances
    return fit.scale * np.sqrt(expected(fit, horizon))


def long_run_volatility(fit: GarchFit) -> float:
    """The forecast's limit. NaN where persistence is at its bound, so that there is none."""
    if fit.persistence > MAX_PERSISTENCE - 1e-7:
        return math.nan
    if fit.model.recursion.family != "egarch":
        return fit.scale * math.sqrt(fit.omega / (1 - fit.persistence))
    settled = 30 * max(len(fit.beta), 1) / (1 - fit.persistence)
    return float(forecast_volatility(fit, math.ceil(settled))[-1]) if settled < 50_000 else math.nan


def _garch_variances(fit: GarchFit, horizon: int) -> Floats:
    lags = max(len(fit.alpha), len(fit.beta))
    squares = (fit.shocks[-lags:] ** 2).tolist()
    down_squares = (np.minimum(fit.shocks[-lags:], 0) ** 2).tolist()
    variances = fit.variances[-lags:].tolist()
    for _ in range(horizon):
        variance = fit.omega + lagged_sum(fit.alpha, squares) + lagged_sum(fit.gamma, down_squares)
        variance += lagged_sum(fit.beta, variances)
        squares.append(variance)
        down_squares.append(variance * fit.downside_variance)
        variances.append(variance)
    return np.array(variances[lags:])


def _egarch_variances(fit: GarchFit, horizon: int) -> Floats:
    """Exact, with no simulation: log h is linear in the future |z| and z, which are independent over time."""
    lags = max(len(fit.alpha), len(fit.beta))
    residuals = fit.residuals
    sizes, signs = (np.abs(residuals[-lags:]) - NORMAL_MEAN_SIZE).tolist(), residuals[-lags:].tolist()
    logs = np.log(fit.variances[-lags:]).tolist()
    for _ in range(horizon):
        logs.append(
            fit.omega + lagged_sum(fit.alpha, sizes) + lagged_sum(fit.gamma, signs) + lagged_sum(fit.beta, logs)
        )
        sizes.append(0.0)
        signs.append(0.0)
    by_size, by_sign = _responses(fit.alpha, fit.beta, horizon), _responses(fit.gamma, fit.beta, horizon)
    if fit.model.innovations == "normal":
        gains, losses = by_size + by_sign, by_size - by_sign
        growth = np.logaddexp(
            gains**2 / 2 + scipy.special.log_ndtr(gains), losses**2 / 2 + scipy.special.log_ndtr(losses)
        )
    else:
        # Under a t distribution E exp(a|z|) is infinite, so the residuals stand in for the innovations.
        magnitudes = np.abs(residuals)
        growth = np.zeros(horizon)
        for step in np.flatnonzero(np.abs(by_size) + np.abs(by_sign) > 1e-14):
            growth[step] = np.log(np.exp(by_size[step] * magnitudes + by_sign[step] * residuals).mean())
    return np.asarray(np.exp(np.array(logs[lags:]) + np.cumsum(growth - by_size * NORMAL_MEAN_SIZE)))


def _responses(impact: tuple[float, ...], beta: tuple[float, ...], horizon: int) -> Floats:
    """How log h answers one unit of news after 0, 1, 2… periods."""
    responses = [0.0] * (len(beta) + 1)
    for step in range(horizon - 1):
        responses.append((impact[step] if step < len(impact) else 0.0) + lagged_sum(beta, responses))
    return np.array(responses[len(beta) :])


def lagged_sum(weights: tuple[float, ...], history: Sequence[Any]) -> Any:
    return sum(weight * history[-lag] for lag, weight in enumerate(weights, start=1))
