"""Fitting where λ is free. EM crawls along its ridge, so the E-step gives a gradient (Fisher's identity) to L-BFGS."""

import math

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.hyperbolic.distribution import Hyperbolic
from xlrisk.core.hyperbolic.mixing import LARGEST_ORDER, LOG_SHAPES, ZERO_CHI, ZERO_PSI, Mixing


def with_free_shape(white: Floats, start: Hyperbolic) -> Hyperbolic:
    """The point is asinh λ, log √(χψ), μ + γ, γ and the dispersion's Cholesky factor. A χ or ψ of 0 stays 0."""
    size, lower = len(start.mu), np.tril_indices(len(start.mu))

    def mixing_at(shapes: Floats) -> Mixing:
        lam = math.sinh(shapes[0])
        if start.mixing.chi == ZERO_CHI:
            return Mixing(lam, ZERO_CHI, 2 * lam)
        if start.mixing.psi == ZERO_PSI:
            return Mixing(lam, -2 * lam, ZERO_PSI)
        mixing = Mixing(lam, math.exp(shapes[1]), math.exp(shapes[1]))
        return mixing.divided_by(mixing.mean())

    def unpacked(point: Floats) -> tuple[Hyperbolic, Floats]:
        mean, gamma, entries = np.split(point[2:], [size, 2 * size])
        factor = np.zeros((size, size))
        factor[lower] = entries
        return Hyperbolic(mixing_at(point[:2]), mean - gamma, gamma, factor @ factor.T), factor

    def cost(point: Floats) -> tuple[float, Floats]:
        model, factor = unpacked(point)
        log_densities, posterior = model.given(white)
        inverse, plain, log = posterior.moments()
        means = float(inverse.mean()), float(plain.mean()), float(log.mean())
        steps = 1e-4 * np.eye(2)
        rises = [
            mixing_at(point[:2] + step).fit_to(*means) - mixing_at(point[:2] - step).fit_to(*means) for step in steps
        ]
        offsets, undo = white - model.mu, np.linalg.inv(factor)
        drift = np.outer(offsets.mean(axis=0), model.gamma)
        scatter = (offsets.T * inverse) @ offsets / len(white) - drift - drift.T
        scatter += means[1] * np.outer(model.gamma, model.gamma)
        by_mu = undo.T @ undo @ (inverse @ offsets / len(white) - model.gamma)
        by_gamma = undo.T @ undo @ (offsets.mean(axis=0) - means[1] * model.gamma)
        by_factor = undo.T @ (undo @ scatter @ undo.T - np.eye(size))
        return -log_densities.mean(), -np.concatenate(
            [np.array(rises) / 2e-4, by_mu, by_gamma - by_mu, by_factor[lower]]
        )

    shapes = [math.asinh(start.mixing.lam), math.log(start.mixing.chi * start.mixing.psi) / 2]
    origin = np.concatenate([shapes, start.mu + start.gamma, start.gamma, np.linalg.cholesky(start.dispersion)[lower]])
    widest = math.asinh(LARGEST_ORDER)
    orders = (0.1 if start.mixing.chi == ZERO_CHI else -widest, -0.1 if start.mixing.psi == ZERO_PSI else widest)
    bounds = [orders, LOG_SHAPES] + [(None, None)] * (len(origin) - 2)
    options = {"gtol": 1e-8, "ftol": 1e-13, "maxfun": 300, "maxcor": 30}
    return unpacked(scipy.optimize.minimize(cost, origin, jac=True, bounds=bounds, options=options).x)[0]
