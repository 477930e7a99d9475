"""However a clean table is dressed, it reads as the clean one, and following a refusal's advice leads there too."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlrisk
from tests.cells.market.dressing import clean, delivered, dressed, habits
from tests.support import run_command
from xlrisk.cells.files.price_files import read_price_files
from xlrisk.cells.values.serials import moments_of


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("habits")


def read(source):
    if isinstance(source, list):
        return xlrisk.read_prices(source)
    found = read_price_files([source])
    dates, columns = found.columns()
    return pd.DataFrame(np.column_stack(columns), moments_of(dates), found.names)


def assert_is_clean(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-12)
    assert list(found.index.normalize()) == list(expected.index)
    assert found.shape[1] == 1 or list(found) == list(expected)


def test_any_mixture_of_habits_gives_the_clean_table_or_a_refusal(folder):
    refused = []

    @settings(max_examples=200)
    @given(habits())
    def check(worn):
        try:
            found = read(delivered(dressed(worn), worn.route, folder))
        except xlrisk.RiskError:
            refused.append(worn)
        else:
            assert_is_clean(found, clean(worn))

    check()
    assert len(refused) < 5  # refusing everything would also never be wrong


@given(habits(route="Excel"))
def test_returns_from_a_paste_are_those_of_the_clean_table(worn):
    found = xlrisk.price_returns(delivered(dressed(worn), worn.route, None))
    expected = xlrisk.price_returns(clean(worn))
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def early_days(worn):
    """Only the 1st to the 12th of each month, which cannot show whether the day or the month comes first."""
    prices = clean(worn)[lambda frame: frame.index.day <= 12]
    return prices, prices.set_axis(prices.index.strftime("%d/%m/%Y")), {"dates": "day-first"}


def thousands_alone(worn):
    prices = (clean(worn) / clean(worn).max() * 900_000).round()
    return prices, prices.map("{:,.0f}".format, na_action="ignore"), {"decimal": "point"}


def two_closes(worn):
    prices = clean(worn).iloc[:, :1]
    close = prices.iloc[:, 0]
    return prices, pd.DataFrame({"Open": close - 1, "Last": close + 1, "Price": close}), {"price": "Price"}


def two_values_in_a_long_table(worn):
    prices = clean(replace(worn, names=("AAA", "BBB")))
    long = prices.melt(ignore_index=False, var_name="who", value_name="ask").dropna()
    return prices, long.assign(bid=long.ask * 0.99), {"price": "ask"}


def two_ways_to_name(worn):
    prices = clean(replace(worn, names=("AAA", "BBB")))
    long = prices.melt(ignore_index=False, var_name="who", value_name="px").dropna()
    swapped = np.where((long.who == "AAA") ^ (long.index.day > 15), "north", "south")
    return prices, long.assign(where=swapped), {"name": "who"}


def two_dates(worn):
    prices = clean(worn).iloc[:, :1]
    entered = np.random.default_rng(worn.seed).permutation(prices.index.strftime("%Y-%m-%d"))
    table = pd.DataFrame({"entered": entered, "traded": prices.index.strftime("%Y-%m-%d")}, prices.iloc[:, 0])
    return prices, table, {"date": "traded"}


DOUBTS = [early_days, thousands_alone, two_closes, two_values_in_a_long_table, two_ways_to_name, two_dates]


@given(habits(), st.sampled_from(DOUBTS))
def test_the_argument_that_a_refusal_names_gives_the_right_prices(worn, doubt):
    expected, table, answer = doubt(worn)
    cells = [["when", *table], *table.reset_index().astype(object).to_numpy().tolist()]
    with pytest.raises(xlrisk.RiskError) as refusal:
        xlrisk.price_returns(cells)
    argument = re.search(r"READ_PRICES, giving (\w+) as", str(refusal.value))[1]
    assert_is_clean(xlrisk.read_prices(cells, **{argument: answer[argument]}), expected)


@settings(max_examples=24)
@given(habits(), st.sampled_from(DOUBTS))
def test_the_flag_that_a_refusal_names_gives_the_right_prices(folder, worn, doubt):
    expected, table, answer = doubt(worn)
    table.to_csv(folder / "doubt.csv", sep=";", index_label="when")
    flag = re.search(r"Give --(\w+) ", run_command("prices", folder / "doubt.csv"))[1]
    header, *rows = (
        line.split(",") for line in run_command("prices", folder / "doubt.csv", f"--{flag}", answer[flag]).splitlines()
    )
    found = pd.DataFrame(rows, columns=header).set_index("date").replace("", np.nan).astype(float)
    assert_is_clean(found.set_axis(pd.to_datetime(found.index)), expected)


@given(habits(), st.sampled_from(["closed", 0, -99.99, 99999]), st.integers(1, 43))
def test_marking_a_cell_as_no_price_as_advised_gives_the_returns_without_that_date(worn, stray, row):
    prices = clean(worn).iloc[:, 0]
    cells = [[day, stray if at == row else price] for at, (day, price) in enumerate(prices.items())]
    with pytest.raises(xlrisk.RiskError, match=f"row {row + 1} .*N/A"):
        xlrisk.price_returns(cells)
    cells[row][1] = "N/A"
    np.testing.assert_allclose(xlrisk.price_returns(cells), np.diff(np.log(prices.drop(prices.index[row]))))


@given(habits(), st.integers(1, 43))
def test_a_negative_price_is_kept_by_following_the_advice(worn, row):
    prices = clean(worn).iloc[:, 0].to_numpy().copy()
    prices[row] *= -2
    with pytest.raises(xlrisk.RiskError, match="PRICE_RETURNS"):
        xlrisk.var_normal(prices)
    with pytest.raises(xlrisk.RiskError, match='the kind "difference"') as refusal:
        xlrisk.price_returns(prices)
    assert not re.search("clear|delete", str(refusal.value), re.IGNORECASE)
    np.testing.assert_allclose(xlrisk.price_returns(prices, "difference"), np.diff(prices))


@pytest.mark.parametrize("layout", ["long", "pairs"])
def test_a_report_has_the_figures_of_the_clean_file(layout, folder, two_indices):
    prices = (100 * np.exp(two_indices[-400:].cumsum())).round(4)
    prices.iloc[[30, 31, 200], 0] = prices.iloc[[31, 77], 1] = np.nan
    prices.to_csv(folder / "clean.csv")
    (folder / "held.csv").write_text("name,amount\nS&P,1000000\nNASDAQ,-800000\n")
    if layout == "long":
        prices.melt(ignore_index=False).dropna().sample(frac=1, random_state=0).to_csv(folder / "other.csv")
    else:
        pairs = [prices[name].dropna().reset_index() for name in prices]
        pd.concat(pairs, axis=1).to_csv(folder / "other.csv", index=False)
    expected, found = (
        json.loads(run_command("report", folder / name, "--positions", folder / "held.csv", "--json"))
        for name in ("clean.csv", "other.csv")
    )
    for report in (expected, found):
        del report["run"]["sources"], report["run"]["sha256"]
        report["tables"]["data_quality"].sort(key=lambda row: row["column"])
    assert found == expected
