import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import udfs
from tests.support import column
from xlrisk import RiskError
from xlrisk.cells.intake import to_grid
from xlrisk.cells.market.series import read_series

VALUES = np.round(np.random.default_rng(0).normal(0, 0.01, 30), 4).tolist()
DAYS = pd.bdate_range("2024-01-02", periods=30)
SERIALS = [float((day - pd.Timestamp("1899-12-30")).days) for day in DAYS]


def read(cells, content="returns"):
    return read_series(to_grid(cells, "returns"), content)


def dated(dates, values=VALUES):
    return [list(row) for row in zip(dates, values, strict=True)]


def shuffled(rows):
    return [rows[row] for row in np.random.default_rng(1).permutation(len(rows))]


UNDATED = {
    "column": column(VALUES),
    "row": [VALUES],
    "list": VALUES,
    "tuples": tuple((value,) for value in VALUES),
    "array": np.array(VALUES),
    "masked array": np.ma.masked_equal([*VALUES, 9.0], 9.0),
    "series": pd.Series(VALUES, index=range(100, 130)),
    "nullable series": pd.Series([None, *VALUES], dtype="Float64"),
    "labelled series": pd.Series(VALUES, index=[f"day {n}" for n in range(30)]),
    "header": column(["IPSA", *VALUES]),
    "row with a header": [["IPSA", *VALUES, None]],
    "row under a title": [["Daily returns"] + [None] * 29, VALUES],
    "titles and blanks": column([None, "Desk 4", "", "IPSA", *VALUES, None, ""]),
    "blank columns around": [[None, value, ""] for value in VALUES],
    "whole column": column(VALUES) + [[None]] * (1_048_576 - 30),
    "gap marks": column(["null", *VALUES[:9], "N/A", "N/E", " . ", "-", "#N/A N/A", None, "", np.nan, *VALUES[9:]]),
    "decimals": [Decimal(str(value)) for value in VALUES],
    "decimal commas": [f"{value:.4f}".replace(".", ",") for value in VALUES],
    "percent text": [f"{value:.2%}" for value in VALUES],
    "text among numbers": [f" {value} " if row % 3 else value for row, value in enumerate(VALUES)],
    "named column": [["var", "Returns", "note"], *([9.0, value, "ok"] for value in VALUES)],
}
DATED = {
    "date cells": dated(DAYS.to_pydatetime()),
    "newest first": dated(DAYS.date)[::-1],
    "serials": dated(SERIALS)[::-1],
    "shuffled serials": shuffled(dated(SERIALS)),
    "serials under any header": [["Día", "IPSA"], *shuffled(dated(SERIALS))],
    "serials as text": [["date", "x"], *dated([str(int(serial)) for serial in SERIALS])],
    "packed": dated([int(day) for day in DAYS.strftime("%Y%m%d")])[::-1],
    **{
        pattern: dated(DAYS.strftime(pattern))[::-1]
        for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y")
    },
    "rows": [["date", *DAYS.date[::-1]], ["IPSA", *VALUES[::-1]]],
    "rows of serials": [SERIALS[::-1], VALUES[::-1]],
    "rows under a title": [["Returns"], [], [None, *DAYS.date], ["IPSA", *VALUES]],
    "titles with values": [["As of", dt.date(2024, 6, 30)], ["Lot", 100], [], ["Date", "IPSA"], *dated(DAYS.date)],
    "a date as title": [[dt.date(2024, 6, 30)], ["Date", "IPSA"], *dated(DAYS.date)],
    "dates last": [["IPSA", "Date"], *dated(VALUES, DAYS.date)[::-1]],
    "numeric ticker": [["Date", 7203.0], *dated(DAYS.date)],
    "three header rows": [["Price", "Close"], ["Ticker", "AAPL"], ["Date", None], *dated(SERIALS)],
    "repeated row": dated(DAYS.date) + dated(DAYS.date)[:2] + [[DAYS.date[5], None]],
    "series": pd.Series(VALUES, DAYS)[::-1],
    "series with a time zone": pd.Series(VALUES, DAYS.tz_localize("Asia/Tokyo")),
    "series of periods": pd.Series(VALUES, DAYS.to_period("D")),
    "frame": pd.DataFrame({"when": DAYS, "x": VALUES})[::-1],
}


@pytest.mark.parametrize("form", UNDATED)
def test_undated_forms_read_alike(form):
    series = read(UNDATED[form]).only()
    assert (series.values.tolist(), series.dates) == (VALUES, None)


@pytest.mark.parametrize("form", DATED)
def test_dated_forms_read_alike(form):
    series = read(DATED[form]).only()
    assert (series.values.tolist(), series.dates.tolist()) == (VALUES, SERIALS)


