"""Backtests and capital."""

import math
from dataclasses import asdict, replace
from typing import Annotated, Literal, cast, get_args

import numpy as np

from xlrisk.cells.bounds import between
from xlrisk.cells.grid import folded
from xlrisk.cells.limits import SHEET_ROWS, check_wait
from xlrisk.cells.matching import match_series
from xlrisk.cells.results import Date, Entry, Record, Table, refused_rows
from xlrisk.cells.scalars import listed
from xlrisk.cells.series import Series, SeriesSet
from xlrisk.core.backtest import basel
from xlrisk.core.backtest.coverage import backtest_var
from xlrisk.core.backtest.ranking import SIGNIFICANCE, Standing, rank_methods
from xlrisk.core.backtest.rolling import RollingMethod, check_rolling, expected_seconds, roll
from xlrisk.core.backtest.shortfall import backtest_es
from xlrisk.core.errors import BadInput, NoAnswer
from xlrisk.core.measures.estimators import Settings
from xlrisk.core.measures.historical import Empirical
from xlrisk.core.unbiased.methods import Distribution
from xlrisk.core.volatility import model as garch
from xlrisk.core.volatility.model import GarchModel
from xlrisk.functions.arguments import (
    GARCH,
    MAX_HORIZON,
    Confidence,
    Decay,
    Horizon,
    Mean,
    Model,
    Returns,
    Seed,
    TailSize,
    losses_of,
)
from xlrisk.functions.declaration import Family
from xlrisk.functions.readers import AllSeries, Count, Number, OneSeries
from xlrisk.functions.shapes import dated_table

family = Family("Backtests and capital")

Window = Annotated[int, Count("How many past returns each estimate uses.", between(2, SHEET_ROWS, whole=True))]
Method = Annotated[RollingMethod, "hist, normal, t, cornish-fisher, ewma, garch, fhs, gpd, garch-evt or unbiased."]
Dist = Annotated[
    Literal["normal", "t", "skew-t", "ged", "mixture", "empirical"],
    "For garch: normal, t, skew-t or ged. For unbiased: normal, t, mixture or empirical.",
]
VarSeries = Annotated[
    Series, OneSeries("Each period's VaR as a positive loss, a VAR_ROLLING table, or one value for all.", "values")
]
EsSeries = Annotated[VarSeries, "Each period's ES as a positive loss, a VAR_ROLLING table, or one value for all."]
_BASEL_HORIZON = 10


@family.function
def var_rolling(
    returns: Returns,
    confidence: Confidence = 0.99,
    method: Method = "garch-evt",
    window: Window = 1000,
    tail_size: TailSize = 0.1,
    model: Model = GARCH,
    mean: Mean = "constant",
    dist: Dist = "normal",
    decay: Decay = 0.94,
) -> Table:
    """Each period's VaR and ES forecast from the window before it, refitted every period. Ready for VAR_BACKTEST.

    A row equals the single function on its window, and uses only the options that function has. A window that
    cannot be fitted shows an error in its own row (NaN in Python). Models other than Gaussian GARCH(1,1) and
    GJR(1,1), and the bootstraps, take 0.1 s a row or more, and a cell refuses
    what would take over two minutes; Python does not.
    """
    settings = _settings(method, dist, Settings(decay=decay, garch=GarchModel(model, mean=mean), tail_size=tail_size))
    check_rolling(len(returns), method, window, confidence, settings)
    seconds = expected_seconds(len(returns), method, window, settings)
    check_wait("returns", seconds, "Use fewer returns or the default model", "var_rolling")
    rolling = roll(losses_of(returns), method, window, confidence, settings)
    columns = {name: refused_rows(values, rolling.refusals) for name, values in rolling.columns.items()}
    return dated_table(
        None if returns.dates is None else returns.dates[window:], returns=returns.values[window:], **columns
    )


