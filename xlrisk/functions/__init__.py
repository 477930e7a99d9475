"""The catalogue: a short typed function for each worksheet function, and a module for each family."""

from xlrisk.functions import (
    backtests,
    data,
    dependence,
    describing,
    extremes,
    firm,
    help,
    measures,
    options,
    ratings,
    unbiased,
    volatility,
)
from xlrisk.functions.declaration import Function

# A module that adds to another's family, as options does to portfolios', stands for both.
FAMILIES = tuple(
    module.family
    for module in (
        data,
        describing,
        measures,
        unbiased,
        volatility,
        extremes,
        backtests,
        options,
        dependence,
        firm,
        ratings,
        help,
    )
)
CATALOGUE: dict[str, Function] = {function.name: function for family in FAMILIES for function in family.functions}
