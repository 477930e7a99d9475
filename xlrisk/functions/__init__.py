"""The catalogue: a short typed function for each worksheet function, and a module for each family."""

from xlrisk.functions import (
    backtests,
    default_rates,
    dependence,
    describing,
    extremes,
    firm,
    help,
    loan_simulations,
    measures,
    options,
    tables,
    unbiased,
    volatility,
)
from xlrisk.functions.declaration import Function

# A module that adds to another's family, as options does to portfolios', stands for both.
FAMILIES = tuple(
    module.family
    for module in (
        tables,
        describing,
        measures,
        unbiased,
        volatility,
        extremes,
        backtests,
        options,
        dependence,
        firm,
        default_rates,
        loan_simulations,
        help,
    )
)
CATALOGUE: dict[str, Function] = {function.name: function for family in FAMILIES for function in family.functions}
