"""Merton's model: a firm defaults if its assets, a geometric Brownian motion, end below its debt."""

import numpy as np
import scipy

from xlrisk.core.arrays import Floats


def distance(assets: Floats, volatility: Floats, debt: Floats, drift: Floats, years: Floats) -> Floats:
    """d₂ = (ln(V/D) + (μ − σ²/2)T) / (σ√T). Infinite for a firm without debt."""
    with np.errstate(divide="ignore"):
        cushion = np.log(assets / debt)
    return (cushion + (drift - volatility**2 / 2) * years) / (volatility * np.sqrt(years))


def default_probability(assets: Floats, volatility: Floats, debt: Floats, drift: Floats, years: Floats) -> Floats:
    """Φ(−d₂), taken in the lower tail so that it keeps its digits down to 1e-300."""
    return np.asarray(scipy.special.ndtr(-distance(assets, volatility, debt, drift, years)))


def first_passage_probability(assets: Floats, volatility: Floats, debt: Floats, drift: Floats, years: Floats) -> Floats:
    """The chance of ending below the debt, plus that of touching it and ending above (Black and Cox)."""
    cushion, growth = np.log(assets / debt), drift - volatility**2 / 2
    log_reflected = scipy.special.log_ndtr((growth * years - cushion) / (volatility * np.sqrt(years)))
    touched = np.where(debt > 0, np.exp(log_reflected - 2 * growth * cushion / volatility**2), 0)
    return np.where(
        cushion > 0, np.minimum(default_probability(assets, volatility, debt, drift, years) + touched, 1), 1
    )


def claims(assets: Floats, volatility: Floats, debt: Floats, rate: Floats, years: Floats) -> dict[str, Floats]:
    """What equity and debt are worth. `recovery` is the share of the face value expected back in a default."""
    d2 = distance(assets, volatility, debt, rate, years)
    d1, discounted = d2 + volatility * np.sqrt(years), debt * np.exp(-rate * years)
    log_cover, log_ndtr, ndtr = np.log(assets / discounted), scipy.special.log_ndtr, scipy.special.ndtr
    recovery = np.where(debt > 0, np.minimum(np.exp(log_cover + log_ndtr(-d1) - log_ndtr(-d2)), 1), 1)
    unborrowed = -np.expm1(log_ndtr(d2) - log_ndtr(d1) - log_cover)  # equity over the assets that replicate it
    debt_value, loss = discounted * ndtr(d2) + assets * ndtr(-d1), ndtr(-d2) * (1 - recovery)
    return {
        "equity": assets * ndtr(d1) * unborrowed,
        "debt_value": debt_value,
        "spread": -np.where(loss < 0.5, np.log1p(-loss), np.log(debt_value / discounted)) / years + 0.0,
        "recovery": recovery,
        "equity_vol": volatility / unborrowed,
    }
