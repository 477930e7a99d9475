"""The likelihood of any GARCH model from arch's parts, with the start-up and bounds of the compiled path."""

from typing import Any

import numpy as np
from arch.univariate import EGARCH, GARCH, GeneralizedError, Normal, SkewStudent, StudentsT

from xlrisk.core.arrays import Floats
from xlrisk.core.volatility.model import MAX_PERSISTENCE, GarchModel

DISTRIBUTIONS: dict[str, Any] = {"normal": Normal, "t": StudentsT, "skew-t": SkewStudent, "ged": GeneralizedError}


class ArchLikelihood:
    """Parameters are in arch's order: the mean's, the variance's, then the distribution's."""

    def __init__(self, standard: Floats, model: GarchModel) -> None:
        recursion = model.recursion
        self.model = model
        self.y = standard[model.has_lag :]
        regressors = [np.ones(len(self.y))] * model.has_constant + [standard[:-1]] * model.has_lag
        self.regressors = np.array(regressors).reshape(len(regressors), len(self.y))
        self.process: Any = (EGARCH if recursion.family == "egarch" else GARCH)(
            p=recursion.shock_lags, o=recursion.asymmetric_lags, q=recursion.variance_lags
        )
        self.distribution = DISTRIBUTIONS[model.innovations]()
        self.mean_part = slice(len(regressors))
        self.variance_part = slice(len(regressors), len(regressors) + self.process.num_params)
        self.shape_part = slice(self.variance_part.stop, None)

        plain_shocks = self.y - np.linalg.lstsq(self.regressors.T, self.y)[0] @ self.regressors
        self._variance_limits = self.process.variance_bounds(plain_shocks)
        bounds = [(-np.inf, np.inf)] * len(regressors) + self.process.bounds(plain_shocks)
        self.lower, self.upper = np.array(bounds + self.distribution.bounds(plain_shocks), dtype=float).T
        # loadings @ parameters >= floors. arch's last row is the limit on persistence.
        loadings, self.floors = self.process.constraints()
        self.floors[-1] = -MAX_PERSISTENCE
        self.loadings = np.zeros((len(loadings), len(self.lower)))
        self.loadings[:, self.variance_part] = loadings

    def filter(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Shocks and variances, started from the mean squared shock where arch would weight the first 75."""
        shocks = self.y - parameters[self.mean_part] @ self.regressors
        start = self.process.backcast_transform(float(np.mean(shocks**2)))
        variances = np.empty(len(shocks))
        self.process.compute_variance(parameters[self.variance_part], shocks, variances, start, self._variance_limits)
        return shocks, variances

    def terms(self, parameters: Floats) -> Floats:
        """Each observation's log-likelihood."""
        return self.distribution.loglikelihood(parameters[self.shape_part], *self.filter(parameters), individual=True)

    def standard_units(self, parameters: Floats) -> Floats:
        """Each parameter's standard error if the others were known, from the scores; at most its own size or 1."""
        terms = self.terms(parameters)
        nudges = np.where(parameters + 1e-7 < self.upper, 1e-7, -1e-7)
        scores = [(self.terms(parameters + nudge) - terms) / 1e-7 for nudge in np.diag(nudges)]
        return np.minimum(1 / np.linalg.norm(scores, axis=1), np.maximum(np.abs(parameters), 1))

    def admissible(self, parameters: Floats) -> Floats:
        """Undo an optimiser's small overstep of a bound or of the limit on persistence."""
        parameters = np.clip(parameters, self.lower, self.upper)
        persistence = -self.loadings[-1] @ parameters
        if persistence > MAX_PERSISTENCE:
            parameters[self.loadings[-1] != 0] *= MAX_PERSISTENCE / persistence
        return parameters
