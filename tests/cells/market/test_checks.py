"""Prices given as returns, codes for missing values, and moves on dates that a book leaves out."""

import numpy as np
import pandas as pd
import pytest
from arch.data import frenchdata, wti
from hypothesis import given
from hypothesis import strategies as st

import xlrisk
from xlrisk import udfs

BOOK = {"A": 1e6, "B": -9e5, "C": 2e5}


@pytest.mark.parametrize("stray", [-37.63, 0])
@pytest.mark.parametrize("count", [20, 60, 5000])
def test_a_price_of_zero_or_less_does_not_hide_that_they_are_prices(stray, count):
    oil = wti.load().DCOILWTICO.dropna()[-count:].to_numpy().copy()
    oil[count // 2] = stray
    assert "look like prices" in udfs.VAR_NORMAL(oil)


def test_a_treasury_bills_returns_are_returns():
    """French's monthly risk-free rate from 1960 to 2001, in which no month is zero."""
    percent = frenchdata.load().RF.to_numpy()[400:900]
    monthly = pd.Series(percent / 100, pd.date_range("1960-01-31", periods=500, freq="ME"))
    daily = pd.Series(np.repeat(percent / 100 / 21, 2), pd.bdate_range("2000-01-03", periods=1000))
    for returns in (monthly, monthly.to_numpy(), daily, daily.to_numpy()):
        assert xlrisk.var_hist(returns, 0.99) == -np.sort(returns)[len(returns) // 100 - 1]
    assert 'head the column "returns"' in udfs.VAR_HIST(percent)
    assert xlrisk.var_hist(["returns", *percent]) == -np.sort(percent)[4]
    fund = 100 * (1 + daily).cumprod()
    assert xlrisk.var_hist(xlrisk.portfolio_pnl(1e6, xlrisk.price_returns(fund, "simple"))) < 0


def test_small_prices_and_gross_returns_are_still_no_returns(data, sp500):
    yen = data("fx_jpy_chf_1990_1995").iloc[:, 1].dropna().to_numpy()
    for values in (1 / yen, ["returns", *yen], ["returns", *np.exp(sp500)]):
        assert "look like prices" in udfs.VAR_HIST(list(values))


def test_overlapping_returns_that_glide_through_zero_are_returns(sp500):
    yearly = sp500.rolling(250).sum()["2012":"2016"]
    assert 0 < (yearly <= 0).mean() < 0.2
    assert xlrisk.var_hist(yearly["2012":"2015"]) > 0


def test_returns_given_as_prices_are_not_told_to_take_differences(sp500):
    assert "look like returns already" in udfs.PRICE_RETURNS(sp500)


@pytest.mark.parametrize("code", [-99.99, -999, -9999, -99, 9999, -0.9999])
def test_a_code_for_a_missing_value_is_refused(code, sp500):
    assert "row 4 holds" in udfs.VAR_HIST([*sp500[:3], code, *sp500[3:200]])


def test_a_loss_that_only_looks_like_a_code_is_kept(sp500):
    assert xlrisk.return_stats([*(1e5 * sp500[:200]), -999, -99.99]).observations == 202


def test_a_sum_under_a_column_is_no_return(sp500):
    assert xlrisk.return_stats([*sp500[:200], sp500[:200].sum()]).observations == 200


def with_holidays(seed, share):
    random = np.random.default_rng(seed)
    prices = 100 * np.exp(random.normal(0, 0.02, (160, 3)).cumsum(axis=0))
    prices[2:][random.random((158, 3)) < share] = np.nan
    return pd.DataFrame(prices, pd.bdate_range("2020-01-01", periods=160), list(BOOK))


@given(st.integers(0, 10**6), st.sampled_from(["simple", "log", "difference"]), st.booleans())
def test_own_and_shared_days_give_the_same_pnl(seed, kind, is_dated):
    prices = with_holidays(seed, 0.1)
    shared = prices.dropna()
    expected = (shared.diff() if kind == "difference" else shared.pct_change())[1:] @ pd.Series(BOOK)
    for days in ("own", "shared"):
        returns = xlrisk.price_returns(prices if is_dated else prices.reset_index(drop=True), kind, days)
        np.testing.assert_allclose(xlrisk.portfolio_pnl(BOOK, returns, kind), expected, rtol=1e-8)


def test_every_function_of_a_book_carries_the_moves():
    prices = with_holidays(0, 0.1)
    options = [["quantity", "kind", "spot", "strike", "years", "volatility", "rate", "underlying"]]
    options += [[10, "call", 100, 100, 1, 0.2, 0, name] for name in BOOK]
    for function, book, kind in (
        (xlrisk.var_contrib, BOOK, "simple"),
        (xlrisk.var_mc, BOOK, "simple"),
        (xlrisk.option_var, options, "log"),
    ):
        own, shared = (
            pd.DataFrame(np.atleast_2d(function(book, xlrisk.price_returns(prices, kind, days))))
            for days in ("own", "shared")
        )
        pd.testing.assert_frame_equal(own.infer_objects(), shared.infer_objects(), rtol=1e-9)


def test_moves_before_a_late_listing_are_not_carried_but_a_first_holidays_is():
    late = with_holidays(0, 0)
    late.iloc[:40, 1] = np.nan
    holiday = with_holidays(0, 0)
    holiday.iloc[1, 1] = np.nan
    for prices in (late, holiday):
        expected = prices.dropna().pct_change()[1:] @ pd.Series(BOOK)
        np.testing.assert_allclose(xlrisk.portfolio_pnl(BOOK, xlrisk.price_returns(prices, "simple")), expected)


def test_returns_in_percent_are_added_and_not_compounded():
    returns = [["A", "B"], [1, 1], [2, None], [-3, 4], [1, -2]]
    assert list(xlrisk.portfolio_pnl([1, 0], returns)) == [1, -1, 1]


def test_overlapping_returns_with_different_gaps_are_refused():
    prices = with_holidays(0, 0.05)
    assert 'days as "shared"' in udfs.PORTFOLIO_PNL(BOOK, udfs.PRICE_RETURNS(prices, "simple", periods=10))
    expected = prices.dropna().pct_change(10)[10:] @ pd.Series(BOOK)
    np.testing.assert_allclose(
        xlrisk.portfolio_pnl(BOOK, xlrisk.price_returns(prices, "simple", "shared", periods=10)), expected
    )
