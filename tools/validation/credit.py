"""Credit risk, against manuals, Basel and independent calculations."""

from collections.abc import Iterator

import numpy as np

import xlrisk
from tools.validation.comparison import Comparison, vendors_data

_INDEPENDENT = "an independent implementation"


def credit() -> Iterator[Comparison]:
    hull = xlrisk.merton_solve(3, 0.8, 10, 0.05).iloc[0].drop("distance")
    yield Comparison("MERTON_SOLVE", "assets, volatility, PD", "Hull", "12.3954 0.2123 0.126971", hull)
    matlab, theirs = xlrisk.merton_solve(26.406, 0.7103, 40, 0.05, drift=0.0306), "64.210 0.3010 1.5237 0.0638"
    yield Comparison("With a drift", "assets, volatility, distance, PD", "MATLAB's manual", theirs, matlab.iloc[0])
    classes = ["corporate", "corporate", "mortgage", "retail", "revolving"]
    for chance, theirs in (
        (0.001, "29.65 23.30 10.69 11.16 2.71"),
        (0.01, "92.32 72.40 56.40 45.77 17.22"),
        (0.025, "122.16 93.43 100.64 60.90 33.98"),
    ):
        weights = 100 * xlrisk.irb_risk_weight(chance, 0.45, 2.5, classes, [50, 5, 50, 50, 50])
        labels = "corporate, SME of €5m, mortgage, other retail, revolving"
        yield Comparison(f"Risk weight in %, PD {chance:.1%}", labels, "Basel II, annex 5", theirs, weights)
    loans = np.ones(1000), 0.01, 1, 0.2
    simulated = xlrisk.credit_var(*loans)
    labels = f"simulated VaR, simulated ES (standard error {simulated.es_std_error:.2f}), ASRF VaR"
    ours = [*simulated[["var", "es"]], xlrisk.asrf_var(*loans)["var"].sum()]
    yield Comparison("1,000 equal loans, PD 1%, ρ 0.2", labels, "quadrature", "147 183.26 145.525", ours)
    history, dates = vendors_data("ratings_sovereign").query("agency == 'S&P'"), ("1999-12-31", "2021-12-31")
    counts = xlrisk.transition_counts(history, "letter", *dates)[["BB", "B", "CCC", "D"]].loc["B"]
    what = "S&P's sovereigns, 2000 to 2021: moves from B"
    yield Comparison(what, "to BB, to B, to CCC, to default", _INDEPENDENT, "23 507 22 12", counts)
    cohort = xlrisk.transition_matrix(history, 1, "cohort", "letter", *dates).D[["BB", "B", "CCC"]]
    yield Comparison("Their PDs by cohort", "BB, B, CCC", _INDEPENDENT, "0.002445 0.021277 0.355556", cohort)
    duration = xlrisk.transition_matrix(history, 1, "duration", "letter", *dates).D[["BB", "B", "CCC"]]
    yield Comparison("Their PDs by duration", "BB, B, CCC", _INDEPENDENT, "0.000600 0.021997 0.385074", duration)
    sample = xlrisk.transition_matrix(vendors_data("matlab_ratings"), 1, "duration", last_date="2015-11-10")
    labels, theirs = "AAA, AA, A, BBB, BB, B, CCC", "0.0009 0.0262 0.0465 0.1323 0.5051 1.8032 11.1298"
    yield Comparison("PDs in % by duration", labels, "MATLAB's transprob, on its sample", theirs, 100 * sample.D[:-1])
