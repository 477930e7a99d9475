"""Writes docs/validation.md: each outside figure, and ours to one more digit."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import xlrisk as x
from xlrisk.workbook.samples import index_prices

ROOT = Path(__file__).resolve().parent.parent
_TABLE_HEAD = "| What | Source | Theirs | Ours |\n|---|---|---|---|\n"
Case = tuple[str, str, str, Any]  # what, the source, its figures, and ours


def _data(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT.parent / "shared" / "data" / f"{name}.csv")


def _market() -> Iterator[Case]:
    both: Any = x.price_returns(index_prices("sp500", "nasdaq"))
    sp = both.iloc[:, 0]
    rules = [x.var_hist(sp), x.var_hist(sp, method="linear"), x.var_hist(sp, method="midpoint")]
    yield "VAR_HIST: order, linear, midpoint", "R", "0.033681064216 0.033618235533 0.033751344292", rules
    yield "VAR_T", "scipy", "0.035035", [x.var_t(sp)]
    tests = [x.normality_test(sp).jarque_bera, x.autocorrelation(sp, 10).ljung_box.iloc[-1]]
    yield "Jarque-Bera, Ljung-Box at 10", "R", "14021.801398 55.910862", tests
    tail = [*x.gpd_fit(sp)[["xi", "beta"]], x.var_gpd(sp), x.es_gpd(sp)]
    yield "GPD: ξ, β, VaR, ES", "R evd", "0.155205 0.00779577 0.0347735 0.0479656", tail
    yield "GEV of yearly maxima: ξ, μ, σ", "R evd", "0.19712 0.0287127 0.0125693", x.gev_fit(x.block_maxima(sp))[:3]
    garch = ["mu", "omega", "alpha", "beta", "log_likelihood"]
    what = "GARCH: μ, ω, α, β, log-likelihood"
    yield what, "R fGarch", "0.00052399 0.00000177471 0.102006 0.885197 16222.2756", x.garch_fit(sp)[garch]
    yield "Its forecast", "R fGarch", "0.0188223 0.0187489 0.0186761", x.garch_forecast(sp, 3)
    student = x.garch_fit(sp, dist="t")[["alpha", "beta", "df"]]
    yield "With t innovations: α, β, df", "R fGarch", "0.09972 0.89997 6.514", student
    benchmark, figures = x.garch_fit(_data("dem2gbp"))[garch], "-0.00619041 0.0107613 0.153134 0.805974 -1106.60788"
    yield f"Mark against pound, {what}", "Fiorentini, Calzolari and Panattoni", figures, benchmark
    claims: dict[str, Any] = {"returns": _data("danish_fire"), "threshold": 10, "tail": "right"}
    fire = [*x.gpd_fit(**claims)[:2], x.var_gpd(**claims), x.es_gpd(**claims)]
    yield "Danish fire claims: ξ, β, VaR, ES", "R evd", "0.49699 6.9755 27.290 58.240", fire
    yield "Port Pirie: ξ, μ, σ", "R evd", "-0.0501 3.87475 0.19805", x.gev_fit(_data("port_pirie"))[:3]
    kupiec = x.var_backtest(np.where(np.arange(1043) < 57, -2, 0), np.ones(1043), 0.95)[["kupiec", "kupiec_p"]]
    yield "Kupiec, 57 of 1,043 at 95%, and its p", "MATLAB's manual", "0.46147 0.49694", kupiec
    copulas = x.copula_compare(both).set_index("family")
    yield "Copulas: Gaussian ρ, t ρ", "pyvinecopulib", "0.90082 0.91222", copulas.rho[["gaussian", "t"]]
    yield "Gumbel θ, Frank θ", "pyvinecopulib", "3.51896 13.2812", copulas.theta[["gumbel", "frank"]]
    yield "Clayton θ", "scipy", "3.37557", [copulas.theta.clayton]


def _credit() -> Iterator[Case]:
    hull = x.merton_solve(3, 0.8, 10, 0.05).iloc[0].drop("distance")
    yield "Merton: assets, volatility, PD", "Hull", "12.3954 0.2123 0.126971", hull
    matlab = x.merton_solve(26.406, 0.7103, 40, 0.05, drift=0.0306).iloc[0]
    yield (
        "Merton with a drift: assets, volatility, distance, PD",
        "MATLAB's manual",
        "64.210 0.3010 1.5237 0.0638",
        matlab,
    )
    distances = x.distance_to_default([236, 1834], [0.11, 0.24], [39, 1042])
    yield "Distance to default: J&J, RadioShack", "Caballero", "16.37 2.356", distances
    classes = ["corporate", "corporate", "mortgage", "retail", "revolving"]
    for chance, figures in (
        (0.001, "29.65 23.30 10.69 11.16 2.71"),
        (0.01, "92.32 72.40 56.40 45.77 17.22"),
        (0.025, "122.16 93.43 100.64 60.90 33.98"),
    ):
        weights = 100 * x.irb_risk_weight(chance, 0.45, 2.5, classes, [50, 5, 50, 50, 50])
        yield (
            f"Risk weights in %, PD {chance:.1%}: corporate, SME, mortgage, retail, revolving",
            "Basel II, annex 5",
            figures,
            weights,
        )
    simulated = x.credit_var(np.ones(1000), 0.01, 1, 0.2)
    what = f"1,000 equal loans, simulated: VaR, ES (standard error {simulated.es_std_error:.2f})"
    yield what, "quadrature", "147 183.26", simulated[["var", "es"]]
    history, dates = _data("ratings_sovereign").query("agency == 'S&P'"), ("1999-12-31", "2021-12-31")
    cohort = x.transition_matrix(history, 1, "cohort", "letter", *dates).D[["BB", "B", "CCC"]]
    yield "Sovereign PDs of BB, B, CCC: cohort", "an independent implementation", "0.002445 0.021277 0.355556", cohort
    duration = x.transition_matrix(history, 1, "duration", "letter", *dates).D[["BB", "B", "CCC"]]
    yield "By duration", "the same", "0.000600 0.021997 0.385074", duration


def _row(what: str, source: str, figures: str, ours: Any) -> str:
    pairs = zip(figures.split(), ours, strict=True)
    shown = [f"{value:.{1 - int(Decimal(figure).as_tuple().exponent)}f}" for figure, value in pairs]
    return f"| {what} | {source} | {'<br>'.join(figures.split())} | {'<br>'.join(shown)} |\n"


if __name__ == "__main__":
    page = ROOT / "docs" / "validation.md"
    parts = [page.read_text(encoding="utf-8").partition("## ")[0].rstrip() + "\n"]
    for title, cases in (("Market risk", _market()), ("Credit risk", _credit())):
        parts.append(f"## {title}\n\n{_TABLE_HEAD}{''.join(_row(*case) for case in cases)}")
    page.write_text("\n".join(parts), encoding="utf-8")
