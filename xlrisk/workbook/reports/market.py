"""The market risk report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from xlrisk.cells.grid import Grid, quoted
from xlrisk.cells.intake import to_grid
from xlrisk.cells.market.positions import Holdings, read_positions
from xlrisk.cells.market.prices import Prices
from xlrisk.cells.values.bounds import CONFIDENCE
from xlrisk.cells.values.conventions import conventions
from xlrisk.cells.values.scalars import read_number
from xlrisk.cells.values.serials import iso_date
from xlrisk.core.errors import BadInput, NoAnswer
from xlrisk.workbook import styles
from xlrisk.workbook.charts import Axis, Chart
from xlrisk.workbook.expressions import Expression, call
from xlrisk.workbook.reports.report import Report, Rows, given, required, unavailable
from xlrisk.workbook.template import Template
from xlrisk.workbook.templates import market_data as charts

MIN_RETURNS, MAX_RETURNS = 25, 50_000
_LONGEST_WINDOW, _YEAR = 1000, 250
_LEAST_TO_BACKTEST, _TELLING_EXCEPTIONS = 100, 5
_METHODS = {
    "hist": "historical simulation",
    "normal": "the normal distribution",
    "t": "Student's t",
    "cornish-fisher": "the Cornish-Fisher expansion",
    "ewma": "an exponential average",
    "garch": "GARCH",
    "fhs": "filtered historical simulation",
    "gpd": "a Pareto tail",
    "garch-evt": "GARCH with a Pareto tail",
    "unbiased": "the unbiased normal",
}


@dataclass(frozen=True)
class _History:
    """Of P&L, or of one series' returns."""

    rows: Rows
    confidence: float
    is_money: bool

    @property
    def whole(self) -> Expression:
        return given(self.rows)

    @property
    def window(self) -> int:
        count = len(self.rows) - 1
        return min(_LONGEST_WINDOW, max(count // 2, min(count - 50, _YEAR)))

    @property
    def number_format(self) -> str:
        return styles.WHOLE if self.is_money else styles.PERCENT

    def said(self, amount: float) -> str:
        return f"{amount:,.{0 if abs(amount) >= 100 else 2}f}" if self.is_money else f"{amount:.2%}"

    def compared(self, window: int, days_ago: int = 0) -> Expression:
        return call.VAR_COMPARE(
            given([self.rows[0], *self.rows[1:][-window - days_ago : -days_ago or None]]), self.confidence
        )


def market_report(prices: Prices, positions: Grid | None, confidence: float = 0.99, amount: str = "") -> Report:
    """`amount` names the positions' column of money outright."""
    confidence = read_number(to_grid(confidence, "confidence"), CONFIDENCE)
    accounts, book = dict(prices.accounts), None
    if positions is not None:
        held = _held(positions, amount, prices)
        accounts[f"the positions in {positions.argument}"], book = held.account, _book(held, prices)
        prices = prices.only({name for name, _ in book[1:]})
    elif len(prices.names) > 1:
        names = ", ".join(map(quoted, prices.names[:3]))
        way = conventions.get().way_to_choose("column", "the one to use", "Select it with the dates.")
        raise BadInput(
            "prices", f"there are {len(prices.names)} series ({names}). Give positions, or pick a column. {way}"
        )
    rows = prices.rows()
    if not MIN_RETURNS < len(rows) - 1 <= MAX_RETURNS:
        raise NoAnswer(
            "prices", f"a report takes over {MIN_RETURNS} and up to {MAX_RETURNS:,} dates, not {len(rows) - 1:,}."
        )
    returns = call.PRICE_RETURNS(given(rows), "simple" if book else "log", "shared")
    history = _History(required(call.PORTFOLIO_PNL(given(book), returns) if book else returns), confidence, bool(book))
    inputs: dict[str, tuple[Rows, Sequence[str]]] = {"Prices": (rows, [styles.DATE, "#,##0.0000"])}
    inputs |= {"Positions": (book, [styles.GENERAL, styles.AMOUNT])} if book else {}
    sources = [*prices.sources, *([f"Positions: {positions.argument}"] if positions else [])]
    settings = {"confidence": confidence, "returns": "simple, on shared dates" if book else "log", "seed": 0}
    report = Report(f"Market risk: {'the book' if book else rows[0][1]}", settings, inputs, sources, accounts)
    if len(history.rows) > _LEAST_TO_BACKTEST:
        ranking = call.MODEL_RANKING(history.whole, confidence, history.window)
    else:
        ranking = unavailable(f"A backtest needs at least {_LEAST_TO_BACKTEST} returns.")
    method = _summary(report, history, ranking)
    if book:
        shares = call.VAR_CONTRIB(given(book), returns, confidence, "ewma")
        table = call.TAKE_ROWS(
            shares, None, "position,amount,component,es_component,standalone,incremental", "component"
        )
        note = "By an exponential average, so the components add up to that method's VaR on the whole history."
        report.add("Contributions", "contributions", "By position", table, [styles.WHOLE], note)
    _stress(report, history)
    _backtest(report, history, ranking, method)
    _diagnostics(report, history, rows, prices)
    return report


def _book(held: Holdings, prices: Prices) -> Rows:
    names, amounts = prices.names, held.amounts.values.tolist()
    return [
        ["name", "positions"],
        *([names[place], amount] for place, amount in zip(held.places, amounts, strict=True)),
    ]


def _held(positions: Grid, amount: str, prices: Prices) -> Holdings:
    listed = read_positions(replace(positions, argument="positions"), amount)
    return listed.held_in(None if prices.is_nameless else prices.names, len(prices.names), "prices")


def _summary(report: Report, history: _History, ranking: Expression) -> str | None:
    """Gives the method that the backtest favours, if the history is long enough for one."""
    ranked = [] if ranking.cause else [dict(zip(ranking.rows[0], row, strict=True)) for row in ranking.rows[1:]]
    ranked = [row for row in ranked if row["rank"] != ""]
    window = history.window if ranked else len(history.rows) - 2
    today = history.compared(window)
    now, before = ({row[0]: row[1:3] for row in required(one)[1:]} for one in (today, history.compared(window, 1)))
    usable = [name for name in now if all(type(cell) is float for cell in (*now[name], *before[name]))]
    best = next((row for row in ranked if row["method"] in usable), None)
    if best is None and "unbiased" not in usable:
        raise NoAnswer("prices", "they give no VaR. Check for stale prices, or a book that is perfectly hedged.")
    method = best["method"] if best else "unbiased"
    (var, es), change, dates = now[method], now[method][0] - before[method][0], [row[0] for row in history.rows[1:]]
    spacing = float(np.median(np.diff(dates)))
    period = "one-day" if 0.9 < spacing < 2 else f"one-period ({spacing:.3g} days)"
    moved = f"{'rose' if change > 0 else 'fell'} by {history.said(abs(change))}" if change else "has not changed"
    kind = "returns" if history.is_money else "log returns"
    report.settings |= {"window": window, "method": method}
    report.figures |= {"date": iso_date(dates[-1]), "method": method, "var": var, "es": es, "var_change": change}
    report.sentences += [
        f"On {iso_date(dates[-1])} the {period} VaR at {100 * history.confidence:g}% is {history.said(var)}. When a "
        f"loss is worse than that, it is expected to be {history.said(es)} (the ES).",
        f"VaR {moved} since {iso_date(dates[-2])}, for the same positions and method.",
        f"These figures are by {_METHODS[method]}, on the last {window:,} {kind}. "
        + (
            f"The backtest favours it, over {best['observations']:,.0f} forecasts. {best['verdict']}"
            if best
            else "The history is too short for a backtest to choose a method, so treat them with caution."
        ),
    ]
    if best and best["expected"] < _TELLING_EXCEPTIONS:
        report.sentences.append("With so few forecasts, the backtest can barely tell one method from another.")
    rows = [["method", "var", "es"], *([name, *now[name]] for name in usable)]
    refused = " ".join(f"{row[0]}: {row[3]}" for row in today.rows[1:] if row[3])
    report.add("Methods", "methods", f"On the last {window:,} returns", rows, [history.number_format], refused)
    return method if best else None


def _stress(report: Report, history: _History) -> None:
    worst = call.STRESSED_VAR(history.whole, history.confidence)
    table: Any = worst if worst.cause else [list(line) for line in zip(*worst.rows[:4], strict=True)]
    formats = [styles.DATE, styles.DATE, history.number_format]
    report.add("Stress", "stressed_window", f"The worst {_YEAR} periods, by historical simulation", table, formats)
    losses = [
        ["date", "loss"],
        *([day, -amount] for day, amount in sorted(history.rows[1:], key=lambda row: row[1])[:10]),
    ]
    report.add("Stress", "largest_losses", "The ten largest losses", losses, [styles.DATE, history.number_format])


def _backtest(report: Report, history: _History, ranking: Expression, method: str | None) -> None:
    columns = "method,observations,exceptions,expected,kupiec_p,independence_p,zone"
    table = ranking if ranking.cause else call.TAKE_ROWS(ranking, None, columns)
    note = "Best first. A p-value under 0.05 rejects the number of exceptions (Kupiec) or their independence."
    heading = f"Every method, refitted each period to the last {history.window:,} returns"
    report.add("Backtest", "backtest", heading, table, [styles.WHOLE] * 3 + ["0.0", "0.000"], note)
    if method is None:
        return
    header, *rows = required(call.VAR_ROLLING(history.whole, history.confidence, method, history.window))
    rows = [row[:4] for row in rows if all(type(cell) is float for cell in row[:4])]
    count, exceptions = len(rows[-_YEAR:]), sum(-row[1] > row[2] for row in rows[-_YEAR:])
    zone = required(call.TRAFFIC_LIGHT(exceptions, count, history.confidence))[0][1]
    report.figures |= {"zone": zone, "exceptions": exceptions, "observations": count}
    report.sentences.append(
        f"The traffic light is {zone}: {exceptions} of the last {count} losses passed their VaR, where "
        f"{count * (1 - history.confidence):.1f} would be expected. The method was chosen on these same days, "
        "which flatters it."
    )
    figures = [[iso_date(rows[-1][0]), *(report.figures[key] for key in ("var", "es", "var_change", "zone"))]]
    report.add(
        "Summary", "today", "In figures", [["date", "var", "es", "change", "zone"], *figures], [history.number_format]
    )
    unit = Axis("Loss", styles.WHOLE if history.is_money else "0%")
    for page, shown in (("Summary", rows[-_YEAR:]), ("Backtest", rows[-2000:])):
        report.charts.append((page, partial(_forecast_chart, [header[:4], *shown], unit)))


def _forecast_chart(forecasts: Rows, unit: Axis, template: Template) -> list[Chart]:
    count = len(forecasts) - 1
    title = f"Losses against the last {count:,} forecasts"
    return [charts.losses_against_var(template, given(forecasts), title, unit, max(count, 2))]


def _diagnostics(report: Report, history: _History, rows: Rows, prices: Prices) -> None:
    moments = dict(required(call.RETURN_STATS(history.whole)))
    labels = ("observations", "mean", "stdev", "skewness", "kurtosis")
    normality = dict(required(call.NORMALITY_TEST(history.whole)))["jarque_bera_p"]
    table = [[*labels, "jarque_bera_p"], [*(moments[label] for label in labels), normality]]
    formats = [styles.WHOLE, *[styles.WHOLE if history.is_money else styles.FINE_PERCENT] * 2, "0.000"]
    note = "A normal distribution has a skewness of 0 and a kurtosis of 3. A p-value under 0.05 rejects it."
    report.add("Diagnostics", "moments", "The whole history", table, formats, note)
    of, shown = ("Result", styles.WHOLE) if history.is_money else ("Return", "0%")
    report.charts += [
        ("Diagnostics", lambda template: [charts.quantile_plot(template, history.whole, of, shown)]),
        ("Diagnostics", lambda template: [charts.autocorrelations(template, history.whole, f"{of.lower()}s")]),
    ]
    wanted = "column,rows_used,gaps,first_date,last_date,longest_stale_run,largest_jump"
    formats = [*[styles.WHOLE] * 3, styles.DATE, styles.DATE, styles.WHOLE, styles.PERCENT]
    note = (
        f"{prices.empty_dates:,} dates had no price at all and were left out. A return spans a gap. A large jump may "
        "be a split that the prices are not adjusted for, and a long stale run understates risk."
    )
    report.add(
        "Data quality",
        "data_quality",
        "Each series",
        call.TAKE_ROWS(call.DATA_CHECK(given(rows)), None, wanted),
        formats,
        note,
    )
