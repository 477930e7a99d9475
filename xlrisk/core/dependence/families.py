"""Making a copula from its family's name and its parameters."""

import math
from typing import Literal

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.dependence.clayton import Clayton
from xlrisk.core.dependence.copula import Copula, Independence, Monotonic
from xlrisk.core.dependence.correlation import check_correlations, equicorrelation
from xlrisk.core.dependence.elliptical import Elliptical
from xlrisk.core.dependence.frank import Frank
from xlrisk.core.dependence.gumbel import Gumbel
from xlrisk.core.errors import BadInput

FittedFamily = Literal["gaussian", "t", "clayton", "gumbel", "frank"]
AnyFamily = Literal[FittedFamily, "independence", "comonotonic", "countermonotonic"]
ARCHIMEDEAN: dict[str, type[Clayton | Gumbel | Frank]] = {"clayton": Clayton, "gumbel": Gumbel, "frank": Frank}
MAX_DIMENSION = 1000
MAX_THETA = 1e6


def make_copula(family: AnyFamily, parameter: Floats | None, size: int, df: float | None) -> Copula:
    """`parameter` is a 1 × 1 matrix for θ or for a ρ that serves every pair."""
    if not 2 <= size <= MAX_DIMENSION:
        raise BadInput(
            "points", f"a copula has from 2 to {MAX_DIMENSION:,} dimensions, not {size:,}. Give each a column."
        )
    if family == "independence":
        return Independence(size)
    if family in ("comonotonic", "countermonotonic"):
        if family == "countermonotonic" and size > 2:
            raise BadInput("family", "only two series can be countermonotonic. Use two dimensions.")
        return Monotonic(size, family == "comonotonic")
    if parameter is None or (family in ARCHIMEDEAN and parameter.size > 1):
        wanted = "one number, theta" if family in ARCHIMEDEAN else "a correlation or a correlation matrix"
        raise BadInput("parameter", f"the {family} copula takes {wanted}.")
    if family in ARCHIMEDEAN:
        return archimedean(family, parameter.item(), size)
    if family == "t" and df is None:
        raise BadInput("df", "the t copula needs its degrees of freedom. Enter a number such as 4.")
    correlations = equicorrelation(parameter.item(), size) if parameter.size == 1 else parameter
    if len(correlations) != size:
        raise BadInput("parameter", f"the matrix is for {len(correlations)} dimensions, not {size}. Make them agree.")
    check_correlations(correlations, "parameter")
    return Elliptical(np.clip(correlations, -1, 1), df if family == "t" and df else math.inf)


def archimedean(family: str, theta: float, size: int) -> Copula:
    independent = 1.0 if family == "gumbel" else 0.0
    lowest = {"clayton": -1.0, "frank": -MAX_THETA}.get(family, 1.0) if size == 2 else independent
    if not lowest <= theta <= MAX_THETA:
        raise BadInput(
            "parameter",
            f"in {size} dimensions the {family} copula takes a theta from {lowest:,.0f} to {MAX_THETA:,.0f}.",
        )
    if abs(theta - independent) < 1e-9:
        return Independence(size)
    return Monotonic(2, False) if (family, theta) == ("clayton", -1) else ARCHIMEDEAN[family](theta, size)
