"""One example call for each function, made from a sample value for each argument's name."""

from typing import Any

from xlrisk.functions.declaration import Function
from xlrisk.functions.readers import Joint
from xlrisk.workbook import samples, styles
from xlrisk.workbook.book import Sheet
from xlrisk.workbook.expressions import Expression, Operand, call, verbatim

COLUMN_WIDTHS = (12, 12, 3, 12, 12, 12, 3, 16, 12, 8, 3, 12, 12)
_DAYS = 600
_VALUES: dict[str, Operand] = {
    **{"asset_value": 1834, "asset_vol": 0.24, "debt": 1042, "rate": 0.02},
    **{"mean": 0.0005, "stdev": 0.012, "omega": 2e-6, "alpha": 0.1, "beta": 0.88, "decay": 0.94},
    **{"loss": 0.03, "blocks": 24, "var": 0.02, "es": 0.03, "exceptions": 6, "observations": 25},
}
# Optional arguments that an example sets, and required ones for which the usual sample does not suit.
_OWN_ARGUMENTS: dict[str, dict[str, Operand]] = {
    "GARCH_FORECAST": {"horizon": 5},
    "VAR_ROLLING": {"window": 500},
    "MODEL_RANKING": {"window": 500},
    "VAR_PATHS": {"horizon": 10},
    "ES_PATHS": {"horizon": 10},
}


class Examples:
    """Writes the sample ranges on a sheet, side by side."""

    def __init__(self, sheet: Sheet) -> None:
        sheet.note("A1", "S&P 500 and NASDAQ from Yahoo Finance, as arch ships them. The ratings are simulated.", 10)
        header, *history = samples.index_prices("sp500", "nasdaq")
        recent = [header, *history[-_DAYS - 1 :]]
        prices = sheet.table("A3", [row[:2] for row in recent], [styles.DATE, styles.AMOUNT])
        self.both = sheet.table("D3", _plain(call.PRICE_RETURNS(verbatim("", recent))), [styles.DATE, styles.PERCENT])
        returns = self.both.part(columns=slice(2))
        ratings = sheet.table("H3", samples.simulated_ratings(70), [styles.GENERAL, styles.DATE, styles.GENERAL])
        maxima = sheet.table("L3", _plain(call.BLOCK_MAXIMA(returns, 20)), [styles.GENERAL, styles.PERCENT])
        self.ranges = {"prices": prices, "data": prices, "returns": returns, "history": ratings, "maxima": maxima}

    def call(self, function: Function) -> Expression:
        usual: dict[str, Operand] = {**_VALUES, **self.ranges}
        usual |= {item.name: self.both for item in function.arguments if isinstance(item.reader, Joint)}
        own = _OWN_ARGUMENTS.get(function.name, {})
        if function.name == "BASEL_CAPITAL":
            own = {"var": call.VAR_ROLLING(self.ranges["returns"], method="ewma", window=500)}
        required = [item.name for item in function.arguments if item.is_required and item.name not in own]
        return getattr(call, function.name)(**{name: usual[name] for name in required}, **own)


def _plain(expression: Expression) -> list[list[Any]]:
    """As constants, so that no example depends on another function."""
    return [[round(cell, 10) if isinstance(cell, float) else cell for cell in row] for row in expression.rows]
