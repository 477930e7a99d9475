import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import udfs
import xlrisk
from tests.support import printed


def implied_assets(equity, equity_vol, debt, rate):
    """The published examples start from equity, and print the assets to too few digits to reuse."""

    def equations(unknown):
        assets, vol = unknown
        d1 = (np.log(assets / debt) + rate + vol**2 / 2) / vol
        call = assets * stats.norm.cdf(d1) - debt * np.exp(-rate) * stats.norm.cdf(d1 - vol)
        return call - equity, stats.norm.cdf(d1) * vol * assets - equity_vol * equity

    return optimize.fsolve(equations, [equity + debt, 0.2], xtol=1e-12)


@pytest.mark.parametrize("unit", [1, 1e-4, 1e9])
def test_matches_hull(unit):
    assets, vol = implied_assets(3, 0.8, 10, 0.05)
    assert [assets, vol] == [printed("12.3954"), printed("0.2123")]
    assert xlrisk.merton_pd(assets * unit, vol, 10 * unit, 0.05) == printed("0.126971")


def test_with_a_drift_matches_matlabs_manual():
    assert xlrisk.merton_pd(*implied_assets(26.406, 0.7103, 40, 0.05), 40, 0.05, drift=0.0306) == printed("0.0638")


@pytest.mark.parametrize("assets", [3, 30, 1000])
def test_is_exact_far_into_the_tail(assets):
    with mpmath.workdps(50):
        vol = mpmath.mpf("0.15")
        exact = float(
            mpmath.ncdf(-(mpmath.log(assets) + 2 * (mpmath.mpf("0.03") - vol**2 / 2)) / (vol * mpmath.sqrt(2)))
        )
    assert xlrisk.merton_pd(assets, 0.15, 1, 0.03, 2) == pytest.approx(exact, rel=1e-11, abs=0)


def test_a_firm_without_debt_cannot_default():
    assert udfs.MERTON_PD(10, 0.2, 0, 0.05) == 0


def test_percentages_typed_as_numbers_get_a_hint():
    assert udfs.MERTON_PD(12, 25, 10, 0.05).endswith("For 25%, enter 0.25.")
    assert udfs.MERTON_PD(12, 0.25, 10, 5).endswith("For 5%, enter 0.05.")
    assert udfs.MERTON_PD(12, "25%", 10, "5 %") == udfs.MERTON_PD(12, 0.25, 10, 0.05)
