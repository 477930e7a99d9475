"""The catalogue: a short typed function for each worksheet function, and a module for each family."""

from xlrisk.functions import data, firm, help, measures, ratings, volatility
from xlrisk.functions.declaration import Function

FAMILIES = (data.family, measures.family, volatility.family, firm.family, ratings.family, help.family)
CATALOGUE: dict[str, Function] = {function.name: function for family in FAMILIES for function in family.functions}
