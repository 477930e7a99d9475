"""A clean table of simulated prices, written with vendors' habits. The headings are of no language."""

import csv
import io
from dataclasses import dataclass

import numpy as np
import pandas as pd
from babel.dates import format_date
from hypothesis import strategies as st

from tests.pasting import typed

DATE_FORMS = {
    **{
        pattern: lambda day, pattern=pattern: day.strftime(pattern)
        for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d%m%Y", "%Y-%m-%d 16:00:00+01:00")
    },
    **{
        locale: lambda day, locale=locale: format_date(day, "long", locale=locale)
        for locale in ("es", "de", "pl", "ru", "tr", "ja", "ko")
    },
    "short French": lambda day: format_date(day, "ddMMMyy", locale="fr"),
    "serial": lambda day: str((day - pd.Timestamp("1899-12-30")).days),
    "Unix seconds": lambda day: str(int(day.timestamp())),
    "Unix milliseconds": lambda day: str(int(day.timestamp()) * 1000),
}
NUMBER_FORMS = {
    "plain": "{:.2f}".format,
    "thousands": "{:,.2f}".format,
    "comma": lambda value: f"{value:.2f}".replace(".", ","),
    "European": lambda value: f"{value:,.2f}".translate(str.maketrans(",.", ".,")),
    "złoty": lambda value: f"{value:,.2f} zł".translate(str.maketrans(",.", "\u00a0,")),
    "dollars": "${:,.2f}".format,
}
FIELD_ORDERS = ("c", "ohlc", "ohlcv", "cohlv%", "ochlv", "hlocv", "cv", "c%")


@dataclass(frozen=True)
class Habits:
    seed: int
    names: tuple[str, ...]
    layout: str
    fields: str
    date_form: str
    number_form: str
    gap: str
    order: str
    extras: frozenset[str]
    route: str


def habits(**fixed):
    extras = ("title", "details", "footer", "total", "remarks", "blank rows", "row numbers", "repeated header")
    choices = {
        "seed": st.integers(0, 10**6),
        "names": st.sampled_from([("Zeta",), ("AAA", "BBB"), ("7203", "6758", "9984"), ("Peña", "Société B")]),
        "layout": st.sampled_from(["wide", "long", "pairs"]),
        "fields": st.sampled_from(FIELD_ORDERS),
        "date_form": st.sampled_from(list(DATE_FORMS)),
        "number_form": st.sampled_from(list(NUMBER_FORMS)),
        "gap": st.sampled_from(["", "N/A", "n.d.", "ND", "s/d", "...", "#N/A"]),
        "order": st.sampled_from(["oldest first", "newest first"]),
        "extras": st.frozensets(st.sampled_from(extras), max_size=3),
        "route": st.sampled_from(["text", "Excel", "Calc", ",", ";", "\t"]),
    }
    return st.builds(Habits, **(choices | {key: st.just(value) for key, value in fixed.items()}))


def simulated(habits):
    """Each name's fields by date. Every series but the first has two holidays."""
    random, days, markets = np.random.default_rng(habits.seed), pd.bdate_range("2023-11-06", periods=45), {}
    for number, name in enumerate(habits.names):
        close = random.uniform(20, 3000) * np.exp(np.cumsum(random.normal(0, 0.015, len(days))))
        opening = np.append(close[0], close[:-1]) * np.exp(random.normal(0, 0.003, len(days)))
        reach = np.exp(np.abs(random.normal(0, 0.005, (2, len(days)))))
        fields = {"o": opening, "h": np.maximum(opening, close) * reach[0], "l": np.minimum(opening, close) / reach[1]}
        frame = pd.DataFrame(fields | {"c": close, "v": random.lognormal(13, 0.5, len(days)).round()}, days).round(2)
        frame = frame.drop(days[random.choice(np.arange(1, 44), 2 if number else 0, replace=False)])
        markets[name] = frame.assign(**{"%": 100 * frame.c.pct_change().fillna(0)})
    return markets


