import datetime as dt

import numpy as np
import pandas as pd
import pytest

import udfs
import xlrisk


def pd_of(assets, debt=10, drift=None):
    return udfs.MERTON_PD(assets, 0.2, debt, 0.05, 1, drift)


def test_the_result_has_the_shape_of_the_ranges():
    assert pd_of([[12], [15]]) == [[pd_of(12)], [pd_of(15)]]
    assert pd_of([[12, 15]]) == [[pd_of(12), pd_of(15)]]
    assert pd_of([[12], [15]], [[9, 11]]) == [[pd_of(12, 9), pd_of(12, 11)], [pd_of(15, 9), pd_of(15, 11)]]
    assert pd_of([[30_000, 9], [40_000, 11]]) == [[pd_of(30_000), pd_of(9)], [pd_of(40_000), pd_of(11)]]


@pytest.mark.parametrize(
    ("assets", "debt"),
    [
        ([["Assets"], [12], [15], [None], [None]], [["Debt"], [9], [11], [None], [None]]),
        ([["Assets"], [12], [15]], [[9], [11]]),
        ([["Assets"], [12], [15]], [[None], [9], [11]]),
        ([["12,0"], ["15"]], [9, 11]),
        ([["firm", "debt", "asset_value"], ["x", 9, 12], ["y", 11, 15]],) * 2,
        ([["x", 12], ["y", 15]], [["Y", 11], ["z", 1], ["x", 9]]),
        ([[dt.date(2024, 1, 2), 12], [dt.date(2024, 1, 1), 15]], [["2024-01-01", 11], ["2024-01-02", 9]]),
    ],
)
def test_ranges_line_up(assets, debt):
    assert pd_of(assets, debt) == [[pd_of(12, 9)], [pd_of(15, 11)]]


def test_a_bad_or_missing_cell_spoils_only_itself():
    assets = [[12], [-1], ["n.v."], ["#REF!"], [None], [None], [12], [12]]
    debt = [[9], [9], [9], [9], [9], [None], [9], [None]]
    cells = [row[0] for row in pd_of(assets, debt)]
    assert cells[0] == cells[6] == pd_of(12, 9)
    assert cells[1].startswith("#VALUE! asset_value: row 2 holds -1. Enter a number that is above 0")
    assert cells[2].startswith('#VALUE! asset_value: row 3 holds the text "n.v."')
    assert cells[3].startswith("#VALUE! asset_value: row 4 holds the error #REF!")
    assert cells[4].startswith("#VALUE! asset_value: there is no value for row 5")
    assert cells[5] == ""
    assert cells[7].startswith("#VALUE! debt: there is no value for row 8")


def test_a_range_with_one_value_is_not_spread_over_its_blanks():
    assert "no value for row 2" in pd_of([[12], [15]], [[9], [None]])[1][0]
    assert "no value for column 2" in pd_of([[12, 15]], [[9, None]])[0][1]


def test_a_blank_in_an_optional_range_takes_the_default():
    assert pd_of([[12], [12]], 10, [[None], [0.1]]) == [[pd_of(12)], [pd_of(12, 10, 0.1)]]
    assert udfs.MERTON_PD(12, 0.2, 10, 0.05, [[None], [2]])[0] == [pd_of(12)]


def test_ranges_that_do_not_fit_are_refused():
    assert pd_of([[12], [15], [18]], [[9], [11]]).startswith("#VALUE! debt: it has 2 rows and asset_value has 3")
    assert "do not fit" in pd_of([[12, 13, 14], [15, 16, 17]], [[9, 10], [11, 12]])
    assert '"y" is missing from debt' in pd_of([["x", 12], ["y", 15]], [["x", 9], ["z", 11]])


@pytest.mark.parametrize("index", [["x", "y"], [1, 0], [0, 1]])
def test_pandas_is_matched_by_index(index):
    result = xlrisk.merton_pd(pd.Series([12, 15], index), 0.2, pd.Series([9, 11], index)[::-1], 0.05)
    assert result.to_dict() == dict(zip(index, [pd_of(12, 9), pd_of(15, 11)], strict=True))


def test_python_raises_for_a_bad_cell():
    with pytest.raises(xlrisk.RiskError, match="row 2 holds -1"):
        xlrisk.merton_pd(np.array([12, -1]), 0.2, 10, 0.05)
