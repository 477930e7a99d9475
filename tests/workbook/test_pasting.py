"""Pasting over a template's data and recalculating, against the functions called directly on those data."""

import pytest

from tests.workbooks import assert_same_cells, saved_values, wiped
from tools.generate import ROOT
from xlrisk.hosts.calc.recalc import recalculate
from xlrisk.workbook import samples
from xlrisk.workbook.template import Template
from xlrisk.workbook.templates import TEMPLATES

pytestmark = pytest.mark.usefixtures("libreoffice")
SERIES = {"cotrina": 1, "cuevas": 1, "garcia": 1, "perez": 2, "caballero-tails": 2, "market": 2}


def assert_follows(name, pasted, tmp_path, monkeypatch):
    out, as_shipped = tmp_path / "out.xlsx", Template.pasted
    assert not recalculate(wiped(ROOT / "workbooks" / f"{name}.xlsx", tmp_path / "in.xlsx", pasted), out).error_ranges

    def with_other_rows(template, sheet, note, rows, *layout):
        return as_shipped(template, sheet, note, pasted.get(sheet, rows), *layout)

    monkeypatch.setattr(Template, "pasted", with_other_rows)
    TEMPLATES[name](None).save(tmp_path / "direct.xlsx")
    found, expected = (
        {cell: value for cell, value in saved_values(path).items() if cell[0] not in pasted}
        for path in (out, tmp_path / "direct.xlsx")
    )
    assert_same_cells(found, expected, 1e-6, 1e-9)


@pytest.mark.parametrize("is_longer", [True, False], ids=["longer", "shorter and newest first"])
@pytest.mark.parametrize("start", SERIES)
def test_prices(start, is_longer, tmp_path, monkeypatch):
    header, *rows = samples.index_prices(*["sp500", "nasdaq"][: SERIES[start]])
    replayed = [[rows[-1][0] + day, *rows[-1 - day][1:]] for day in range(1, 200)]
    [name] = [name for name in TEMPLATES if name.startswith(start)]
    assert_follows(
        name, {"Prices": [header, *(rows + replayed if is_longer else rows[1100::-1])]}, tmp_path, monkeypatch
    )


@pytest.mark.parametrize(("loans", "obligors"), [(900, 900), (5, 100)])
def test_loans_and_histories(loans, obligors, tmp_path, monkeypatch):
    rows = [[f"Firm {n}", "BB" if n % 3 else None, 1000 + n**2, 0.4, None if n % 3 else 0.03] for n in range(loans)]
    header = ["obligor", "rating", "exposure", "lgd", "default_prob"]
    assert_follows(
        "credit-desk",
        {"Loans": [header, *rows], "Histories": samples.simulated_ratings(obligors)},
        tmp_path,
        monkeypatch,
    )


def test_too_much_is_reported(tmp_path):
    rows = [["obligor", "exposure"], *([f"Firm {n}", 100] for n in range(5001))]
    recalculate(
        wiped(ROOT / "workbooks" / "caballero-credit.xlsx", tmp_path / "in.xlsx", {"Exposures": rows}),
        tmp_path / "out.xlsx",
    )
    assert "are not read" in saved_values(tmp_path / "out.xlsx")["Summary", "A3"]
