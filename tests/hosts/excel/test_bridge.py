from pathlib import Path

import pytest

from tests.workbooks import saved_values
from xlrisk.functions import CATALOGUE
from xlrisk.hosts.excel import bridge
from xlrisk.hosts.excel.formulas import rebound


def test_requests_pass_through_xlwings_call_udf(through_xlwings):
    losses = tuple((-float(loss),) for loss in range(1, 101))
    calls = {
        "number": ("calculate", ["VAR_HIST", "A1", False, losses, "1 1048576 1 100 100", None, ""]),
        "inner": ("calculate", ["PRICE_RETURNS", "B1", False, ((1.0,), (-2146826281,)), "1 2 1 2 2"]),
        "outer": ("calculate", ["VAR_HIST", "B1", False, -2146826273, ""]),
        "table": ("calculate", ["PRICE_RETURNS", "C1", False, (1.0, 2.0, 4.0), "", "simple", ""]),
        "unknown": ("calculate", ["NEXT_YEARS_FUNCTION", "D1", False]),
        "why": ("explain", ["B1"]),
        "rebound": ("rebound", ["=_xludf.VAR_HIST(A:A)"]),
        "untouched": ("rebound", ["=SUM(A:A)"]),
    }
    results = through_xlwings({label: (bridge.__name__, *call) for label, call in calls.items()})
    assert results.pop("why").startswith("PRICE_RETURNS: prices: row 2 holds the error #DIV/0!")
    assert list(results.values()) == [100, "#VALUE!", "#VALUE!", [[1], [1]], "#VALUE!", "=VAR_HIST(A:A)", ""]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("=var_hist(A:A)", "=VAR_HIST(A:A)"),
        ("=1+xlrisk.xlam!VAR_HIST(xlrisk.xlam!PRICE_RETURNS(A:B))", "=1+VAR_HIST(PRICE_RETURNS(A:B))"),
        ("='C:\\Users\\O''Neil\\XLSTART\\xlrisk.xlam'!ES_GPD('My data'!A:A)", "=ES_GPD('My data'!A:A)"),
        ("=@'\\\\server\\share\\XLRISK.XLAM'!RISK_WHY()", "=@RISK_WHY()"),
        ("=_xludf.org.xlrisk.functions.var_hist(T[VAR_HIST(])", "=VAR_HIST(T[VAR_HIST(])"),
        ('=RISK_WHY("a ""xlrisk.xlam!VAR_HIST(""")', '=RISK_WHY("a ""xlrisk.xlam!VAR_HIST(""")'),
        ("='C:\\other.xlam'!VAR_HIST(A:A)", None),
        ("='C:\\my xlrisk.xlam'!VAR_HIST(A:A)", None),
        ("=notxlrisk.xlam!VAR_HIST(A:A)", None),
        ("=xlrisk.xlam!OTHER(1)+Module1.VAR_HIST(2)+MY_VAR_HIST(3)", None),
        ("='VAR_HIST(1)'!A1&\"VAR_HIST(\"", None),
    ],
)
def test_rebound(before, after):
    assert rebound(before) == after


def test_the_ribbons_workbooks(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert set(CATALOGUE) <= set(saved_values(bridge.build("function-help")).values())
    assert Path(bridge.build("self-test")).name != Path(bridge.build("self-test")).name
