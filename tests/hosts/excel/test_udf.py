"""Calls through xlwings' real CallUDF and converters. Only Windows is stood in for; no Excel is involved."""

import datetime as dt
from decimal import Decimal

import pytest

import udfs
from tests.hosts.excel.windows_stand_in import MISSING
from tests.support import printed
from xlrisk.functions import CATALOGUE

NA, DIV0, SPILL = -2146826246, -2146826281, -2146826243


def cells(*rows):
    return {"range": tuple(row if isinstance(row, tuple) else (row,) for row in rows)}


def day(year, month, number):
    return dt.datetime(year, month, number, tzinfo=dt.UTC)  # as pywin32 gives a date cell


@pytest.fixture(scope="module")
def results(through_xlwings, sp500):
    returns = sp500.tolist()
    newest_first = [(when.to_pydatetime().replace(tzinfo=dt.UTC), value) for when, value in sp500[::-1].items()]
    ratings = [("x", day(2019, 12, 31), "A"), ("y", day(2019, 12, 31), "A"), ("y", day(2020, 5, 1), "D")]
    calls = {
        "omitted": ("VAR_HIST", [cells(*returns)]),
        "skipped and empty": ("VAR_HIST", [cells(*returns), MISSING, {"range": None}, "linear"]),
        "whole column": ("ES_GPD", [cells("S&P", None, *returns, *[None] * (1_048_574 - len(returns)))]),
        "row": ("VAR_HIST", [cells(tuple(returns))]),
        "dates": ("GARCH_FORECAST", [cells(("Date", "S&P"), *newest_first), 2.0]),
        "currency": ("VAR_HIST", [cells(*(Decimal(-n) / 4 for n in range(1, 101)))]),
        "error": ("VAR_HIST", [cells(0.01, DIV0, *returns)]),
        "spill error": ("VAR_HIST", [cells(0.01, SPILL, *returns)]),
        "error as option": ("VAR_HIST", [cells(*returns), {"range": NA}]),
        "gap in prices": ("PRICE_RETURNS", [cells(100.0, NA, 150.0, 75.0), "simple"]),
        "two series": ("VAR_HIST", [cells(*((value, 2 * value) for value in returns))]),
        "single cells": ("MERTON_PD", [{"range": Decimal("12.5")}, 0.2, {"range": 10.0}, 0.05]),
        "array constant": ("MERTON_PD", [(12.5, 15.0), 0.2, 10.0, 0.05]),
        "empty debt": ("MERTON_PD", [12.5, 0.2, {"range": None}, 0.05]),
        "history": (
            "TRANSITION_MATRIX",
            [cells(*ratings), MISSING, MISSING, MISSING, MISSING, {"range": day(2020, 12, 31)}],
        ),
        "no arguments": ("RISK_VERSION", []),
        "why": ("RISK_WHY", ["MERTON_PD"]),
        "wrappers": ("wrappers", []),
    }
    return through_xlwings({label: ("udfs", *call) for label, call in calls.items()})


def test_omitted_and_empty_arguments_take_their_defaults(results):
    assert results["omitted"] == results["row"] == printed("0.033681064216")
    assert results["skipped and empty"] == printed("0.033618235533")
    assert results["no arguments"] == udfs.RISK_VERSION()


def test_blanks_are_gaps(results):
    assert results["whole column"] == printed("0.0479656")
    assert results["empty debt"].startswith("#VALUE! debt: it is empty")
    assert results["why"][1][2].startswith("debt: it is empty")


def test_error_cells_are_not_taken_for_blanks(results):
    assert results["error"].startswith("#VALUE! returns: row 2 holds the error #DIV/0!")
    assert results["spill error"].startswith("#VALUE! returns: row 2 holds the error #SPILL!")
    assert results["error as option"].startswith("#VALUE! confidence: the cell holds the error #N/A")
    assert results["gap in prices"] == [[0.5], [-0.5]]


def test_date_cells(results):
    assert results["dates"] == [[printed("0.0188223")], [printed("0.0187489")]]
    assert results["history"] == [["from", "A", "D"], ["A", 0.5, 0.5], ["D", 0, 1]]


def test_currency_cells(results):
    assert results["currency"] == 25
    assert results["single cells"] == udfs.MERTON_PD(12.5, 0.2, 10, 0.05)


def test_rows_come_back_as_rows(results):
    assert results["two series"] == [results["omitted"], 2 * results["omitted"]]
    assert results["array constant"] == [results["single cells"], udfs.MERTON_PD(15, 0.2, 10, 0.05)]


def test_xlwings_finds_every_function_with_its_help(results):
    vba, declared = results["wrappers"]
    assert set(declared) == set(CATALOGUE)
    assert "Function VAR_HIST(returns, Optional confidence, Optional horizon, Optional method)" in vba
    assert "READ_PRICES(table, Optional price, Optional date_column, Optional name," in vba  # VBA reserves date
    for name, function in CATALOGUE.items():
        assert f"Function {name}(" in vba
        assert declared[name]["ret"]["doc"] == function.summary
        assert [item["doc"] for item in declared[name]["args"]] == [argument.help for argument in function.arguments]
