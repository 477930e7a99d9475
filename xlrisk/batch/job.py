"""One series' backtest."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from xlrisk.cells.results.output import RefusalText
from xlrisk.cells.values.serials import iso_date
from xlrisk.core.arrays import Floats
from xlrisk.core.cache import forget_fits
from xlrisk.core.errors import RiskError
from xlrisk.core.stats.returns import price_returns
from xlrisk.functions import CATALOGUE
from xlrisk.functions.evaluation import call_from_cell, evaluate
from xlrisk.version import VERSION

FIGURES = ("observations", "exceptions", "expected", "kupiec_p", "independence_p", "zone")


@dataclass(frozen=True)
class BatchSettings:
    """In the order of VAR_ROLLING's arguments."""

    confidence: float = 0.99
    method: str = "garch-evt"
    window: int = 1000
    tail_size: float = 0.1
    model: str = "garch"
    mean: str = "constant"
    dist: str = "normal"


@dataclass(frozen=True)
class Job:
    dates: Floats
    prices: Floats
    settings: BatchSettings

    @property
    def key(self) -> str:
        """Anything that could change the result changes this."""
        described = json.dumps([VERSION, asdict(self.settings)]).encode()
        return hashlib.sha256(described + self.dates.tobytes() + self.prices.tobytes()).hexdigest()[:32]

    def run(self) -> tuple[dict[str, Any], str]:
        """The figures or the refusal, and the forecasts as CSV."""
        try:
            return self._backtest()
        except RiskError as refusal:
            return {"note": str(refusal)}, ""
        finally:
            forget_fits()  # no other series will share them

    def _backtest(self) -> tuple[dict[str, Any], str]:
        returns = np.column_stack([self.dates[1:], price_returns(self.prices, "log")]).tolist()
        table: Any = evaluate(
            CATALOGUE["VAR_ROLLING"], [[["date", "returns"], *returns], *vars(self.settings).values()]
        )
        header, *rows = (row[:4] for row in table.rows())
        fitted = [row for row in rows if isinstance(row[2], float)]
        if not fitted:
            raise rows[0][2]
        forecasts = [header[:3], *(row[:3] for row in fitted)]
        tested: Any = call_from_cell(CATALOGUE["VAR_BACKTEST"], [forecasts, forecasts, self.settings.confidence])
        if isinstance(tested, RefusalText):
            return {"note": str(tested)}, ""
        figures = {label: value for label, value in tested if label in FIGURES and not isinstance(value, RefusalText)}
        if len(fitted) < len(rows):
            figures["note"] = f"{len(rows) - len(fitted):,} windows could not be fitted, and are left out."
        lines = (
            ",".join([iso_date(day), *(repr(x) if isinstance(x, float) else "" for x in rest)]) for day, *rest in rows
        )
        return figures, "\n".join([",".join(header), *lines, ""])