def clean(habits):
    return pd.DataFrame({name: frame.c for name, frame in simulated(habits).items()})


def dressed(habits):
    """Rows of text."""
    header, body = {"wide": _wide, "long": _long, "pairs": _pairs}[habits.layout](habits, simulated(habits))
    extras = habits.extras
    if "remarks" in extras:
        header, body = [*header[:-1], [*header[-1], "qrem"]], [[*row, "checked"] for row in body]
    if "row numbers" in extras and habits.layout != "pairs":
        header, body = [["", *row] for row in header], [[str(number), *row] for number, row in enumerate(body)]
    if "repeated header" in extras and not header[-1][-1].isdigit():
        body = [*body[:20], *header, *body[20:]]
    if "blank rows" in extras:
        body = [[], *body[:7], [], *body[7:]]
    if "total" in extras:
        body.append(["Total", *[""] * (len(header[-1]) - 2), "12345.5"])
    if "footer" in extras:
        body += [[], ["Qsource: invented, 2024"], ["All rights reserved"]]
    titles = [["Qexport of prices"], []] * ("title" in extras)
    return [*titles, *[["Qmade:", "2024-01-31"], ["Qrows:", "45"], []] * ("details" in extras), *header, *body]


def delivered(rows, route, folder):
    """The cells of a range, or the path of a file."""
    if route in ("text", "Excel", "Calc"):
        return rows if route == "text" else typed(rows, dates_as_serials=route == "Calc")
    text = io.StringIO()
    csv.writer(text, delimiter=route).writerows(rows)
    (folder / "Zeta.csv").write_text(text.getvalue(), "utf-16" if route == "\t" else "utf-8", newline="")
    return folder / "Zeta.csv"


def _cells(habits, frame, day):
    if day not in frame.index:
        return [habits.gap] * len(habits.fields)
    write = NUMBER_FORMS[habits.number_form]
    change = NUMBER_FORMS["comma" if habits.number_form in ("comma", "European", "złoty") else "plain"]
    forms = {"v": "{:.0f}".format, "%": lambda value: f"{change(value)}%"}
    return [forms.get(field, write)(frame.at[day, field]) for field in habits.fields]


def _days(habits, frame):
    return list(frame.index[:: -1 if habits.order == "newest first" else 1])


def _field_headings(habits):
    return [f"q{field}".replace("%", "pct") for field in habits.fields]


def _wide(habits, markets):
    if len(habits.fields) == 1:
        header = [["qday", *markets]]
    elif len(markets) == 1:
        header = [["qday", *_field_headings(habits)]]
    else:
        merged = [cell for name in markets for cell in (name, *[""] * (len(habits.fields) - 1))]
        header = [["", *merged], ["qday", *_field_headings(habits) * len(markets)]]
    days = _days(habits, markets[habits.names[0]])
    cells = ([cell for frame in markets.values() for cell in _cells(habits, frame, day)] for day in days)
    return header, [[DATE_FORMS[habits.date_form](day), *row] for day, row in zip(days, cells, strict=True)]


def _long(habits, markets):
    body = [
        [DATE_FORMS[habits.date_form](day), name, *_cells(habits, frame, day)]
        for name, frame in markets.items()
        for day in _days(habits, frame)
    ]
    return [["qday", "qwho", *_field_headings(habits)]], body


def _pairs(habits, markets):
    width = len(habits.fields) + 2
    blocks = [
        [[name, *[""] * (width - 1)], ["qday", *_field_headings(habits), ""]]
        + [[DATE_FORMS[habits.date_form](day), *_cells(habits, frame, day), ""] for day in _days(habits, frame)]
        for name, frame in markets.items()
    ]
    height = max(map(len, blocks))
    padded = [block + [[""] * width] * (height - len(block)) for block in blocks]
    rows = [[cell for block in padded for cell in block[row]][:-1] for row in range(height)]
    return rows[:2], rows[2:]
