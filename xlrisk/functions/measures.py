"""VaR and ES of one series."""

import math
from typing import Annotated

from xlrisk.core.extremes.gpd import fit_tail
from xlrisk.core.measures.historical import QuantileRule, historical_var
from xlrisk.functions.arguments import Confidence, Horizon, Returns, Tail, TailSize, Threshold, losses_of
from xlrisk.functions.declaration import Family

family = Family("VaR and ES")

Rule = Annotated[
    QuantileRule,
    "Which sample quantile: order (a loss that happened), lower (R's type 1), linear (PERCENTILE.INC) "
    "or midpoint (MATLAB's prctile).",
]


@family.function
def var_hist(returns: Returns, confidence: Confidence = 0.99, horizon: Horizon = 1, method: Rule = "order") -> float:
    """Historical value at risk: a quantile of the past losses, as a positive number.

    `order` is the ⌈n(1−c)⌉-th worst loss, and `lower` is inf{l: F(l) ≥ c}. Refused when n(1−c) < 1.
    """
    return historical_var(losses_of(returns), confidence, method) * math.sqrt(horizon)


@family.function
def es_gpd(
    returns: Returns,
    confidence: Confidence = 0.99,
    horizon: Horizon = 1,
    tail_size: TailSize = 0.1,
    threshold: Threshold = None,
    tail: Tail = "left",
) -> float:
    """Expected shortfall from a generalised Pareto distribution fitted to the largest losses.

    (VaR + β − ξu) / (1 − ξ), by maximum likelihood. With a tail of k losses the threshold u is the (k+1)-th
    largest. Refused under 10 exceedances, at a level below the threshold's, and when ξ ≥ 1.
    """
    return fit_tail(losses_of(returns, tail), tail_size, threshold).es(confidence) * math.sqrt(horizon)
