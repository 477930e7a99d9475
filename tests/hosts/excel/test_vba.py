"""The add-in's own VBA, executed by pyOpenVBA's interpreter. No Excel is involved."""

import pytest
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import VBAErrorValue

import udfs
from tests.hosts.excel.vba_machine import PYTHON, Machine
from tests.workbooks import saved_values

VALUE, NUM = VBAErrorValue(2015), VBAErrorValue(2036)
LOSSES = 'Range("A3").Value = "P&L"\nFor i = 1 To 100\nCells(3 + i, 1).Value = -i\nNext i'


@pytest.fixture
def vba(modules, monkeypatch):
    machine = Machine(modules, monkeypatch)
    machine.do(LOSSES)
    return machine


def test_a_whole_column_is_clipped_and_keeps_its_row_numbers(vba):
    assert vba.value('VAR_HIST(Range("A:A"))') == 100
    _, name, cell, _, values, extent, *omitted = vba.python.requests[-1]
    assert (name, cell, len(values), extent) == ("VAR_HIST", "[Book1]Sheet1!H1", 103, "1 1048576 1 101 103")
    assert omitted == [None, ""] * 3
    vba.do('Range("A50").Value = "closed"')
    assert vba.value('VAR_HIST(Range("A:A"))') == VALUE
    assert vba.value("RISK_WHY()")[1] == ["VAR_HIST", "[Book1]Sheet1!H1", udfs.RISK_WHY()[1][2]]
    assert udfs.RISK_WHY()[1][2].startswith('returns: row 50 holds the text "closed"')


def test_omitted_empty_and_typed_arguments(vba):
    assert vba.value('VAR_HIST(Range("A1:A200"), 0.9, Range("Z900"))') == 91
    assert vba.value('VAR_HIST(Range("A1:A200"), , 4, "lower")') == 198
    assert vba.value("MERTON_PD(Array(12, 15), 0.2, 10, 0.05)") == udfs.MERTON_PD([[12, 15]], 0.2, 10, 0.05)[0]
    vba.caller = None
    assert vba.value("RISK_VERSION()") == udfs.RISK_VERSION()


def test_currency_cells_keep_their_digits(vba):
    vba.do('Range("C1").Value = 12.3456789\nRange("C1").NumberFormat = "$#,##0.00"')
    assert vba.value('MERTON_PD(Range("C1"), 0.2, 10, 0.05)') == udfs.MERTON_PD(12.3456789, 0.2, 10, 0.05)


def test_refusals_are_error_values_in_every_shape(vba):
    good = udfs.MERTON_PD(12, 0.2, 10, 0.05)
    vba.do('Range("C1:D2").Value = 12\nRange("D2").Value = CVErr(2007)')
    assert vba.value('VAR_HIST(Range("A:A"), 0.999)') == NUM
    assert vba.value('MERTON_PD(Range("C2:D2"), 0.2, 10, 0.05)') == [good, VALUE]
    assert vba.value('MERTON_PD(Range("C1:D2"), 0.2, 10, 0.05)') == [[good, good], [good, VALUE]]
    assert "holds the error #DIV/0!" in udfs.RISK_WHY()[1][2]


def test_a_range_in_pieces_is_refused(vba):
    assert vba.value('VAR_HIST(Range("A4:A50,A52:A103"), 0.9)') == VALUE
    assert "in 2 pieces" in udfs.RISK_WHY()[1][2]


def test_an_oversized_range_is_refused_without_being_read(vba):
    vba.do('Range("ZZ1000000").Value = 1')
    assert vba.value('VAR_HIST(Range("A:ZZ"))') == VALUE
    assert vba.python.requests[-1][4] is None
    assert "span more than" in udfs.RISK_WHY()[1][2]


@pytest.mark.parametrize("counts_from_1904", [False, True])
def test_dates_follow_the_workbook(vba, counts_from_1904):
    vba.counts_from_1904, offset = counts_from_1904, 1462 * counts_from_1904
    vba.do(f'Range("C1:D1").Value = Array("date", "x")\nRange("C2:D2").Value = Array({45293 - offset}, 100)')
    vba.do('Range("C3:D3").Value = Array("\'2024-01-03", 110)')
    assert vba.value('PRICE_RETURNS(Range("C1:D3"), "simple")')[1] == [45294 - offset, pytest.approx(0.1)]


def test_a_python_that_cannot_start_gives_errors_and_is_not_tried_for_every_cell(vba):
    vba.python.is_broken = True
    assert vba.value("RISK_VERSION()") == vba.value("RISK_VERSION()") == VALUE
    assert "xlrisk doctor" in vba.value("RISK_WHY()")
    assert len(vba.python.requests) == 1
    vba.python.is_broken = False
    vba.do("ForgetFailure")
    assert vba.value("RISK_VERSION()") == udfs.RISK_VERSION()


def test_the_command_is_the_same_whatever_workbook_is_active(vba):
    vba.do('ActiveSheet.Name = "xlrisk.conf"\nRange("A1:B1").Value = Array("INTERPRETER_WIN", "evil.exe")')
    assert vba.value("XLPyCommand()") == f'"{PYTHON}" -E -P -m xlrisk.hosts.excel.server $(CLSID)'
    assert (vba.value('GetConfig("INTERPRETER_WIN")'), vba.value('GetConfig("CONDA PATH")')) == (PYTHON, "")


