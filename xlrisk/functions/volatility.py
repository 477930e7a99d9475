"""Volatility models."""

from typing import Annotated

from xlrisk.cells.bounds import between
from xlrisk.cells.results import Column
from xlrisk.core.volatility.forecast import forecast_volatility
from xlrisk.core.volatility.garch import fit_garch
from xlrisk.core.volatility.model import GarchModel
from xlrisk.functions.arguments import GARCH, MAX_HORIZON, Innovations, Mean, Model, Returns
from xlrisk.functions.declaration import Family
from xlrisk.functions.readers import Count

family = Family("Volatility")

Periods = Annotated[int, Count("How many periods to forecast.", between(1, MAX_HORIZON, whole=True))]


@family.function
def garch_forecast(
    returns: Returns, horizon: Periods = 1, model: Model = GARCH, dist: Innovations = "normal", mean: Mean = "constant"
) -> Column:
    """The volatility of each of the next periods from a fitted GARCH model, down a column.

    Each is the root of that one period's expected conditional variance, in the unit of the returns. The
    recursion starts from the mean squared residual, and persistence is held below 1.
    """
    fit = fit_garch(returns.values, GarchModel(model, dist, mean))
    return Column(forecast_volatility(fit, horizon), counting="period")
