"""One example call for each function, made from a sample value for each argument's name."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from xlrisk.functions.declaration import Function
from xlrisk.functions.readers import Joint
from xlrisk.workbook import samples, styles
from xlrisk.workbook.book import Book
from xlrisk.workbook.expressions import Expression, Operand, Reference, call, verbatim

_DAYS = 600
_VALUES: dict[str, Operand] = {
    **{"asset_value": 1834, "asset_vol": 0.24, "debt": 1042, "rate": 0.02},
    **{"mean": 0.0005, "stdev": 0.012, "omega": 2e-6, "alpha": 0.1, "beta": 0.88, "decay": 0.94},
    **{"loss": 0.03, "blocks": 24, "var": 0.02, "es": 0.03, "exceptions": 6, "observations": 25},
    **{"volatilities": 0.012, "kind": "call", "spot": 100, "strike": 105, "years": 0.5, "volatility": 0.2},
    **{"family": "clayton", "parameter": 1.5, "draws": 5},
}
# Invented figures.
_TABLES: dict[str, list[list[Any]]] = {
    "positions": [["name", "positions"], ["S&P 500", 1_000_000], ["NASDAQ", -400_000]],
    "correlations": [["name", "S&P 500", "NASDAQ"], ["S&P 500", 1, 0.9], ["NASDAQ", 0.9, 1]],
    "scenarios": [["scenario", "S&P 500", "NASDAQ"], ["Crash", -0.2, -0.25], ["Tech rally", 0.01, 0.08]],
    "book": [
        ["quantity", "kind", "spot", "strike", "years", "volatility", "rate"],
        [-100, "put", 100, 95, 0.25, 0.2, 0.02],
    ],
    "points": [["u", "v"], [0.2, 0.3], [0.6, 0.5]],
}


class Examples:
    """Writes the sample ranges side by side, on a sheet named Data. The returns are in its columns D and E."""

    def __init__(self, book: Book) -> None:
        self.sheet, self._column = book.sheet("Data", [12] * 70), 0
        self.sheet.note(
            "A1", "S&P 500 and NASDAQ from Yahoo Finance, as arch ships them. The rest is simulated or invented.", 10
        )
        header, *history = samples.index_prices("sp500", "nasdaq")
        recent = [header, *history[-_DAYS - 1 :]]
        prices = self._add([row[:2] for row in recent], styles.DATE, styles.AMOUNT)
        self.both = self._add(_plain(call.PRICE_RETURNS(verbatim("", recent))), styles.DATE, styles.PERCENT)
        returns = self.both.part(columns=slice(2))
        self.ranges = {
            "prices": prices,
            "data": prices,
            "returns": returns,
            "factor_returns": returns,
            "history": self._add(samples.simulated_ratings(70), styles.GENERAL, styles.DATE, styles.GENERAL),
            "maxima": self._add(_plain(call.BLOCK_MAXIMA(returns, 20)), styles.GENERAL, styles.PERCENT),
            **{name: self._add(rows, styles.GENERAL) for name, rows in _TABLES.items()},
        }

    def call(self, function: Function) -> Expression:
        required = [item.name for item in function.arguments if item.is_required]
        usual: dict[str, Operand] = {**_VALUES, **self.ranges}
        if "positions" in required or any(isinstance(item.reader, Joint) for item in function.arguments):
            usual["returns"] = self.both
        own = self._own_arguments(function.name)
        return getattr(call, function.name)(**{name: usual[name] for name in required if name not in own}, **own)

    def _own_arguments(self, name: str) -> dict[str, Operand]:
        """Optional arguments that an example sets, and required ones for which the usual sample does not suit."""
        if name == "BASEL_CAPITAL":
            return {"var": call.VAR_ROLLING(self.ranges["returns"], method="ewma", window=500)}
        own: dict[str, dict[str, Operand]] = {
            "GARCH_FORECAST": {"horizon": 5},
            "VAR_ROLLING": {"window": 500},
            "MODEL_RANKING": {"window": 500},
            "VAR_PATHS": {"horizon": 10},
            "ES_PATHS": {"horizon": 10},
            "FACTOR_MODEL": {"returns": self.both},
        }
        return own.get(name, {})

    def _add(self, rows: list[list[Any]], *number_formats: str) -> Reference:
        written = self.sheet.table(xl_rowcol_to_cell(2, self._column), rows, number_formats)
        self._column += len(rows[0]) + 1
        return written


def _plain(expression: Expression) -> list[list[Any]]:
    """As constants, so that no example depends on another function."""
    return [[round(cell, 10) if isinstance(cell, float) else cell for cell in row] for row in expression.rows]
