"""The catalogue: a short typed function for each worksheet function, and a module for each family."""

from xlrisk.functions import backtests, data, describing, extremes, firm, help, measures, ratings, unbiased, volatility
from xlrisk.functions.declaration import Function

FAMILIES = tuple(
    module.family
    for module in (data, describing, measures, unbiased, volatility, extremes, backtests, firm, ratings, help)
)
CATALOGUE: dict[str, Function] = {function.name: function for family in FAMILIES for function in family.functions}