def _settings(method: str, dist: str, settings: Settings) -> Settings:
    """`dist` is the innovations' for garch and the returns' for unbiased. The other methods have none."""
    allowed = {"garch": get_args(garch.Innovations), "unbiased": get_args(Distribution)}.get(method, (dist,))
    if dist not in allowed:
        raise BadInput("dist", f"the {method} method takes {listed(allowed)}.")
    if method == "garch":
        return replace(settings, garch=replace(settings.garch, innovations=cast(garch.Innovations, dist)))
    return replace(settings, unbiased_dist=cast(Distribution, dist)) if method == "unbiased" else settings


@family.function
def var_backtest(
    returns: Returns,
    var: VarSeries,
    confidence: Confidence = 0.99,
    horizon: Annotated[
        int, Count("Periods to add up, against a one-period VaR.", between(1, MAX_HORIZON, whole=True))
    ] = 1,
) -> Record:
    """Tests whether losses exceeded a VaR as often as they should, and independently. A small p-value rejects it.

    Kupiec's test of the rate, Christoffersen's of independence and of both, a duration test, and Engle and
    Manganelli's dynamic quantile test. Over a horizon, `exceptions` counts overlapping sums against
    √horizon × var, while the tests and the zone use sums that do not overlap.
    """
    returns, var = _matched(returns, var)
    tested = backtest_var(losses_of(returns), var.values, confidence, horizon)
    return Record(asdict(tested), NoAnswer("returns", "this test needs at least 3 exceptions and 20 periods."))


@family.function
def es_backtest(
    returns: Returns, var: VarSeries, es: EsSeries, confidence: Confidence = 0.99, seed: Seed = 0
) -> Record:
    """Tests whether an ES forecast is high enough for the losses beyond VaR. A small p-value says it is too low.

    McNeil and Frey's test bootstraps the residuals loss/ES − 1. Acerbi and Szekely's Z2 is 0 for a true model
    and negative for too little risk; its p-value assumes exponential losses beyond VaR. `joint_score` is the
    FZ0 loss: lower is better, among forecasts of the same returns.
    """
    returns, var, es = _matched(returns, var, es)
    wrong = (es.values < var.values) | (es.values <= 0)
    if wrong.any():
        raise es.source.refusal(
            int(es.rows[wrong.argmax()]), 0, "ES must be positive and no less than the VaR beside it."
        )
    tested = backtest_es(losses_of(returns), var.values, es.values, confidence, seed)
    return Record(asdict(tested), NoAnswer("returns", "the residual test needs at least 5 exceptions."))


def _matched(returns: Series, *forecasts: Series) -> list[Series]:
    """A forecast that is a single cell serves every period."""
    for forecast in forecasts:
        _check_are_losses(forecast)
    is_single = [forecast.source.height == 1 and forecast.dates is None for forecast in forecasts]
    varying = [forecast for forecast, single in zip(forecasts, is_single, strict=True) if not single]
    returns, *varying = match_series([returns, *varying])
    spread = np.zeros(len(returns), np.int64)
    return [
        returns,
        *(one.select(spread) if single else varying.pop(0) for one, single in zip(forecasts, is_single, strict=True)),
    ]


def _check_are_losses(forecast: Series) -> None:
    if np.mean(forecast.values < 0) > 0.5:
        raise BadInput(
            forecast.source.argument, "most values are negative. Give it as a positive loss: change the sign."
        )


@family.function
def model_ranking(returns: Returns, confidence: Confidence = 0.99, window: Window = 1000) -> Table:
    """Every rolling method backtested on the same days, best first, with a verdict in words.

    Methods that fail fewer of Kupiec's and the independence test at 5% come first, and then those with the
    lower quantile loss. One that cannot be fitted in over 5% of the windows is not ranked.
    """
    check_rolling(len(returns), "normal", window, confidence, Settings())
    seconds = 2 * expected_seconds(len(returns), "garch-evt", window, Settings())
    check_wait("returns", seconds, "Use fewer returns", "model_ranking")
    standings, left_out = rank_methods(losses_of(returns), window, confidence)
    rows: list[dict[str, Entry]] = [
        asdict(one.backtest)
        | {"method": one.method, "rank": rank, "joint_score": one.joint_score, "verdict": _verdict(one)}
        for rank, one in enumerate(standings, start=1)
    ]
    rows = [{label: None if entry != entry else entry for label, entry in row.items()} for row in rows]
    rows += [{"method": method, "verdict": f"Not ranked: {refusal.problem}"} for method, refusal in left_out.items()]
    tests = ("kupiec_p", "independence_p", "coverage_p", "dq_p", "zone", "quantile_loss", "joint_score")
    return Table.from_rows(("method", "rank", "observations", "exceptions", "expected", *tests, "verdict"), rows)


