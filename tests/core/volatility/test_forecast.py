import numpy as np
import pytest

from tests.arch_oracle import arch_model_of
from xlrisk.core.volatility.forecast import forecast_volatility
from xlrisk.core.volatility.garch import fit_garch
from xlrisk.core.volatility.model import GarchModel, Recursion


def arch_volatility(returns, fit, horizon, **options):
    model = fit.model
    parameters = [fit.mu] * model.has_constant + [fit.phi] * model.has_lag
    parameters += [fit.omega, *fit.alpha, *fit.gamma, *fit.beta, *fit.shape]
    fixed = arch_model_of(returns / fit.scale, model).fix(parameters)
    return fit.scale * np.sqrt(fixed.forecast(horizon=horizon, **options).residual_variance.iloc[-1].to_numpy())


@pytest.mark.parametrize(
    "model",
    [
        GarchModel(Recursion("gjr"), mean="ar"),
        GarchModel(Recursion("garch", 2, 1), "t"),
        GarchModel(Recursion("garch", 3, 0), mean="zero"),
        GarchModel(Recursion("gjr", 2, 2), "ged", "ar-zero"),
    ],
    ids=str,
)
def test_matches_archs_analytic_forecast(sp500, model):
    returns = sp500.to_numpy()
    fit = fit_garch(returns, model)
    np.testing.assert_allclose(forecast_volatility(fit, 12), arch_volatility(returns, fit, 12), rtol=1e-8)


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (GarchModel(Recursion("egarch")), "simulation"),
        (GarchModel(Recursion("egarch", 2, 2)), "simulation"),
        (GarchModel(Recursion("egarch"), "t"), "bootstrap"),
        (GarchModel(Recursion("gjr"), "skew-t"), "simulation"),
    ],
    ids=str,
)
def test_matches_archs_simulated_forecast(sp500, model, method):
    returns = sp500.to_numpy()
    fit = fit_garch(returns, model)
    if method == "bootstrap":
        source = {"random_state": np.random.RandomState(0)}
    elif model.innovations == "skew-t":
        source = {"rng": type(arch_model_of(returns, model).distribution)(seed=0).simulate(fit.shape)}
    else:
        source = {"rng": np.random.default_rng(0).standard_normal}
    simulated = arch_volatility(returns, fit, 10, method=method, simulations=200_000, **source)
    # The simulation's standard error reaches 0.1%. Leaving out the convexity or the skew would miss by 1% or more.
    np.testing.assert_allclose(forecast_volatility(fit, 10), simulated, rtol=0.004)
