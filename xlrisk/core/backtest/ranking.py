"""Backtesting every rolling method on the same days."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.backtest.coverage import VarBacktest, backtest_var
from xlrisk.core.backtest.rolling import Rolling, RollingMethod, roll
from xlrisk.core.backtest.shortfall import joint_score
from xlrisk.core.errors import NoAnswer, RiskError
from xlrisk.core.measures.estimators import Settings

SIGNIFICANCE = 0.05
# A method that fails more often than this is left out, or its failures would choose the days for all.
_MOST_FAILURES = 0.05


@dataclass(frozen=True)
class Standing:
    method: str
    backtest: VarBacktest
    joint_score: float

    @property
    def has_wrong_rate(self) -> bool:
        return self.backtest.kupiec_p < SIGNIFICANCE

    @property
    def clusters(self) -> bool:
        return self.backtest.independence_p < SIGNIFICANCE


def rank_methods(losses: Floats, window: int, confidence: float) -> tuple[list[Standing], dict[str, RiskError]]:
    """The ranked methods, by fewest tests failed and then by quantile loss, and why each other is left out."""
    rolled: dict[str, Rolling] = {}
    left_out: dict[str, RiskError] = {}
    for method in get_args(RollingMethod):
        try:
            rolling = roll(losses, method, window, confidence, Settings())
        except RiskError as refusal:
            left_out[method] = refusal
            continue
        failed = np.flatnonzero(np.isnan(rolling.columns["var"]))
        if len(failed) > _MOST_FAILURES * (len(losses) - window):
            first = rolling.refusals[int(failed[0])]
            left_out[method] = NoAnswer(first.argument, f"in {len(failed):,} windows, {first.problem}")
        else:
            rolled[method] = rolling
    if not rolled:
        raise left_out["normal"]
    days = np.isfinite(sum(rolling.columns["var"] for rolling in rolled.values()))
    realised, standings = losses[window:][days], []
    for method, rolling in rolled.items():
        var, es = rolling.columns["var"][days], rolling.columns["es"][days]
        standings.append(
            Standing(method, backtest_var(realised, var, confidence), joint_score(realised, var, es, confidence))
        )
    standings.sort(key=lambda one: (int(one.has_wrong_rate) + int(one.clusters), one.backtest.quantile_loss))
    return standings, left_out
