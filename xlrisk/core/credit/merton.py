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