@pytest.mark.parametrize(
    ("cell", "holds"),
    [
        ("closed", 'the text "closed"'),
        (True, "TRUE"),
        ("#N/A", "the error #N/A"),
        ("#DIV/0!", "the error #DIV/0!"),
        ("#NUM! returns: an earlier refusal", "the error #NUM!"),
        (-2146826243, "the error #SPILL!"),
        (-2146826238, "the error #CALC!"),
        (np.inf, "an infinite number"),
        (dt.date(2024, 1, 2), "the date 2024-01-02"),
    ],
)
@pytest.mark.parametrize("row", [1, 20, 30])
def test_anything_else_is_refused_by_its_row(cell, holds, row):
    cells = ["header", *VALUES[:row], cell, *VALUES[row:]]
    assert udfs.VAR_HIST(column(cells), 0.9).startswith(f"#VALUE! returns: row {row + 2} holds {holds}. ")
    assert udfs.VAR_HIST([cells], 0.9).startswith(f"#VALUE! returns: column {row + 2} holds {holds}. ")


@pytest.mark.parametrize(
    ("cells", "part"),
    [
        (column(["#VALUE!", *VALUES]), "row 1 holds the error"),
        (column([2024, *VALUES]), "looks like a header"),
        (column(["a", "b"]), "holds no numbers"),
        ([*dated(DAYS.date), [DAYS.date[3], 0.5]], "row 4 and row 31 give different values for 2024-01-05"),
        ([*dated(DAYS.date), [None, 0.5]], "row 31 is blank. Each value needs a date"),
        ([["2O24-01-01", 0.5], *dated(DAYS.date)], "row 1 holds the text"),
        ([["01/02/2024", 0.1], ["02/02/2024", 0.2]], "The day may be first or second"),
        ([["13/02/2024", 0.1], ["02/14/2024", 0.2]], "mixes day-first and month-first"),
        (
            dated([d.strftime("%d/%m/%Y") if d.day > 12 else dt.date(d.year, d.day, d.month) for d in DAYS]),
            "were swapped",
        ),
        (dated(np.random.default_rng(0).integers(30_000, 50_000, 30).tolist()), "may be dates or data"),
        (["1,234", "-2,345"], "It may be 1234 or 1.234"),
        (["0.5", "0,25"], "mixes decimal points and commas"),
        ([["returns", "Returns"], [0.1, 0.2]], '2 columns are named "returns"'),
        (np.zeros((2, 2, 2)), "3 dimensions"),
    ],
)
def test_what_is_ambiguous_or_wrong_says_why(cells, part):
    with pytest.raises(RiskError, match=part):
        read(cells).every()


def test_prices_are_refused_as_returns_even_with_a_bad_tick(sp500):
    prices = 1000 * np.exp(sp500.cumsum().to_numpy())
    prices[100] *= 1000
    for cells, tail in ((prices, "left"), (prices[:30], "left"), (prices, "right")):
        assert "PRICE_RETURNS" in udfs.ES_GPD(column(cells), tail=tail)


def test_claims_listed_by_size_are_not_prices():
    claims = np.random.default_rng(0).pareto(4, 500)
    assert udfs.ES_GPD(column(np.sort(claims)), tail="right") == pytest.approx(
        udfs.ES_GPD(column(claims), tail="right")
    )


def test_index_levels_as_large_as_dates_stay_data(data):
    nikkei = data("nikkei225").close.dropna().round()[1000:1500].tolist()
    assert len(read([[level, level / 100] for level in nikkei], "prices").every()) == 2
    assert len(read([["a", "b"], [30_000, 1], [30_100, 2], [30_250, 3]], "prices").every()) == 2


def test_a_blank_does_not_widen_the_tail():
    assert udfs.VAR_HIST(column([-0.10, -0.02, None, *[0.01] * 18]), 0.95) == 0.10


def test_columns_are_not_pooled_and_a_bad_one_spoils_only_its_cell():
    rows = [[value, 2 * value, "closed" if row == 4 else value] for row, value in enumerate(VALUES)]
    [[first, second, third]] = udfs.VAR_HIST([["a", "b", "c"], *rows], 0.9)
    assert second == 2 * first == 2 * udfs.VAR_HIST(VALUES, 0.9)
    assert third.startswith('#VALUE! returns: in "c", row 6 holds the text "closed"')


def test_one_day_of_many_series_is_not_one_series():
    assert len(read([[f"asset {chr(65 + n)}" for n in range(30)], VALUES]).members) == 30


@given(st.permutations(range(30)), st.lists(st.integers(0, 30)), st.booleans())
def test_order_gaps_and_header_never_change_a_dated_series(order, blank_rows, header):
    rows = [dated(SERIALS)[row] for row in order]
    for row in blank_rows:
        rows.insert(row, [None, ""])
    assert read([["Date", "x"]] * header + rows).only().values.tolist() == VALUES
