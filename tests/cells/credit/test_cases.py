"""Banks' layouts with invented numbers, each as a file and as a range. The right figures are counted by hand."""

import json
from pathlib import Path

import numpy as np
import pytest

import xlrisk
from tests.pasting import PASTES
from tests.support import run_command
from xlrisk import udfs
from xlrisk.cells.credit.transition_matrix import read_transition_matrix
from xlrisk.cells.files.reading import read_file

CASES = Path(__file__).with_name("cases")
FAST = ("--scenarios", 20_000, "--json")


@pytest.fixture(params=PASTES)
def pasted(request):
    return lambda name: PASTES[request.param](CASES / f"{name}.csv")


def report(loans, *flags):
    """The JSON, or the refusal."""
    printed = run_command("credit-report", CASES / f"{loans}.csv", *FAST, *flags)
    return json.loads(printed) if printed.startswith("{") else printed


def matrix_in_report(history, *flags):
    found = report("loans_total_row", "--history", CASES / f"{history}.csv", "--method", "cohort", *flags)
    return found if isinstance(found, str) else {row["from"]: row for row in found["tables"]["matrix"]}


MATRICES = {
    "matrix_closed_last": ((), [0.04, 0.45, 0.9, 0]),
    "matrix_a_to_e_with_cures": (("E",), [0.01, 0.12, 0.35, 0.7]),
    "matrix_counts": ((), [0.005, 0.02, 0.2]),
    "matrix_from_to_count": ((), [0.005, 0.02, 0.2]),
    "matrix_title_and_nr": ((), [0.1 / 95, 2 / 90, 30 / 85]),
}


@pytest.mark.parametrize("name", MATRICES)
def test_matrices(name, pasted):
    defaults, chances = MATRICES[name]
    clean = xlrisk.transition_clean(pasted(name), list(defaults) or None)
    assert list(clean.D) == pytest.approx([*chances, 1])
    assert list(xlrisk.pd_term_structure(clean).year_1) == pytest.approx(chances)
    assert read_transition_matrix(read_file(CASES / f"{name}.csv"), defaults).values == pytest.approx(clean.to_numpy())


def test_a_scale_that_runs_to_e_needs_its_default_named(pasted):
    cells = pasted("matrix_a_to_e_with_cures")
    for given in (cells, [row for row in cells if row[0] != "D"]):
        assert "TRANSITION_CLEAN, giving defaults" in udfs.PD_TERM_STRUCTURE(given)
    assert list(xlrisk.transition_clean(cells, "E")) == ["A", "B", "C", "D (grade)", "D"]


def test_ccc_c_is_the_lowest_grade_in_any_order(pasted):
    header, *rows = pasted("matrix_title_and_nr")[2:]
    shuffled = [[row[place] for place in (1, 4, 2, 3, 5, 6)] for row in (header, *rows[::-1])]
    values = [["A", "BB", "CCC/C", "D"], [105, 100, 70, 40], [103, 99, 60, 40]]
    found, expected = (udfs.MIGRATION_VAR([["BB"], ["A"]], values, one, 0.5) for one in (shuffled, [header, *rows]))
    assert dict(found) == pytest.approx(dict(expected))


@pytest.mark.parametrize(
    ("name", "chance"),
    [
        ("panel_leavers_absent", 6 / 36),
        ("panel_last_business_day", 6 / 76),
        ("panel_wide_years", 6 / 76),
        ("panel_yyyymm", 6 / 76),
        ("history_row_number_first", 6 / 76),
        ("history_borrower_and_country", 6 / 76),
        ("history_default_then_withdrawn", 1 / 2),
    ],
)
def test_histories(name, chance, pasted):
    header, *rows = pasted(name)
    for cells in ([header, *rows], [header, *rows[::-1]], udfs.READ_RATINGS([header, *rows])):
        assert pytest.approx(chance) == xlrisk.transition_matrix(cells).D.B


@pytest.mark.parametrize(
    ("name", "chance"),
    [
        ("panel_leavers_absent", 6 / 36),
        *((name, 6 / 76) for name in ("panel_last_business_day", "panel_wide_years", "panel_yyyymm")),
        *((name, 6 / 76) for name in ("history_row_number_first", "history_borrower_and_country")),
        ("history_default_then_withdrawn", 1 / 2),
    ],
)
def test_histories_as_files(name, chance):
    assert matrix_in_report(name)["B"]["D"] == pytest.approx(chance)


