"""One example call for each function, made from a sample value for each argument's name."""

from typing import Any

from xlrisk.functions.declaration import Function
from xlrisk.workbook import samples, styles
from xlrisk.workbook.book import Sheet
from xlrisk.workbook.expressions import Expression, Operand, call

_DAYS = 600
_VALUES: dict[str, Operand] = {"asset_value": 1834, "asset_vol": 0.24, "debt": 1042, "rate": 0.02}
# Optional arguments that an example sets, and required ones for which the usual sample does not suit.
_OWN_ARGUMENTS: dict[str, dict[str, Operand]] = {"GARCH_FORECAST": {"horizon": 5}}


class Examples:
    """Writes the sample ranges on a sheet, side by side."""

    def __init__(self, sheet: Sheet) -> None:
        sheet.note("A1", "S&P 500 from Yahoo Finance, as arch ships it. The ratings are simulated.", 8)
        header, *history = samples.sp500_prices()
        prices = sheet.table("A3", [header, *history[-_DAYS - 1 :]], [styles.DATE, styles.AMOUNT])
        returns = sheet.table("D3", _plain(call.PRICE_RETURNS(prices)), [styles.DATE, styles.PERCENT])
        ratings = sheet.table("G3", samples.simulated_ratings(70), [styles.GENERAL, styles.DATE, styles.GENERAL])
        self.ranges = {"prices": prices, "data": prices, "returns": returns, "history": ratings}

    def call(self, function: Function) -> Expression:
        usual: dict[str, Operand] = {**_VALUES, **self.ranges}
        own = _OWN_ARGUMENTS.get(function.name, {})
        required = {
            item.name: usual[item.name] for item in function.arguments if item.is_required and item.name not in own
        }
        return getattr(call, function.name)(**required, **own)


def _plain(expression: Expression) -> list[list[Any]]:
    """As constants, so that no example depends on another function."""
    return [[round(cell, 10) if isinstance(cell, float) else cell for cell in row] for row in expression.rows]
