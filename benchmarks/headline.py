"""The fits and the start-up behind the headline functions."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import numpy as np
from arch import arch_model
from scipy import stats

from benchmarks.table import Figure
from benchmarks.timing import seconds, shown, sp500_returns, speed_up
from xlrisk import udfs
from xlrisk.core.arrays import Floats
from xlrisk.core.extremes.gpd import fit_tail
from xlrisk.core.volatility.arch_likelihood import ArchLikelihood
from xlrisk.core.volatility.garch import fit_garch
from xlrisk.core.volatility.model import GarchModel


def figures() -> Iterator[Figure]:
    returns = sp500_returns()[-5000:]
    cells = returns[:, None].tolist()
    ours, theirs = seconds(
        lambda: udfs.GARCH_FORECAST(cells), lambda: arch_model(100 * returns).fit(disp="off").forecast(horizon=1)
    )
    yield speed_up("GARCH_FORECAST, 5,000 cells", ours, "arch", theirs, 5)

    windows = [returns[start : start + size] for size in (250, 1000, 5000) for start in range(0, 5001 - size, 100)]
    lead = min(map(likelihood_lead_over_arch, windows))
    yield Figure(f"Its log-likelihood less arch's, least of {len(windows)} windows", f"{lead:.1e}", "0", lead > -1e-6)

    threshold = np.sort(-returns)[-501]
    excesses = -returns[-returns > threshold] - threshold
    ours, theirs = seconds(lambda: fit_tail(-returns, 0.1), lambda: stats.genpareto.fit(excesses, floc=0))
    yield speed_up("GPD fit, 500 of 5,000 losses", ours, "scipy", theirs, 30)

    yield from first_answers()


def likelihood_lead_over_arch(returns: Floats) -> float:
    """Both optima are scored on one likelihood: arch's recursion, from xlrisk's start-up."""
    fit = fit_garch(returns, GarchModel())
    standard = returns / fit.scale
    likelihood = ArchLikelihood(standard, GarchModel())
    theirs = likelihood.admissible(arch_model(standard).fit(disp="off", backcast=1.0).params.to_numpy())
    ours = np.array([fit.mu, fit.omega, *fit.alpha, *fit.beta])
    return float(likelihood.terms(ours).sum() - likelihood.terms(theirs).sum())


def first_answers() -> Iterator[Figure]:
    def run(code: str, **variables: str) -> None:
        script = f"import numpy; returns = numpy.random.default_rng(0).standard_t(5, 5000); {code}"
        subprocess.run([sys.executable, "-c", script], check=True, env=os.environ | variables)

    def uncompiled() -> None:
        with tempfile.TemporaryDirectory() as empty:
            run(forecast, NUMBA_CACHE_DIR=empty)

    forecast = "import xlrisk; xlrisk.garch_forecast(returns)"
    historical, ours, theirs = seconds(
        lambda: run("import xlrisk; xlrisk.var_hist(returns)"),
        lambda: run(forecast),
        lambda: run("import arch; arch.arch_model(returns).fit(disp='off').forecast()"),
        repeats=3,
    )
    yield Figure("First VAR_HIST in a new process", shown(historical))
    yield Figure("First GARCH_FORECAST in a new process", f"{shown(ours)}; arch {shown(theirs)}")
    yield Figure("The same before anything is compiled", shown(seconds(uncompiled, repeats=1)[0]))
