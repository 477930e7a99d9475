"""A file as the cells that a user has after opening it or pasting it into a sheet."""

import csv
import datetime as dt
import io
import re

import openpyxl

ORIGIN = dt.datetime(1899, 12, 30)


def as_text(path):
    """Every cell as the file has it, by another route than xlrisk's own."""
    if path.suffix == ".xlsx":
        return [list(row) for row in openpyxl.load_workbook(path).worksheets[-1].iter_rows(values_only=True)]
    try:
        text = path.read_text("utf-8-sig")
    except UnicodeDecodeError:
        text = path.read_text("cp1252")
    if text.startswith("<"):
        return [re.findall("<t[dh]>(.*?)<", line) for line in text.splitlines() if "<tr>" in line]
    return list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))


def typed(rows, dates_as_serials=False):
    """As an English sheet converts them. Excel passes a date as a date, and Calc as its serial number."""

    def cell(value):
        if isinstance(value, str):
            value = _converted(value.strip())
        if isinstance(value, dt.datetime) and dates_as_serials:
            return (value - ORIGIN) / dt.timedelta(days=1)
        return float(value) if isinstance(value, int) else value

    return [[cell(value) for value in row] for row in rows]


def _converted(text):
    if re.fullmatch(r"-?[\d]+(,\d{3})*(\.\d+)?%?", text):
        return float(text.replace(",", "").rstrip("%")) / (100 if text.endswith("%") else 1)
    if re.fullmatch(r"\d\d:\d\d", text):
        return (int(text[:2]) * 60 + int(text[3:])) / 1440
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return dt.datetime.fromisoformat(text)
    return text or None


PASTES = {
    "text": as_text,
    "Excel": lambda path: typed(as_text(path)),
    "Calc": lambda path: typed(as_text(path), dates_as_serials=True),
}