def _verdict(standing: Standing) -> str:
    tested, faults = standing.backtest, []
    if standing.has_wrong_rate:
        faults.append("too many exceptions" if tested.exceptions > tested.expected else "too few exceptions")
    if standing.clusters:
        faults.append("exceptions come in clusters")
    if faults:
        return f"Rejected: {', and '.join(faults)}."
    doubt = ", though the dynamic quantile test finds them partly predictable" * bool(tested.dq_p < SIGNIFICANCE)
    return f"Passes: exceptions are neither too many, too few nor on consecutive days{doubt}."


@family.function
def traffic_light(
    exceptions: Annotated[int, Count("How many times the loss exceeded VaR.", between(0, 1e9, whole=True))],
    observations: Annotated[int, Count("How many days were tested.", between(1, 1e9, whole=True))] = 250,
    confidence: Confidence = 0.99,
) -> Record:
    """Basel's traffic light for a count of VaR exceptions: green, amber or red, and the plus factor.

    Amber starts where a true model would have this many exceptions or fewer with probability 95%, and red at
    99.99%. The plus factor is Basel's table for 250 days at 99%; otherwise it is 3(z/ẑ − 1), from 0 to 1,
    where ẑ is the normal quantile of the coverage achieved.
    """
    if exceptions > observations:
        raise BadInput(
            "exceptions", f"{exceptions:,} is more than the {observations:,} observations. Check their order."
        )
    return Record(asdict(basel.traffic_light(exceptions, observations, confidence)))


@family.function
def basel_capital(
    var: Annotated[
        SeriesSet, AllSeries("Each day's 10-day VaR for at least 60 days, or a VAR_ROLLING table.", "values")
    ],
    multiplier: Annotated[float, Number("3, plus the traffic light's plus factor.", between(0, 100, above=True))] = 3,
    horizon: Annotated[
        float | None,
        Number("Days that the given VaR covers, if not 10: 1 multiplies it by the root of 10.", between(1, 250)),
    ] = None,
) -> float:
    """Basel's market risk capital: the greater of the last 10-day VaR and a multiple of its 60-day mean.

    A column is taken as 10-day VaR already. A whole VAR_ROLLING table is known to be one-day, and is scaled.
    """
    series = var.only()
    _check_are_losses(series)
    is_rolling_table = {"returns", "var", "es"} <= {folded(heading) for heading in var.layout.headings}
    days = horizon or (1 if is_rolling_table else _BASEL_HORIZON)
    return basel.capital(series.values * math.sqrt(_BASEL_HORIZON / days), multiplier)


@family.function
def stressed_var(returns: Returns, confidence: Confidence = 0.99, horizon: Horizon = 1, window: Window = 250) -> Record:
    """The stretch of history with the highest historical VaR: its dates, VaR and ES.

    Of windows with equal VaR it takes the highest ES, and then the earliest. `first_return` and `last_return`
    count from the oldest return; the dates are there when dates were given.
    """
    check_rolling(window + 1, "hist", window, confidence, Settings())
    start = basel.worst_window(losses_of(returns), window, confidence)
    worst, dates = Empirical(losses_of(returns)[start : start + window]), returns.dates
    entries: dict[str, Entry] = {}
    if dates is not None:
        entries = {"first_date": Date(dates[start]), "last_date": Date(dates[start + window - 1])}
    entries |= {"var": worst.var(confidence) * math.sqrt(horizon), "es": worst.es(confidence) * math.sqrt(horizon)}
    return Record(entries | {"first_return": start + 1, "last_return": start + window})
