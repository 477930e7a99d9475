import pytest

from xlrisk import RiskError
from xlrisk.cells.intake import to_grid
from xlrisk.cells.market.matching import match_series
from xlrisk.cells.market.series import read_series
from xlrisk.cells.ranges.lining import match_names


def matched(returns, var):
    pair = [read_series(to_grid(cells, name), "values").only() for name, cells in (("returns", returns), ("var", var))]
    return [series.values.tolist() for series in match_series(pair)]


def test_dated_series_match_by_date():
    returns = [["2024-01-03", 3], ["2024-01-02", 2], ["2024-01-01", 1]]
    assert matched(returns, [["2024-01-02", 20], ["2024-01-03", 30], ["2024-01-04", 40]]) == [[2, 3], [20, 30]]
    with pytest.raises(RiskError, match="no date or row has a value in every series"):
        matched(returns, [["2025-01-02", 20], ["2025-01-03", 30]])


def test_one_table_feeds_both_arguments():
    table = [["date", "returns", "var", "es"], [45000, 1, 10, 0], [45001, 2, "", 0], [45002, 3, 30, 0]]
    assert matched(table, table) == [[1, 3], [10, 30]]


def test_undated_series_match_by_row_and_drop_any_gap():
    assert matched(["r", 1, None, 3, 4], [None, 10, 20, None, 40]) == [[1, 4], [10, 40]]
    assert matched(["r", 1, 2], [10, 20]) == [[1, 2], [10, 20]]
    with pytest.raises(RiskError, match="var: it has 2 rows and returns has 3"):
        matched([1, 2, 3], [10, 20, None])


def test_an_undated_series_follows_the_dated_one_beside_it():
    assert matched([["2024-01-02", 2], ["2024-01-01", 1]], [20, 10]) == [[1, 2], [10, 20]]


def test_names_match_in_any_order():
    assert match_names(["msft ", "AAPL"], "positions", ["AAPL", "IBM", "MSFT"], "returns") == [2, 0]
    with pytest.raises(RiskError, match='positions: "TSLA" is missing from returns'):
        match_names(["TSLA"], "positions", ["AAPL"], "returns")
    with pytest.raises(RiskError, match="appears more than once"):
        match_names(["AAPL"], "positions", ["AAPL", "aapl"], "returns")
