import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlrisk.cells.values.date_text import is_date_text, parse_dates
from xlrisk.cells.values.number_text import is_numeral, parse_numbers


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["0,012"], [0.012]),
        (["1.2%", "-1.234%"], [0.012, -0.01234]),
        (["5,614.67", "1,234"], [5614.67, 1234]),
        (["12.855,99", "1.234"], [12855.99, 1234]),
        (["1.234.567"], [1234567]),
        (["1\u00a0234,5", "−2,5"], [1234.5, -2.5]),
        (["1'234.5"], [1234.5]),
        (["(1,234.50)", "$12", "-$3.5", "US$ 4", "7.5-"], [-1234.5, 12, -3.5, 4, -7.5]),
        (["12,50 €"], [12.5]),
        (["1.234E-05", ".5", "+3."], [1.234e-5, 0.5, 3]),
    ],
)
def test_numbers(texts, numbers):
    assert parse_numbers(texts) == numbers


@pytest.mark.parametrize(
    "text", ["inf", "1e999", "1_000", "--1", "(-1)", "(1", "1,23,4", "1.2.3", "32,88M", "٣", "1 2"]
)
def test_not_numbers(text):
    assert not is_numeral(text)


@given(st.floats(-1e12, 1e12))
def test_either_convention_round_trips(number):
    text = f"{number:,.2f}"
    assert parse_numbers([text]) == parse_numbers([text.translate(str.maketrans(",.", ".,"))]) == [round(number, 2)]


@pytest.mark.parametrize(
    "text",
    [
        *("2024-08-15", "2024/8/15", "20240815", "15.08.2024", "8/15/24", "15-Aug-24", "15AUG2024", "Aug 15, 2024"),
        *("15 de agosto de 2024", "15-ago.-2024", "Thursday, August 15th, 2024", "2024-08-15T00:00:00Z"),
        *("2024-08-15 00:00:00-04:00", "8/15/2024 12:00 AM"),
    ],
)
def test_dates(text):
    assert parse_dates([text]) == [45519]


def test_times_and_months():
    assert parse_dates(["2024-08-15 6:00 pm", "2024-08", "Aug 2024"]) == [45519.75, 45505, 45505]


@pytest.mark.parametrize("text", ["2024-02-30", "31/31/2024", "May", "1.5", "2024", "1,2,2024", "2024-01-01 25:00"])
def test_not_dates(text):
    assert not is_date_text(text)


@given(st.lists(st.dates(dt.date(1950, 1, 1), dt.date(2049, 12, 31))), st.sampled_from(["%d/%m/%Y", "%m/%d/%y"]))
def test_one_late_day_settles_the_whole_column(days, pattern):
    days = [*days, dt.date(2020, 1, 13)]
    assert parse_dates([day.strftime(pattern) for day in days]) == [(day - dt.date(1899, 12, 30)).days for day in days]


@given(st.text("0123456789 .,-/:%()$eEmayTZ+", max_size=24))
def test_no_text_raises(text):
    assert {is_numeral(text), is_date_text(text)} <= {True, False}