def test_two_agencies(pasted):
    assert "READ_RATINGS, giving agency" in udfs.TRANSITION_MATRIX(pasted("history_two_agencies"))
    assert "Give --agency" in matrix_in_report("history_two_agencies")
    for agency, grade in (("First Agency", "A"), ("second", "BBB")):
        assert (
            xlrisk.transition_matrix(xlrisk.read_ratings(pasted("history_two_agencies"), agency=agency))[grade][grade]
            == 1
        )
        assert matrix_in_report("history_two_agencies", "--agency", agency)[grade][grade] == 1


def test_affixes(pasted):
    grades = ["BBB+", "BBB", "BBB+", "BBB+", "A", "A-", "BB", "BB+", "B", "D"]
    assert list(xlrisk.read_ratings(pasted("history_affixes")).rating) == grades
    assert list(xlrisk.transition_counts(pasted("history_affixes"))) == [
        "A",
        "A-",
        "BBB+",
        "BBB",
        "BB+",
        "BB",
        "B",
        "D",
    ]
    assert matrix_in_report("history_affixes")["B"]["D"] == 1


def test_a_history_without_a_default_prices_no_loan():
    refusal = report("loans_rated_caa", "--history", CASES / "history_no_default.csv")
    assert "no default at all. Give --defaults" in refusal


@pytest.mark.parametrize(("name", "loss"), [("loans_pd_in_percent_heading", 45_000), ("loans_exposure_and_ead", 9000)])
def test_expected_losses(name, loss, pasted):
    tape = pasted(name)
    for cells in (tape, udfs.READ_LOANS(tape)):
        assert xlrisk.expected_loss(cells, cells, cells).sum() == pytest.approx(loss)
        assert xlrisk.credit_var(cells, cells, cells, scenarios=20_000).expected_loss == pytest.approx(loss)


@pytest.mark.parametrize("flags", [(), ("--history", CASES / "panel_yyyymm.csv")])
def test_expected_losses_in_the_report(flags):
    assert report("loans_pd_in_percent_heading", *flags)["expected_loss"] == pytest.approx(45_000)
    assert report("loans_exposure_and_ead", *flags)["expected_loss"] == pytest.approx(9000)


def test_a_total_is_no_loan(pasted):
    tape = pasted("loans_total_row")
    assert "lends 600 to 3 obligors" in report("loans_total_row")["summary"][0]
    assert xlrisk.read_loans(tape).exposure.sum() == 600
    assert udfs.EXPECTED_LOSS(tape, tape, tape) == [[pytest.approx(loss)] for loss in (0.45, 1.6, 3.6)] + [[""]]
    assert xlrisk.concentration(tape).hhi == pytest.approx(14 / 36)
    columns = [[row[:2] for row in tape], *([[row[place]] for row in tape] for place in (3, 2))]
    for arguments in ([tape] * 3, columns):
        assert list(xlrisk.credit_contrib(*arguments, scenarios=20_000).obligor) == ["AAA", "BBB", "CCC"]


def test_a_borrowers_loans_are_one_obligor(pasted):
    tape, merged = pasted("loans_several_facilities"), ([1000, *[100] * 10], 0.02, 0.5)
    assert udfs.CREDIT_VAR(tape, tape, tape) == udfs.CREDIT_VAR(*merged)
    assert udfs.GRANULARITY_ADJ(tape, tape, tape) == udfs.GRANULARITY_ADJ(*merged)
    assert udfs.CONCENTRATION(tape) == udfs.CONCENTRATION(merged[0])
    assert udfs.LORENZ_POINTS(tape) == udfs.LORENZ_POINTS(merged[0])
    shares = xlrisk.credit_contrib(tape, tape, tape)
    assert len(shares) == 20  # a released call keeps its shape
    np.testing.assert_allclose(shares.groupby("obligor").sum().loc["Big"], xlrisk.credit_contrib(*merged).iloc[0, 1:])


def test_a_borrowers_loans_are_one_obligor_in_the_report():
    found, expected = (
        report("loans_several_facilities"),
        xlrisk.credit_var([1000, *[100] * 10], 0.02, 0.5, scenarios=20_000),
    )
    assert "to 11 obligors" in found["summary"][0]
    assert {label: found[label] for label in expected.index} == expected.to_dict()
    assert [row["obligor"] for row in found["tables"]["contributions"]].count("Big") == 1
