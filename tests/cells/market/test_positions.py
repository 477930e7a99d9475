import numpy as np
import pandas as pd
import pytest

import xlrisk
from xlrisk import udfs

ASSETS = ["AAA", "BBB", "CCC"]
AMOUNTS = [1_250_000.5, -300_000, 45_000]
ROWS = [list(row) for row in zip(ASSETS, AMOUNTS, strict=True)]


def held(positions, assets=ASSETS):
    """The amount in each asset, as the P&L of a day on which it alone rises by 100%."""
    returns = [["date", *assets], *([45000 + day, *row] for day, row in enumerate(np.eye(len(assets)).tolist()))]
    return list(xlrisk.portfolio_pnl(positions, returns))


def columns(header, *given):
    return [header.split("|"), *map(list, zip(*given, strict=True))]


FORMS = {
    "a total": [["name", "amount"], *ROWS, ["Total", sum(AMOUNTS)]],
    "a total in no language": [*ROWS, ["Qsum", sum(AMOUNTS)]],
    "a total with no name": [*ROWS, [None, sum(AMOUNTS)]],
    "subtotals": [
        *ROWS[:2],
        ["Total long-short", 950_000.5],
        ROWS[2],
        ["Subtotal", 45_000],
        ["Grand total", 995_000.5],
    ],
    "notes": [["My book"], ["Confidence", 0.99], [], ["Ticker", "MV"], [None, "$"], *ROWS, [], ["Source: invented"]],
    "the names in a later column": columns("qa|qb|qc", ["First Inc", "Second SA", "Third AG"], ASSETS, AMOUNTS),
    "the amounts first": columns("qa|qb", AMOUNTS, ASSETS),
    "row numbers": columns("qa|qb|qc", [1, 2, 3], ASSETS, AMOUNTS),
    "a quantity and a price": columns("qa|qb|qc|qd", ASSETS, [100, -30, 9], [12_500.005, 10_000, 5000], AMOUNTS),
    "weights": columns("qa|qb|qc", ASSETS, np.round(np.array(AMOUNTS) / sum(AMOUNTS), 3), AMOUNTS),
    "limits": columns("name|amount|limit", ASSETS, AMOUNTS, [5000, 6000, 7000]),
    "named among others": columns("name|local|positions|ccy", ASSETS, [1, 5, 2], AMOUNTS, ["EUR", "JPY", "USD"]),
    "a decimal mark from another column": columns(
        "qa|qb|weight", ASSETS, ["1.250.000,5", "-300.000", "45.000"], ["1,5%"] * 3
    ),
    "whole lines": ["name;amount", "AAA;1250000,5", "BBB;-300000", "CCC;45000"],
    "a row": [ASSETS, AMOUNTS],
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_read_alike(form):
    assert held(FORMS[form]) == AMOUNTS


@pytest.mark.parametrize(
    "positions",
    [
        [[6758, -5], [7203, 10]],
        [["qa", "qb"], ["6758", -5], ["7203", 10]],
        [[6758, 9984, 7203], [-5, 0, 10]],
        {7203: 10, 6758: -5},
        pd.Series({6758: -5, 9984: 0, 7203: 10}),
    ],
)
def test_tickers_may_be_numbers(positions):
    assert held(positions, [7203, 6758, 9984]) == [10, -5, 0]


def test_numeric_tickers_in_scenarios_and_correlations():
    book = [[7203, 100], [6758, -50]]
    assert udfs.SCENARIO_LOSS(book, [["scenario", 6758, 7203], [2008, -0.2, -0.3]])[1][:2] == ["2008", 20]
    matrix = [[None, 6758, 7203], [6758, 1, 0.5], [7203, 0.5, 1]]
    assert xlrisk.portfolio_var(book, 0.1, matrix, multiplier=1) == pytest.approx(75**0.5)


def test_a_holding_may_be_called_total_or_equal_the_sum_of_the_others():
    assert held([["AAA", 100], ["BBB", 200], ["Total", 300]], ["AAA", "BBB", "Total"]) == [100, 200, 300]
    assert held([["AAA", 100], ["BBB", 200], ["CCC", 300]]) == [100, 200, 300]
    assert held([["Stock", 600], ["Mar24", 200], ["Jun24", 1]], ["Stock", "Mar24", "Jun24"]) == [600, 200, 1]


@pytest.mark.parametrize("amount", [None, "pending", "N/A", "TBD"])
@pytest.mark.parametrize("header", [[], [["name", "amount"]], [["Qname", "Qamount"]]])
@pytest.mark.parametrize("assets", [ASSETS, ["Apple", "Banco Sur", "Cemex"]])
@pytest.mark.parametrize("row", [0, 1, 2])
def test_a_position_without_its_amount_never_vanishes(amount, header, assets, row):
    rows = [[name, amount if at == row else 1000.5] for at, name in enumerate(assets)]
    with pytest.raises(xlrisk.RiskError, match=f"row {len(header) + row + 1} .* Enter a number"):
        held(header + rows, assets)


@pytest.mark.parametrize(
    "positions", [{"TELMEX": 5}, [["TELMEX", 5]], [["TELMEX"], [5]], [["name", "amount"], ["TELMEX", 5]]]
)
def test_one_named_position_needs_a_series_of_that_name_or_of_none(positions):
    with pytest.raises(xlrisk.RiskError, match='"TELMEX" is missing from returns, whose only series is "AAA"'):
        held(positions, ["AAA"])
    assert held(positions, ["Adj Close"]) == held(positions, ["Telmex Close"]) == [5]
    assert held(positions, ["AAA", "TELMEX"]) == [0, 5]


def test_one_amount_under_a_word_for_money_has_no_name():
    assert held([["Importe"], [5]], ["AAA"]) == held([["USD"], [5]], ["AAA"]) == held(5, ["AAA"]) == [5]


def test_an_option_book_needs_its_underlyings_series():
    book = [
        ["quantity", "kind", "spot", "strike", "years", "volatility", "rate", "underlying"],
        [1, "call", 9, 9, 1, 0.2, 0, "AAA"],
    ]
    returns = np.random.default_rng(0).normal(0, 0.01, 200).tolist()
    assert '"AAA" is missing from returns' in udfs.OPTION_VAR(book, ["BBB", *returns])
    assert udfs.OPTION_VAR(book, ["Close", *returns]) == udfs.OPTION_VAR(book, ["AAA", *returns])


@pytest.mark.parametrize(
    ("positions", "reason"),
    [
        *(
            (columns(f"ticker|{word}", ASSETS, [15_000, -300, 45]), "counts shares")
            for word in ("Stück", "Qtde", "株数")
        ),
        (columns("ticker|Qcount", ASSETS, [100, -300, 45]), "may count shares"),
        (columns("ticker|shares|price", ASSETS, [100, -300, 45], [5.5, 6.5, 7.5]), "counts shares"),
        (columns("qa|qb|qc", ASSETS, AMOUNTS, [7.5, 8.5, 9.5]), 'the amount may be "qb" or "qc"'),
        (columns("qa|qb|qc", ASSETS, ["USD", "JPY", "USD"], AMOUNTS), 'in "JPY" and "USD", and cannot be added'),
        (columns("qa|qb", ASSETS, ["$5", "€6", "$7"]), "cannot be added"),
        (columns("qa|qb|qc", ASSETS, ["Qup", "Qdown", "Qup"], np.abs(AMOUNTS)), "which positions are short"),
        (columns("qa|side|qc", ASSETS, ["Short"] * 3, np.abs(AMOUNTS)), "which positions are short"),
    ],
)
def test_what_may_not_be_money_that_adds_up_is_refused_until_it_is_headed_positions(positions, reason):
    with pytest.raises(xlrisk.RiskError, match=f'{reason}.*"positions"'):
        held(positions)
    assert held([[*row, amount] for row, amount in zip(positions, ["positions", *AMOUNTS], strict=True)]) == AMOUNTS


def test_currencies_may_be_the_assets():
    assert held([["EUR", 5], ["JPY", -7]], ["JPY", "EUR"]) == [-7, 5]


def test_names_too_long_for_a_cell_still_match_and_stay_apart():
    names = ["x" * 300 + ending for ending in "AB"]
    returns = udfs.PRICE_RETURNS([["date", *names], [45000, 100, 100], [45001, 110, 120]], "simple")
    assert len({name for name in returns[0] if len(name) == 255}) == 2
    assert udfs.PORTFOLIO_PNL([[names[1].upper(), 10], [names[0], 1]], returns)[1][1] == pytest.approx(2.1)
