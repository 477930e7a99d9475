"""The table reader: on a clean range, and on vendors' layouts at ten times the size."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.table import Figure
from benchmarks.timing import seconds, shown, sp500_returns
from xlrisk.cells.files.price_files import read_price_files
from xlrisk.cells.intake import to_grid
from xlrisk.cells.market.series import read_series


def figures() -> Iterator[Figure]:
    cells = sp500_returns()[-5000:, None].tolist()
    ours, theirs = seconds(
        lambda: read_series(to_grid(cells, "returns"), "returns"), lambda: np.array(cells), repeats=200
    )
    measured = f"{shown(ours)}; numpy.array {shown(theirs)}; {ours / theirs:.2f} times as long"
    yield Figure("Reading a clean 5,000-cell range", measured, "3 times at most", ours <= 3 * theirs)
    with tempfile.TemporaryDirectory() as folder:
        for layout, arranged in _LAYOUTS.items():
            yield _growth(layout, arranged, Path(folder))
        path = Path(folder, "wide.csv")
        _simulated(1000, 400).to_csv(path)
        ours, theirs = seconds(
            partial(read_price_files, [path]), partial(pd.read_csv, path, index_col=0, parse_dates=True), repeats=5
        )
        yield Figure(
            "A CSV file of 400 series by 1,000 dates", f"{shown(ours)}; pandas, told its layout, {shown(theirs)}"
        )


def _growth(layout: str, arranged: Callable[[pd.DataFrame], pd.DataFrame], folder: Path) -> Figure:
    paths = [folder / f"{name}.csv" for name in ("small", "long", "wide")]
    for path, size in zip(paths, ((500, 10), (5000, 10), (500, 100)), strict=True):
        arranged(_simulated(*size)).to_csv(path, index=False)
    small, long, wide = seconds(*(partial(read_price_files, [path]) for path in paths), repeats=7)
    measured = f"{shown(small)}; ten times the dates {long / small:.1f} times, the series {wide / small:.1f} times"
    return Figure(
        f"A file of 10 series by 500 dates, {layout}", measured, "13 times at most", max(long, wide) <= 13 * small
    )


def _simulated(dates: int, series: int) -> pd.DataFrame:
    moves = np.random.default_rng(0).normal(0, 0.01, (dates, series))
    index = pd.bdate_range("2000-01-03", periods=dates, name="date")
    return pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), index, [f"T{number}" for number in range(series)]).round(4)


def _bars(closes: pd.DataFrame) -> pd.DataFrame:
    """Under headings that are in no word list, so that their shape must be searched."""
    opens = closes.shift().bfill()
    fields = {"qa": opens, "qb": np.maximum(opens, closes) + 0.1, "qc": np.minimum(opens, closes) - 0.1, "qd": closes}
    columns = {f"{name} {field}": pd.DataFrame(prices)[name] for name in closes for field, prices in fields.items()}
    return pd.DataFrame(columns).round(4).reset_index()


_LAYOUTS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "wide": lambda prices: prices.reset_index(),
    "long": lambda prices: prices.melt(ignore_index=False).reset_index(),
    "with dates beside each": lambda prices: pd.concat([prices[name].reset_index() for name in prices], axis=1),
    "with four fields each": _bars,
}
