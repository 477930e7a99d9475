"""The catalogue: a short typed function for each worksheet function."""

from xlrisk.functions import (
    backtests,
    capital,
    data,
    default_rates,
    dependence,
    describing,
    distribution_fits,
    extremes,
    factors,
    firm,
    help,
    loan_books,
    loan_simulations,
    measures,
    options,
    portfolios,
    ratings,
    reading,
    rolling,
    tables,
    unbiased,
    volatility,
)
from xlrisk.functions.declaration import Function, joined_by_title

# In the order of the Function Wizard and of the reference.
_MODULES = (
    data,
    reading,
    tables,
    describing,
    measures,
    distribution_fits,
    unbiased,
    volatility,
    extremes,
    rolling,
    backtests,
    capital,
    portfolios,
    options,
    factors,
    dependence,
    firm,
    ratings,
    default_rates,
    loan_books,
    loan_simulations,
    help,
)

FAMILIES = joined_by_title(module.family for module in _MODULES)
CATALOGUE: dict[str, Function] = {function.name: function for family in FAMILIES for function in family.functions}