def test_why_asks_about_the_selected_cell_afresh(vba):
    vba.value('VAR_HIST(Range("A:A"), 0.999)')
    assert vba.value('WhyCellFailed(Range("H1"))').startswith("No xlrisk function in this cell refused")
    assert vba.python.requests[-2:] == [("forget", "[Book1]Sheet1!H1"), ("explain", "[Book1]Sheet1!H1")]


def test_rebinding_changes_only_xlrisks_calls(vba):
    formulas = {
        "C1": ("='C:\\Old PC\\xlrisk.xlam'!VAR_HIST(A:A)*2", "=VAR_HIST(A:A)*2"),
        "C2": ("=ORG.XLRISK.FUNCTIONS.ES_GPD(A:A)", "=ES_GPD(A:A)"),
        "C3": ('=_xludf.RISK_VERSION()&"_xludf.VAR_HIST("', '=RISK_VERSION()&"_xludf.VAR_HIST("'),
        "C4": ('="_xludf.VAR_HIST(A1)"',) * 2,
        "C5": ("=SUM(A4:A9)",) * 2,
        "E9": ("=MY_VAR_HIST(A:A)",) * 2,
    }
    for cell, (before, _) in formulas.items():
        vba.do(f'Range("{cell}").Formula2 = "{before.replace(chr(34), 2 * chr(34))}"')
    vba.do('Range("G1:G3").FormulaArray = "=_xludf.GARCH_FORECAST(A:A,3)"')
    vba.do('Range("G5").Value = "\'=_xludf.VAR_HIST(A:A)"')
    vba.do('ActiveWorkbook.Names.Add "limit", "=_xludf.VAR_HIST(Sheet1!$A:$A)"\nActiveWorkbook.Saved = True')
    assert vba.value("RebindWorkbook(ActiveWorkbook)") == 0
    assert {cell: vba.value(f'Range("{cell}").Formula2') for cell in formulas} == {
        c: f for c, (_, f) in formulas.items()
    }
    assert vba.value('Range("G2").FormulaArray') == "=GARCH_FORECAST(A:A,3)"
    assert vba.value('Range("G2").CurrentArray.Address') == "$G$1:$G$3"
    assert vba.value('Range("G5").Value') == "=_xludf.VAR_HIST(A:A)"
    assert vba.value('ActiveWorkbook.Names("limit").RefersTo') == "=VAR_HIST(Sheet1!$A:$A)"
    state = "Array(ActiveWorkbook.Saved, Application.EnableEvents, Application.Calculation = xlCalculationAutomatic)"
    assert vba.value(state) == [True] * 3


def test_a_workbook_without_xlrisk_starts_no_python(vba):
    assert vba.value("RebindWorkbook(ActiveWorkbook)") == 0
    vba.do('Range("C1:C9").Formula = "=SUM(A4:A9)+my_name"')
    assert (vba.value("RebindWorkbook(ActiveWorkbook)"), vba.python.requests) == (0, [])


def test_a_protected_sheets_broken_formulas_are_counted(vba, monkeypatch):
    def locked(*args, **kwargs):
        raise VBARuntimeError(1004, "The cell is on a protected sheet.")

    vba.do('Range("C1").Formula = "=_xludf.RISK_VERSION()"\nRange("C2").Formula = "=RISK_VERSION()"')
    vba.do("ActiveSheet.Protect")
    monkeypatch.setattr("pyopenvba.apps.excel._model.Range.vba_set", locked)  # the interpreter lacks this case
    assert vba.value("RebindWorkbook(ActiveWorkbook)") == 1


@pytest.fixture
def opened(vba, monkeypatch):
    """The paths that VBA opens."""
    paths, workbooks = [], vba.excel.application.vba_get("Workbooks", [])

    class Lender(VBAObject):
        @method
        def Open(self, path):
            paths.append(path)
            return vba.book

    monkeypatch.setitem(type(workbooks)._vba_members, "open", Lender._vba_members["open"])
    return paths


def test_a_users_macro_builds_and_opens_a_market_report(vba, opened):
    vba.counts_from_1904 = True
    vba.do('Range("C1:D1").Value = Array("date", "x")\nRange("F1:G1").Value = Array("x", 1000)')
    vba.do("For i = 1 To 60\nCells(1 + i, 3).Value = 43830 + i\nCells(1 + i, 4).Value = 100 + Sin(i * i)\nNext i")
    vba.do('Range("F2:G2").Value = Array("x", 500)\nXlriskMarketReport Range("C:D"), Range("F1:G2"), 0.95')
    values = saved_values(opened[0])
    assert values["Summary", "A3"].startswith("On 2024-03-01 the one-day VaR at 95%")
    assert values["Positions", "B3"] == 500


def test_a_users_macro_builds_a_credit_report_or_is_told_why_not(vba, opened):
    vba.do('Range("C1:E1").Value = Array("exposure", "lgd", "pd")\nRange("C2:E2").Value = Array(1000, 0.5, 0.02)')
    vba.do('XlriskCreditReport Range("C1:E2")')
    assert "is expected to lose 10 in a year" in saved_values(opened[0])["Summary", "A3"]
    with pytest.raises(VBARuntimeError, match="its header needs exposure"):
        vba.do('XlriskCreditReport Range("A:A")')
