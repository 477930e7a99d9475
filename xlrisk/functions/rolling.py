"""Rolling forecasts."""

from dataclasses import replace
from typing import Annotated, Literal, cast, get_args

from xlrisk.cells.results.shapes import Table, refused_rows
from xlrisk.cells.values.scalars import listed
from xlrisk.core.backtest.rolling import RollingMethod, check_rolling, expected_seconds, roll
from xlrisk.core.errors import BadInput
from xlrisk.core.measures.estimators import Settings
from xlrisk.core.unbiased.methods import Distribution
from xlrisk.core.volatility import model as garch
from xlrisk.core.volatility.model import GarchModel
from xlrisk.functions.arguments import GARCH, Confidence, Decay, Mean, Model, Returns, TailSize, Window, losses_of
from xlrisk.functions.declaration import Family
from xlrisk.functions.shapes import dated_table
from xlrisk.functions.waiting import check_wait

family = Family("Backtests and capital")
Method = Annotated[RollingMethod, "hist, normal, t, cornish-fisher, ewma, garch, fhs, gpd, garch-evt or unbiased."]
Dist = Annotated[
    Literal["normal", "t", "skew-t", "ged", "mixture", "empirical"],
    "For garch: normal, t, skew-t or ged. For unbiased: normal, t, mixture or empirical.",
]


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
    check_wait("returns", seconds, "Use fewer returns or the default model, run xlrisk batch")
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
